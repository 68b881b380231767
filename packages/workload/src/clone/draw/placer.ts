// Places a run: tries a few likely places, and takes the one where it meets most nearly what it should.
import { DEEPEST } from '../depths.js';
import { AGE_STEPS } from '../grain.js';
import { Encounter, NO_AGE, type Track } from '../ledger.js';
import type { Care } from './care.js';
import type { Dice } from './dice.js';
import { Scout } from './scout.js';
import { Shares, type Wish } from './wish.js';

/** A miss is counted in whole numbers, which need no boxing. This many are a miss of 1. */
const MISS = 1024;
const AGE_WEIGHT = 0.15 / AGE_STEPS;
const DEPTH_WEIGHT = 1.5 / DEEPEST;

/** In a hurry, a short run may take a poor place while less than this is owed. New pages count in its own lengths. */
const DEBT_LIMIT = { newPages: 16, newBlocks: 8, newRegions: 3, scatter: 48, nearAge: 8192 } as const;
const SHORT_RUN_PAGES = 32;

const within = (value: number, limit: number): number => Math.max(-limit, Math.min(limit, value));
const ageMiss = (met: number, wanted: number): number => (met === NO_AGE ? 0 : Math.min(64, Math.abs(met - wanted)));

/** Places the runs of one operation in one area. */
export class Placer {
  private readonly scout: Scout;
  private met = new Encounter();
  private best = new Encounter();
  /** What earlier runs should have met, and did not. Later runs make up for it, so that errors do not add up. */
  private readonly owed = new Shares();

  /** @param dense whether its blocks end up nearly full, so that a page which is passed over is hard to make up for */
  constructor(
    private readonly track: Track,
    regions: number,
    private readonly dense: boolean,
    private readonly care: Care,
    private readonly dice: Dice,
  ) {
    this.scout = new Scout(track, regions, dense, dice);
  }

  /** Returns the run's first sector. The run is no longer than the area. */
  place(wish: Wish): number {
    this.care.count();
    this.settle(wish);
    let start = this.scout.propose(wish, 0);
    this.track.look(start, wish.sectors, this.best);
    if (!(this.care.isHurried && this.canAfford(wish, this.best))) start = this.improve(start, wish);
    this.book(wish, this.best);
    this.track.add(start, wish.sectors);
    this.scout.note(this.best);
    return start;
  }

  /** Whether later runs can make up for all that this place gets wrong. */
  private canAfford({ pages, newPages, scatter, nearAge }: Wish, met: Encounter): boolean {
    const { owed } = this;
    const { mindsBlocks } = this.care;
    if (mindsBlocks && owed.nearAge * (nearAge - met.nearAge) > DEBT_LIMIT.nearAge) return false;
    if (newPages + met.newPages === 0) return true;
    return (
      pages <= SHORT_RUN_PAGES &&
      Math.abs(met.newPages - newPages) <= 0.95 * pages &&
      Math.abs(owed.newPages) < DEBT_LIMIT.newPages * pages &&
      Math.abs(owed.newBlocks) < DEBT_LIMIT.newBlocks &&
      Math.abs(owed.newRegions) < DEBT_LIMIT.newRegions &&
      !(mindsBlocks && Math.abs(scatter) >= DEBT_LIMIT.scatter)
    );
  }

  /** Tries other places until one is good enough. */
  private improve(first: number, wish: Wish): number {
    let chosen = first;
    let least = this.missOf(this.best, first, wish);
    // A long run deserves more care. Each try lowers the standard.
    const tries = this.care.tries + Math.min(this.care.isHurried ? 8 : 32, wish.pages >> 2);
    const tolerance = (MISS * this.care.tolerance) / Math.sqrt(1 + wish.pages / 4);
    for (let tried = 1; tried < tries && least > tolerance * (1 + tried); tried++) {
      const start = this.scout.propose(wish, tried);
      const { met } = this;
      this.track.look(start, wish.sectors, met);
      const miss = this.missOf(met, start, wish);
      if (miss >= least) continue;
      this.met = this.best;
      this.best = met;
      chosen = start;
      least = miss;
    }
    return chosen;
  }

  /** Turns the kind's shares, and some of what is owed, into whole amounts that this run could meet. */
  private settle(wish: Wish): void {
    const { owed } = this;
    const { due, pages } = wish;
    const luck = this.dice.fraction();
    const newPages = (due.newPages + within(owed.newPages * 0.25, pages * 0.5) + luck) | 0;
    wish.newPages = upTo(newPages, pages);
    wish.unseenPages = wish.newBlocks = wish.newRegions = 0;
    if (newPages > 0) {
      wish.unseenPages = upTo(
        (due.unseenPages + within(owed.unseenPages * 0.25, pages * 0.5) + luck) | 0,
        wish.newPages,
      );
      const newBlocks = (due.newBlocks + within(owed.newBlocks * 0.2, 1) + luck) | 0;
      wish.newBlocks = upTo(newBlocks, Math.min(wish.newPages, wish.blocks + 1));
      const newRegions = (due.newRegions + within(owed.newRegions * 0.6, 3) + luck) | 0;
      wish.newRegions = upTo(newRegions, Math.min(wish.newBlocks, wish.regions + 1));
    }
    wish.scatter = within(owed.scatter / 64, 64) | 0;
    wish.depth = due.depth + nudge(owed.depth >> 4, due.depth >> 1);
    wish.nearAge = due.nearAge + nudge(owed.nearAge >> 5, due.nearAge >> 2);
  }

  private book({ due, pages }: Wish, met: Encounter): void {
    const { owed } = this;
    owed.newPages += due.newPages - met.newPages;
    owed.unseenPages += due.unseenPages - met.unseenPages;
    owed.newBlocks += due.newBlocks - met.newBlocks;
    owed.newRegions += due.newRegions - met.newRegions;
    if (2 * due.newPages < pages && met.age !== NO_AGE) owed.depth = nudge(owed.depth + due.depth - met.depth, 8192);
    if (due.newRegions < 0.5 && met.nearAge !== NO_AGE)
      owed.nearAge = nudge(owed.nearAge + due.nearAge - met.nearAge, 512);
    owed.scatter += due.scatter - met.scatter;
  }

  /** Weighted so that being wholly wrong about whether the data is new counts most. */
  private missOf(met: Encounter, start: number, wish: Wish): number {
    const { track } = this;
    const lacking = wish.newPages - met.newPages;
    const { sweeps } = this.scout;
    let miss = sweeps ? 0 : AGE_WEIGHT * ageMiss(met.nearAge, wish.nearAge) + (wish.skip > 0 ? 0.3 : 0);
    if (wish.newPages + met.newPages > 0) {
      const pages =
        (this.dense && lacking > 0 ? 6 : 2) * Math.abs(lacking) + Math.abs(met.unseenPages - wish.unseenPages);
      miss += pages / wish.pages;
      const astray = wish.scatter * (wish.due.scatter - met.scatter + 0.3 * wish.scatter * Math.min(32, wish.pages));
      if (astray > 0) miss += (3 * astray) / (4096 * Math.min(32, wish.pages));
      if (sweeps) {
        // A sweep enters new blocks when it comes to them, unless too many have been entered already.
        if (met.newRegions > wish.newRegions && this.owed.newRegions < 0) miss += 3 / wish.regions;
        if (met.newBlocks > wish.newBlocks && this.owed.newBlocks < 0) miss += 0.7 / wish.blocks;
      } else {
        miss +=
          (0.7 * Math.abs(met.newBlocks - wish.newBlocks)) / wish.blocks +
          (3 * Math.abs(met.newRegions - wish.newRegions)) / wish.regions;
      }
    }
    if (met.under > 0) {
      const recency = AGE_WEIGHT * ageMiss(met.age, wish.age) + DEPTH_WEIGHT * Math.abs(met.depth - wish.depth);
      miss += (1 - met.newPages / met.pages) * recency;
    }
    if ((wish.appends || wish.pages > 1) && track.appends(start) !== wish.appends) miss += 0.4;
    return (MISS * miss) | 0;
  }
}

const upTo = (amount: number, most: number): number => Math.max(0, Math.min(most, amount));
/** `within`, for whole numbers only: a function that has seen fractions is slower for them too. */
const nudge = (amount: number, limit: number): number => Math.max(-limit | 0, Math.min(limit, amount));
