// Places a run: tries a few likely places, and takes the one whose reuse is nearest to its target.
import { DEEPEST } from '../depths.js';
import { AGE_STEPS } from '../grain.js';
import { type History, NO_AGE, Reuse } from '../history.js';
import type { BulkRandom } from './bulk-random.js';
import { Candidates } from './candidates.js';
import type { Effort } from './effort.js';
import { Amounts, type RunTarget } from './target.js';

/** A miss is the error of a place. It is scaled by this to an integer, which V8 passes without allocating. */
const MISS = 1024;
const AGE_WEIGHT = 0.15 / AGE_STEPS;
const DEPTH_WEIGHT = 1.5 / DEEPEST;

/** In the fast search, a short run may take a poor place while the error so far is below these. `newPages` is in run lengths. */
const DEBT_LIMIT = { newPages: 16, newBlocks: 8, newRegions: 3, scatter: 48, nearAge: 8192 } as const;
const SHORT_RUN_PAGES = 32;

const within = (value: number, limit: number): number => Math.max(-limit, Math.min(limit, value));
const ageMiss = (reuse: number, wanted: number): number =>
  reuse === NO_AGE ? 0 : Math.min(64, Math.abs(reuse - wanted));

/** Places the runs of one operation in one area. */
export class Placer {
  private readonly candidates: Candidates;
  private reuse = new Reuse();
  private best = new Reuse();
  /** The reuse by which earlier runs missed their targets. Later runs make up for it, so that errors do not add up. */
  private readonly owed = new Amounts();

  /** @param dense whether its blocks end up nearly full, so that a page which is passed over is hard to make up for */
  constructor(
    private readonly history: History,
    regions: number,
    private readonly dense: boolean,
    private readonly effort: Effort,
    private readonly random: BulkRandom,
  ) {
    this.candidates = new Candidates(history, regions, dense, random);
  }

  /** Returns the run's first sector. The run is no longer than the area. */
  place(target: RunTarget): number {
    this.effort.count();
    this.settle(target);
    let start = this.candidates.propose(target, 0);
    this.history.look(start, target.sectors, this.best);
    if (!(this.effort.isFast && this.canAfford(target, this.best))) start = this.improve(start, target);
    this.book(target, this.best);
    this.history.add(start, target.sectors);
    this.candidates.note(this.best);
    return start;
  }

  /** Whether later runs can make up for all that this place gets wrong. */
  private canAfford({ pages, newPages, scatter, nearAge }: RunTarget, reuse: Reuse): boolean {
    const { owed } = this;
    const { matchesBlocks } = this.effort;
    if (matchesBlocks && owed.nearAge * (nearAge - reuse.nearAge) > DEBT_LIMIT.nearAge) return false;
    if (newPages + reuse.newPages === 0) return true;
    return (
      pages <= SHORT_RUN_PAGES &&
      Math.abs(reuse.newPages - newPages) <= 0.95 * pages &&
      Math.abs(owed.newPages) < DEBT_LIMIT.newPages * pages &&
      Math.abs(owed.newBlocks) < DEBT_LIMIT.newBlocks &&
      Math.abs(owed.newRegions) < DEBT_LIMIT.newRegions &&
      !(matchesBlocks && Math.abs(scatter) >= DEBT_LIMIT.scatter)
    );
  }

  /** Tries other places until one is good enough. */
  private improve(first: number, target: RunTarget): number {
    let chosen = first;
    let least = this.missOf(this.best, first, target);
    // A long run gets more tries. Each try widens the tolerance.
    const tries = this.effort.tries + Math.min(this.effort.isFast ? 8 : 32, target.pages >> 2);
    const tolerance = (MISS * this.effort.tolerance) / Math.sqrt(1 + target.pages / 4);
    for (let tried = 1; tried < tries && least > tolerance * (1 + tried); tried++) {
      const start = this.candidates.propose(target, tried);
      const { reuse } = this;
      this.history.look(start, target.sectors, reuse);
      const miss = this.missOf(reuse, start, target);
      if (miss >= least) continue;
      this.reuse = this.best;
      this.best = reuse;
      chosen = start;
      least = miss;
    }
    return chosen;
  }

  /** Turns the kind's shares, and some of what is owed, into whole amounts that this run could have. */
  private settle(target: RunTarget): void {
    const { owed } = this;
    const { due, pages } = target;
    const noise = this.random.fraction();
    const newPages = (due.newPages + within(owed.newPages * 0.25, pages * 0.5) + noise) | 0;
    target.newPages = upTo(newPages, pages);
    target.unseenPages = target.newBlocks = target.newRegions = 0;
    if (newPages > 0) {
      target.unseenPages = upTo(
        (due.unseenPages + within(owed.unseenPages * 0.25, pages * 0.5) + noise) | 0,
        target.newPages,
      );
      const newBlocks = (due.newBlocks + within(owed.newBlocks * 0.2, 1) + noise) | 0;
      target.newBlocks = upTo(newBlocks, Math.min(target.newPages, target.blocks + 1));
      const newRegions = (due.newRegions + within(owed.newRegions * 0.6, 3) + noise) | 0;
      target.newRegions = upTo(newRegions, Math.min(target.newBlocks, target.regions + 1));
    }
    target.scatter = within(owed.scatter / 64, 64) | 0;
    target.depth = due.depth + nudge(owed.depth >> 4, due.depth >> 1);
    target.nearAge = due.nearAge + nudge(owed.nearAge >> 5, due.nearAge >> 2);
  }

  private book({ due, pages }: RunTarget, reuse: Reuse): void {
    const { owed } = this;
    owed.newPages += due.newPages - reuse.newPages;
    owed.unseenPages += due.unseenPages - reuse.unseenPages;
    owed.newBlocks += due.newBlocks - reuse.newBlocks;
    owed.newRegions += due.newRegions - reuse.newRegions;
    if (2 * due.newPages < pages && reuse.age !== NO_AGE)
      owed.depth = nudge(owed.depth + due.depth - reuse.depth, 8192);
    if (due.newRegions < 0.5 && reuse.nearAge !== NO_AGE)
      owed.nearAge = nudge(owed.nearAge + due.nearAge - reuse.nearAge, 512);
    owed.scatter += due.scatter - reuse.scatter;
  }

  /** Weighted so that being wholly wrong about whether the data is new counts most. */
  private missOf(reuse: Reuse, start: number, target: RunTarget): number {
    const { history } = this;
    const lacking = target.newPages - reuse.newPages;
    const { sweeps } = this.candidates;
    let miss = sweeps ? 0 : AGE_WEIGHT * ageMiss(reuse.nearAge, target.nearAge) + (target.skip > 0 ? 0.3 : 0);
    if (target.newPages + reuse.newPages > 0) {
      const pages =
        (this.dense && lacking > 0 ? 6 : 2) * Math.abs(lacking) + Math.abs(reuse.unseenPages - target.unseenPages);
      miss += pages / target.pages;
      const astray =
        target.scatter * (target.due.scatter - reuse.scatter + 0.3 * target.scatter * Math.min(32, target.pages));
      if (astray > 0) miss += (3 * astray) / (4096 * Math.min(32, target.pages));
      if (sweeps) {
        // A sweep enters new blocks when it comes to them, unless too many have been entered already.
        if (reuse.newRegions > target.newRegions && this.owed.newRegions < 0) miss += 3 / target.regions;
        if (reuse.newBlocks > target.newBlocks && this.owed.newBlocks < 0) miss += 0.7 / target.blocks;
      } else {
        miss +=
          (0.7 * Math.abs(reuse.newBlocks - target.newBlocks)) / target.blocks +
          (3 * Math.abs(reuse.newRegions - target.newRegions)) / target.regions;
      }
    }
    if (reuse.under > 0) {
      const recency = AGE_WEIGHT * ageMiss(reuse.age, target.age) + DEPTH_WEIGHT * Math.abs(reuse.depth - target.depth);
      miss += (1 - reuse.newPages / reuse.pages) * recency;
    }
    if ((target.appends || target.pages > 1) && history.appends(start) !== target.appends) miss += 0.4;
    return (MISS * miss) | 0;
  }
}

const upTo = (amount: number, most: number): number => Math.max(0, Math.min(most, amount));
/** `within`, for whole numbers only: a function that has seen fractions is slower for them too. */
const nudge = (amount: number, limit: number): number => Math.max(-limit | 0, Math.min(limit, amount));
