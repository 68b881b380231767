// Proposes places for a run, from the history of its area.
import { BLOCK_SECTORS, PAGE_SECTORS, REGION_BLOCKS, REGION_SECTORS } from '../grain.js';
import type { History, Reuse } from '../history.js';
import { type BulkRandom, oddsOf } from './bulk-random.js';
import { EarlierRuns, Use, useForLength } from './earlier-runs.js';
import type { RunTarget } from './target.js';

const NOWHERE = -(2 ** 30);
/** After this many tries, runs are packed tightly. Packing joins runs up, so it is a last resort. */
const FREE_TRIES = 4;
const SWEEP_TRIES = 2;
const SEARCH_REGIONS = 256;
const GAP_ODDS = oddsOf(0.6);
const SAME_START_ODDS = oddsOf(0.3);

/** The chance, in 256ths, that a later try ignores the target, and that a run which should append tries to. */
const [STRAY_CHANCE, APPEND_CHANCE] = [96, 160];
/** A share of one half, in 256ths. */
const HALF = 128;
/** The most often, in 1,024ths, that old data is chosen by its LRU depth rather than by its age. */
const BY_DEPTH_CHANCE = 614;

/** One random number gives a try three bytes: whether to stray, its `cut`, and whether to append. */
const strayByte = (bits: number): number => bits & 255;
const cutByte = (bits: number): number => (bits >> 8) & 255;
const appendByte = (bits: number): number => (bits >> 16) & 255;

export class Candidates {
  private readonly roomSectors: number;
  private readonly earlier: EarlierRuns;
  /** No region before this is new. */
  private firstNewRegion = 0;
  /** The region that the search for several new ones has got to. */
  private regionCursor = 0;
  /** The block that the search for untouched pages has got to. */
  private gapCursor = 0;
  /** The region that the search for new blocks has got to. */
  private blockCursor = 0;
  /** Whether the place found is better left as it is than moved to the target's alignment. */
  private exact = false;
  /** Whether the latest proposal continues a strided sweep. */
  sweeps = false;

  constructor(
    private readonly history: History,
    private readonly regions: number,
    private readonly dense: boolean,
    private readonly random: BulkRandom,
  ) {
    this.roomSectors = regions * REGION_SECTORS;
    this.earlier = new EarlierRuns(history, this.roomSectors, random);
  }

  /** After the history has gained a run. */
  note(reuse: Reuse): void {
    this.earlier.note(reuse);
  }

  /** A first sector that keeps the run in the area. The first try follows the target; later ones stray from it. */
  propose(target: RunTarget, tried: number): number {
    this.exact = false;
    this.sweeps = target.skip > 0 && tried < SWEEP_TRIES;
    if (this.sweeps) return this.further(target, tried);
    const bits = tried === 0 ? 0 : this.random.next();
    const strays = strayByte(bits) < STRAY_CHANCE && tried > 0;
    // A run that is partly new is placed as a new one if its new share is above this cut, in 256ths.
    const cut = tried === 0 ? HALF : cutByte(bits);
    const wantsNew = target.newPages > (cut * target.pages) >> 8;
    let start = target.appends && appendByte(bits) < APPEND_CHANCE ? this.after(target, wantsNew) : NOWHERE;
    if (start === NOWHERE) start = wantsNew ? this.onNew(target, tried, strays, cut) : this.onOld(target, strays);
    start = this.fitted(start === NOWHERE ? this.random.below(this.roomSectors) : start, target);
    return this.dense && wantsNew && !target.head && tried >= FREE_TRIES ? this.packedDown(start, target) : start;
  }

  /** A little past the latest run. */
  private further(target: RunTarget, tried: number): number {
    const { history } = this;
    const page = history.nextPage + (tried === 0 ? target.skip : 1 + this.random.below(2 * target.skip));
    // Aligning by more than the stride would make the sweep skip too far.
    const step = 1 << Math.min(target.alignment, 31 - Math.clz32(target.skip + target.pages));
    const start = ((page + step - 1) & -step) * PAGE_SECTORS + target.offset;
    if (start + target.sectors <= this.roomSectors) return start;
    this.sweeps = false;
    return this.fitted(0, target);
  }

  /** Moves a run down, so that whole runs like it can fill the gap below it. A smaller gap would never be filled. */
  private packedDown(start: number, target: RunTarget): number {
    const { history } = this;
    const page = start >> 3;
    if (history.has(page)) return start;
    const gap = history.gapBelow(page);
    const isCramped = history.has((start + target.sectors - 1) >> 3);
    const down = isCramped ? gap : gap % target.pages;
    return start - PAGE_SECTORS * (down & -(1 << target.alignment));
  }

  private onOld(target: RunTarget, strays: boolean): number {
    const { history, random } = this;
    if (strays) return this.nearby(target, false, true);
    const bits = random.next();
    if ((bits & 1023) >= Math.min(BY_DEPTH_CHANCE, 2 * target.depth))
      return this.overOwn(this.earlier.stampAged(target.age, history), target);
    // In a crowded area, a random place is likely to hold old data.
    if (!(target.repeats && target.pages > 1) && random.below(this.roomSectors >> 3) < history.depths.pages)
      return NOWHERE;
    return this.overOwn(history.depths.stampAt(target.depth, random.next()), target);
  }

  private onNew(target: RunTarget, tried: number, strays: boolean, cut: number): number {
    const { other } = this.history;
    let start: number;
    if (!strays && target.newPages - target.unseenPages > (cut * target.pages) >> 8)
      start = this.over(other, this.recall(other, target.otherAge, Use.otherData), target);
    else if (strays && tried > 1 && this.random.chance(GAP_ODDS)) start = this.inGap();
    else if (target.newRegions > (cut * target.regions) >> 8) start = this.inNewRegion(target);
    else start = this.nearby(target, target.newBlocks > (cut * target.blocks) >> 8, false);
    if (start !== NOWHERE) return start;
    return tried & 1 ? this.inNewRegion(target) : this.inGap();
  }

  /** The stamp of a run of about that age, or 0. */
  private recall(history: History, age: number, use: number): number {
    return this.around(history, this.earlier.stampAged(age, history), use);
  }

  private around(history: History, wanted: number, use: number): number {
    return this.earlier.find(wanted, use) || (history.remembers(wanted) ? wanted : 0);
  }

  /** Over the data of a run near that stamp. A repeat prefers a run of its own length, so that it overwrites it whole. */
  private overOwn(wanted: number, target: RunTarget): number {
    const alike = target.repeats ? this.earlier.find(wanted, useForLength(target.pages)) : 0;
    return this.over(this.history, alike || this.around(this.history, wanted, Use.data), target);
  }

  /** Where an earlier run ended. */
  private after(target: RunTarget, wantsNew: boolean): number {
    const stamp = this.recall(this.history, target.nearAge, wantsNew ? Use.roomAfter : Use.data);
    if (stamp === 0) return NOWHERE;
    const end = this.history.endOf(stamp);
    // A long run must be page-aligned exactly when its target is, since that decides the WAF of some schemes.
    this.exact = target.pages <= 2 || ((end & 7) === 0) === (target.offset === 0);
    return end;
  }

  /** Over the data of an earlier run. */
  private over(history: History, stamp: number, target: RunTarget): number {
    if (stamp === 0) return NOWHERE;
    const start = history.startOf(stamp);
    const slack = history.endOf(stamp) - start - target.sectors;
    if (slack === 0 || target.repeats || (slack < target.sectors && this.random.chance(SAME_START_ODDS))) {
      this.exact = (start & 7) === target.offset;
      return start;
    }
    return slack < 0 ? start - this.random.below(1 - slack) : start + this.random.below(1 + slack);
  }

  /** In the block where an earlier run ended, or in another block of that region. */
  private nearby(target: RunTarget, inNewBlock: boolean, onOldPage: boolean): number {
    const { history } = this;
    const stamp = this.recall(history, target.nearAge, inNewBlock ? Use.region : Use.block);
    if (stamp === 0) return NOWHERE;
    const bits = this.random.next();
    let block = (history.endOf(stamp) - 1) >> 9;
    if (inNewBlock) block = history.newBlockIn(block >> 2, bits);
    if (block < 0) block = this.nextNewBlock(bits);
    if (block < 0) return NOWHERE;
    const page = history.findPage(block, (bits >> 2) & 63, onOldPage);
    return page < 0 ? NOWHERE : block * BLOCK_SECTORS + page * PAGE_SECTORS;
  }

  /** The next new block in a region that is not new, going round them. */
  private nextNewBlock(bits: number): number {
    for (let step = Math.min(32, this.firstNewRegion); step > 0; step--) {
      if (++this.blockCursor >= this.firstNewRegion) this.blockCursor = 0;
      const block = this.history.newBlockIn(this.blockCursor, bits);
      if (block >= 0) return block;
    }
    return -1;
  }

  private inNewRegion(target: RunTarget): number {
    const { history, random, regions } = this;
    while (this.firstNewRegion < regions && history.regionStamp(this.firstNewRegion) > 0) this.firstNewRegion++;
    if (this.firstNewRegion === regions) return NOWHERE;
    const slack = Math.max(1, target.newRegions) * REGION_SECTORS - target.sectors;
    const way = random.below(Math.min(REGION_SECTORS, Math.abs(slack) + 1));
    // A run that is too long for its new regions starts in the last old one.
    const region = target.newRegions > 1 ? this.newRegionsInARow(target.newRegions) : this.firstNewRegion;
    return region * REGION_SECTORS + (slack < 0 ? -way : way);
  }

  /** The first of so many new regions in a row, or of the most that a short search finds. */
  private newRegionsInARow(wanted: number): number {
    let first = Math.max(this.firstNewRegion, this.regionCursor);
    let [best, most] = [this.firstNewRegion, 0];
    const end = Math.min(this.regions, first + wanted + SEARCH_REGIONS);
    for (let region = first; region < end && most < wanted; region++) {
      if (this.history.regionStamp(region) > 0) first = region + 1;
      else if (region - first >= most) [best, most] = [first, region - first + 1];
    }
    this.regionCursor = most < wanted && end === this.regions ? 0 : first;
    return best;
  }

  /** At the next untouched page, going round the area. */
  private inGap(): number {
    const blocks = this.regions * REGION_BLOCKS;
    for (let step = Math.min(32, blocks); step > 0; step--) {
      if (++this.gapCursor === blocks) this.gapCursor = 0;
      const page = this.history.findPage(this.gapCursor, 0, false);
      if (page >= 0) return this.gapCursor * BLOCK_SECTORS + page * PAGE_SECTORS;
    }
    return NOWHERE;
  }

  /** The nearest start that is aligned as the target asks, and keeps the run in the area. */
  private fitted(start: number, target: RunTarget): number {
    const last = this.roomSectors - target.sectors;
    if (this.exact && start <= last && (start & 511) < PAGE_SECTORS === target.head) return start;
    const step = Math.max(target.head ? BLOCK_SECTORS : 0, PAGE_SECTORS << target.alignment);
    let aligned = Math.max(0, start + (step > PAGE_SECTORS && target.sectors > step ? step >> 1 : 0)) & -step;
    if (!target.head && (aligned & 511) === 0 && step < BLOCK_SECTORS) aligned += step;
    if (aligned + target.offset > last) aligned = (last - target.offset) & -step;
    return Math.max(0, aligned + target.offset);
  }
}
