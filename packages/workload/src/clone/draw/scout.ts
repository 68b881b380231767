// Proposes places for a run, from what its track remembers.
import { BLOCK_SECTORS, PAGE_SECTORS, REGION_BLOCKS, REGION_SECTORS } from '../grain.js';
import type { Encounter, Track } from '../ledger.js';
import { type Dice, oddsOf } from './dice.js';
import { Memory, Use, useForLength } from './memory.js';
import type { Wish } from './wish.js';

const NOWHERE = -(2 ** 30);
/** Later tries pack runs tightly. That joins them, so it is not for an area that still has room. */
const FREE_TRIES = 4;
const SWEEP_TRIES = 2;
const CLEARING_SEARCH_REGIONS = 256;
const GAP_ODDS = oddsOf(0.6);
const SAME_START_ODDS = oddsOf(0.3);

export class Scout {
  private readonly roomSectors: number;
  private readonly memory: Memory;
  /** No region before this is new. */
  private frontier = 0;
  /** The region that the search for several new ones has got to. */
  private clearing = 0;
  /** The block that the search for untouched pages has got to. */
  private rover = 0;
  /** The region that the search for new blocks has got to. */
  private gleaner = 0;
  /** Whether the place found is better left as it is than moved to the wish's alignment. */
  private exact = false;
  /** Whether it carries on a sweep. */
  sweeps = false;

  constructor(
    private readonly track: Track,
    private readonly regions: number,
    private readonly dense: boolean,
    private readonly dice: Dice,
  ) {
    this.roomSectors = regions * REGION_SECTORS;
    this.memory = new Memory(track, this.roomSectors, dice);
  }

  /** After the track has gained a run. */
  note(met: Encounter): void {
    this.memory.note(met);
  }

  /** A first sector that keeps the run in the area. The first try follows the wish; later ones stray from it. */
  propose(wish: Wish, tried: number): number {
    this.exact = false;
    this.sweeps = wish.skip > 0 && tried < SWEEP_TRIES;
    if (this.sweeps) return this.further(wish, tried);
    // One roll holds this try's choices: how strictly to follow the wish, and where to cut a mixed one.
    const roll = tried === 0 ? 0 : this.dice.roll();
    const strays = (roll & 255) < 96 && tried > 0;
    const cut = tried === 0 ? 128 : (roll >> 8) & 255;
    const wantsNew = wish.newPages > (cut * wish.pages) >> 8;
    let start = wish.appends && ((roll >> 16) & 255) < 160 ? this.after(wish, wantsNew) : NOWHERE;
    if (start === NOWHERE) start = wantsNew ? this.onNew(wish, tried, strays, cut) : this.onOld(wish, strays);
    start = this.fitted(start === NOWHERE ? this.dice.below(this.roomSectors) : start, wish);
    return this.dense && wantsNew && !wish.head && tried >= FREE_TRIES ? this.snug(start, wish) : start;
  }

  /** A little past the latest run. */
  private further(wish: Wish, tried: number): number {
    const { track } = this;
    const page = track.nextPage + (tried === 0 ? wish.skip : 1 + this.dice.below(2 * wish.skip));
    // A sweep comes to a block's start in its own time, so it is never rounded up by more than its stride.
    const step = 1 << Math.min(wish.alignment, 31 - Math.clz32(wish.skip + wish.pages));
    const start = ((page + step - 1) & -step) * PAGE_SECTORS + wish.offset;
    if (start + wish.sectors <= this.roomSectors) return start;
    this.sweeps = false;
    return this.fitted(0, wish);
  }

  /** Moves a run down, so that whole runs like it can fill the gap below it. Slivers would stay empty. */
  private snug(start: number, wish: Wish): number {
    const { track } = this;
    const page = start >> 3;
    if (track.has(page)) return start;
    const gap = track.gapBelow(page);
    const isCramped = track.has((start + wish.sectors - 1) >> 3);
    const down = isCramped ? gap : gap % wish.pages;
    return start - PAGE_SECTORS * (down & -(1 << wish.alignment));
  }

  private onOld(wish: Wish, strays: boolean): number {
    const { track, dice } = this;
    if (strays) return this.nearby(wish, false, true);
    const roll = dice.roll();
    // Deep data is found by its depth as often as by its age.
    if ((roll & 1023) >= Math.min(614, 2 * wish.depth))
      return this.overOwn(this.memory.stampAged(wish.age, track), wish);
    // Most pages lie deep, so in a crowded area any place is a fair try.
    if (!(wish.repeats && wish.pages > 1) && dice.below(this.roomSectors >> 3) < track.depths.pages) return NOWHERE;
    return this.overOwn(track.depths.stampAt(wish.depth, dice.roll()), wish);
  }

  private onNew(wish: Wish, tried: number, strays: boolean, cut: number): number {
    const { other } = this.track;
    let start: number;
    if (!strays && wish.newPages - wish.unseenPages > (cut * wish.pages) >> 8)
      start = this.over(other, this.recall(other, wish.otherAge, Use.otherData), wish);
    else if (strays && tried > 1 && this.dice.chance(GAP_ODDS)) start = this.inGap();
    else if (wish.newRegions > (cut * wish.regions) >> 8) start = this.inNewRegion(wish);
    else start = this.nearby(wish, wish.newBlocks > (cut * wish.blocks) >> 8, false);
    if (start !== NOWHERE) return start;
    return tried & 1 ? this.inNewRegion(wish) : this.inGap();
  }

  /** The stamp of a run of about that age, or 0. */
  private recall(track: Track, age: number, use: number): number {
    return this.around(track, this.memory.stampAged(age, track), use);
  }

  private around(track: Track, wanted: number, use: number): number {
    return this.memory.find(wanted, use) || (track.remembers(wanted) ? wanted : 0);
  }

  /** Over the data of a run near that stamp. One that repeats takes a run of its own length, and so leaves no scraps. */
  private overOwn(wanted: number, wish: Wish): number {
    const alike = wish.repeats ? this.memory.find(wanted, useForLength(wish.pages)) : 0;
    return this.over(this.track, alike || this.around(this.track, wanted, Use.data), wish);
  }

  /** Where an earlier run ended. */
  private after(wish: Wish, wantsNew: boolean): number {
    const stamp = this.recall(this.track, wish.nearAge, wantsNew ? Use.roomAfter : Use.data);
    if (stamp === 0) return NOWHERE;
    const end = this.track.endOf(stamp);
    // A long run must keep to whole pages, or straddle them, as wished: some schemes feel that most of all.
    this.exact = wish.pages <= 2 || ((end & 7) === 0) === (wish.offset === 0);
    return end;
  }

  /** Over the data of an earlier run. */
  private over(track: Track, stamp: number, wish: Wish): number {
    if (stamp === 0) return NOWHERE;
    const start = track.startOf(stamp);
    const spare = track.endOf(stamp) - start - wish.sectors;
    if (spare === 0 || wish.repeats || (spare < wish.sectors && this.dice.chance(SAME_START_ODDS))) {
      this.exact = (start & 7) === wish.offset;
      return start;
    }
    return spare < 0 ? start - this.dice.below(1 - spare) : start + this.dice.below(1 + spare);
  }

  /** In the block where an earlier run ended, or in another block of that region. */
  private nearby(wish: Wish, inNewBlock: boolean, onOldPage: boolean): number {
    const { track } = this;
    const stamp = this.recall(track, wish.nearAge, inNewBlock ? Use.region : Use.block);
    if (stamp === 0) return NOWHERE;
    const roll = this.dice.roll();
    let block = (track.endOf(stamp) - 1) >> 9;
    if (inNewBlock) block = track.newBlockIn(block >> 2, roll);
    if (block < 0) block = this.spareBlock(roll);
    if (block < 0) return NOWHERE;
    const page = track.findPage(block, (roll >> 2) & 63, onOldPage);
    return page < 0 ? NOWHERE : block * BLOCK_SECTORS + page * PAGE_SECTORS;
  }

  /** The next new block in a region that is not new, going round them. */
  private spareBlock(roll: number): number {
    for (let step = Math.min(32, this.frontier); step > 0; step--) {
      if (++this.gleaner >= this.frontier) this.gleaner = 0;
      const block = this.track.newBlockIn(this.gleaner, roll);
      if (block >= 0) return block;
    }
    return -1;
  }

  private inNewRegion(wish: Wish): number {
    const { track, dice, regions } = this;
    while (this.frontier < regions && track.regionStamp(this.frontier) > 0) this.frontier++;
    if (this.frontier === regions) return NOWHERE;
    const spare = Math.max(1, wish.newRegions) * REGION_SECTORS - wish.sectors;
    const way = dice.below(Math.min(REGION_SECTORS, Math.abs(spare) + 1));
    // A run that is too long for its new regions starts in the last old one.
    const region = wish.newRegions > 1 ? this.clearingFor(wish.newRegions) : this.frontier;
    return region * REGION_SECTORS + (spare < 0 ? -way : way);
  }

  /** The first of so many new regions in a row, or of the most that a short search finds. */
  private clearingFor(wanted: number): number {
    let first = Math.max(this.frontier, this.clearing);
    let [best, most] = [this.frontier, 0];
    const end = Math.min(this.regions, first + wanted + CLEARING_SEARCH_REGIONS);
    for (let region = first; region < end && most < wanted; region++) {
      if (this.track.regionStamp(region) > 0) first = region + 1;
      else if (region - first >= most) [best, most] = [first, region - first + 1];
    }
    this.clearing = most < wanted && end === this.regions ? 0 : first;
    return best;
  }

  /** At the next untouched page, going round the area. */
  private inGap(): number {
    const blocks = this.regions * REGION_BLOCKS;
    for (let step = Math.min(32, blocks); step > 0; step--) {
      if (++this.rover === blocks) this.rover = 0;
      const page = this.track.findPage(this.rover, 0, false);
      if (page >= 0) return this.rover * BLOCK_SECTORS + page * PAGE_SECTORS;
    }
    return NOWHERE;
  }

  /** The nearest start that is aligned as wished, and keeps the run in the area. */
  private fitted(start: number, wish: Wish): number {
    const last = this.roomSectors - wish.sectors;
    if (this.exact && start <= last && (start & 511) < PAGE_SECTORS === wish.head) return start;
    const step = Math.max(wish.head ? BLOCK_SECTORS : 0, PAGE_SECTORS << wish.alignment);
    let aligned = Math.max(0, start + (step > PAGE_SECTORS && wish.sectors > step ? step >> 1 : 0)) & -step;
    if (!wish.head && (aligned & 511) === 0 && step < BLOCK_SECTORS) aligned += step;
    if (aligned + wish.offset > last) aligned = (last - wish.offset) & -step;
    return Math.max(0, aligned + wish.offset);
  }
}
