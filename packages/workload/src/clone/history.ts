// Which pages each operation has touched in an area, and when. Learning and drawing both use it, so they measure a run's
// reuse in the same way. Sectors count from the area's start and stay below 2^31, so they may be shifted here.

import { bitsBetween, countBits, lowestBit } from '../bits.js';
import { doubled } from '../key-index.js';
import { Op } from '../request.js';
import { Depths } from './depths.js';
import { ageOf, BLOCK_PAGES, MAX_SKIP_PAGES, REGION_BLOCKS } from './grain.js';

// A block's record: two words with a bit for each page, the stamp of its last run, and where its pages' stamps are.
const LOW = 0;
const HIGH = 1;
const STAMP = 2;
const PAGES = 3;
const RECORD = 4;

const HISTORY_RUNS = 2 ** 18;
const GAP_WORDS = 32;
export const NO_AGE = -1;

/** How much of a run was touched before, and how lately. An age is the number of runs since, on `ageOf`'s log scale. */
export class Reuse {
  pages = 0;
  /** Pages that its operation has never touched. */
  newPages = 0;
  /** Those of them that the other operation has not touched either. */
  unseenPages = 0;
  newBlocks = 0;
  newRegions = 0;
  /** The mean age of the pages that its operation has touched before. */
  age = NO_AGE;
  /** Their mean LRU stack depth: the share of all touched pages that are newer. */
  depth = 0;
  /** The age of its first block or, if that is new, of its first region. */
  nearAge = NO_AGE;
  /** How much it fragments blocks: the change in the number of (touched, untouched) pairs of pages within a block. */
  scatter = 0;
  /** The stamps of its first old page and of its first block, or 0. */
  under = 0;
  beside = 0;
}

/** The bits of a word that lie in a run's pages. The word holds at least one of them. */
function pagesIn(word: number, firstPage: number, lastPage: number): number {
  const from = firstPage - (word << 5);
  const beyond = (word << 5) + 31 - lastPage;
  return (-1 << (from & ~(from >> 31))) & (-1 >>> (beyond & ~(beyond >> 31)));
}

function firstOf(low: number, high: number): number {
  if (low !== 0) return lowestBit(low);
  return high === 0 ? -1 : 32 + lowestBit(high);
}

/** The runs of one operation in one area. A run's stamp is its number among them, from 1; 0 means never. */
export class History {
  /** The stamp that the next run will get. */
  now = 1;
  other: History = this;
  readonly depths = new Depths();
  private readonly blocks: Int32Array;
  /** Only a block whose pages differ in age has stamps here. The first place is left empty, so that 0 means none. */
  private stamps = new Int32Array(4 * BLOCK_PAGES);
  private usedStamps = BLOCK_PAGES;
  /** The start and end of the latest runs, by stamp, in a ring. */
  private extents = new Int32Array(64);

  constructor(regions: number) {
    this.blocks = new Int32Array(regions * REGION_BLOCKS * RECORD);
  }

  remembers(stamp: number): boolean {
    return stamp > 0 && stamp < this.now && this.now - stamp <= HISTORY_RUNS;
  }

  startOf(stamp: number): number {
    return this.extents[2 * (stamp & (HISTORY_RUNS - 1))];
  }

  endOf(stamp: number): number {
    return this.extents[2 * (stamp & (HISTORY_RUNS - 1)) + 1];
  }

  /** The page after the latest run. */
  get nextPage(): number {
    return (this.endOf(this.now - 1) + 7) >> 3;
  }

  blockStamp(block: number): number {
    return this.blocks[block * RECORD + STAMP];
  }

  regionStamp(region: number): number {
    const { blocks } = this;
    const at = (region << 2) * RECORD + STAMP;
    return Math.max(blocks[at], blocks[at + RECORD], blocks[at + 2 * RECORD], blocks[at + 3 * RECORD]);
  }

  /** An untouched block of the region, looking round from its `first`; -1 if there is none. */
  newBlockIn(region: number, first: number): number {
    for (let step = 0; step < 4; step++) {
      const block = (region << 2) | ((first + step) & 3);
      if (this.blockStamp(block) === 0) return block;
    }
    return -1;
  }

  has(page: number): boolean {
    return (this.blocks[(page >> 6) * RECORD + ((page >> 5) & 1)] & (1 << page)) !== 0;
  }

  pageStamp(page: number): number {
    return this.has(page) ? this.stampAt((page >> 6) * RECORD, page & 63) : 0;
  }

  /** The first page of a block from `within` on, going round, that is touched or is not; -1 if there is none. */
  findPage(block: number, within: number, touched: boolean): number {
    const flip = touched ? 0 : -1;
    const low = this.blocks[block * RECORD + LOW] ^ flip;
    const high = this.blocks[block * RECORD + HIGH] ^ flip;
    const found = firstOf(low & bitsBetween(within, 32), high & bitsBetween(within - 32, 32));
    return found >= 0 ? found : firstOf(low, high);
  }

  /** The untouched pages just below a page, as far as it is worth looking. */
  gapBelow(page: number): number {
    const last = Math.max(0, (page >> 5) - GAP_WORDS);
    for (let word = page >> 5; word >= last; word--) {
      const bits = this.blocks[(word >> 1) * RECORD + (word & 1)] & bitsBetween(0, page - (word << 5));
      if (bits !== 0) return page - (word << 5) - 32 + Math.clz32(bits);
    }
    return page - (last << 5);
  }

  /** The pages from the end of the latest run up to here, if they are few enough for a sweep to skip; else 0. */
  skipTo(sector: number): number {
    const pages = (sector >> 3) - this.nextPage;
    return pages > 0 && pages < MAX_SKIP_PAGES && this.now > 1 ? pages : 0;
  }

  /** Whether an earlier run ended here. */
  appends(sector: number): boolean {
    const stamp = sector > 0 ? this.pageStamp((sector - 1) >> 3) : 0;
    return this.remembers(stamp) && this.endOf(stamp) === sector;
  }

  /** Whether an earlier run began here. */
  repeats(sector: number): boolean {
    const stamp = this.pageStamp(sector >> 3);
    return this.remembers(stamp) && this.startOf(stamp) === sector;
  }

  /** The age, on the other history, of the first page that a run would take over from it. */
  otherAge(startSector: number, sectors: number): number {
    const stamp = this.other.pageStamp(startSector >> 3) || this.other.pageStamp((startSector + sectors - 1) >> 3);
    return stamp > 0 ? ageOf(this.other.now - stamp) : NO_AGE;
  }

  /** Fills `reuse`. In each word of 32 pages, the first old one that the run meets stands for the others. */
  look(startSector: number, sectors: number, reuse: Reuse): void {
    const { blocks, now } = this;
    const firstPage = startSector >> 3;
    const lastPage = (startSector + sectors - 1) >> 3;
    const firstBlock = firstPage >> 6;
    let old = 0;
    let shared = 0;
    let ages = 0;
    let depths = 0;
    reuse.under = 0;
    for (let word = firstPage >> 5; word <= lastPage >> 5; word++) {
      const record = (word >> 1) * RECORD;
      const pages = pagesIn(word, firstPage, lastPage);
      const oldPages = blocks[record + (word & 1)] & pages;
      if (oldPages !== pages) shared += countBits(this.other.blocks[record + (word & 1)] & pages & ~oldPages);
      if (oldPages === 0) continue;
      const count = countBits(oldPages);
      const stamp = this.stampAt(record, ((word & 1) << 5) + lowestBit(oldPages));
      if (old === 0) reuse.under = stamp;
      old += count;
      ages += count * ageOf(now - stamp);
      depths += count * this.depths.depthOf(stamp);
    }
    reuse.pages = lastPage + 1 - firstPage;
    reuse.newPages = reuse.pages - old;
    reuse.unseenPages = reuse.newPages - shared;
    reuse.age = old > 0 ? (ages / old) | 0 : NO_AGE;
    reuse.depth = old > 0 ? (depths / old) | 0 : 0;
    reuse.newBlocks = reuse.newRegions = reuse.scatter = 0;
    if (reuse.newPages > 0) this.lookAround(firstPage, lastPage, reuse);
    reuse.beside = this.blockStamp(firstBlock);
    const near = reuse.beside || this.regionStamp(firstBlock >> 2);
    reuse.nearAge = near > 0 ? ageOf(now - near) : NO_AGE;
  }

  add(startSector: number, sectors: number): void {
    const { blocks } = this;
    const stamp = this.now++;
    const place = 2 * (stamp & (HISTORY_RUNS - 1));
    if (place === this.extents.length) this.extents = doubled(this.extents);
    this.extents[place] = startSector;
    this.extents[place + 1] = startSector + sectors;
    const firstPage = startSector >> 3;
    const lastPage = (startSector + sectors - 1) >> 3;
    for (let block = firstPage >> 6; block <= lastPage >> 6; block++) {
      const at = block * RECORD;
      const from = Math.max(firstPage, block << 6);
      const last = Math.min(lastPage, (block << 6) + 63);
      if (blocks[at + PAGES] === 0 && blocks[at + STAMP] !== 0) this.split(at, from & 63, (last & 63) + 1);
      if (blocks[at + PAGES] !== 0) this.stampPages(at, from, last, stamp);
      for (let word = from >> 5; word <= last >> 5; word++) blocks[at + (word & 1)] |= pagesIn(word, from, last);
      blocks[at + STAMP] = stamp;
    }
    this.depths.add(stamp, lastPage + 1 - firstPage);
  }

  private lookAround(firstPage: number, lastPage: number, reuse: Reuse): void {
    const { blocks } = this;
    const firstBlock = firstPage >> 6;
    for (let block = firstBlock; block <= lastPage >> 6; block++) {
      const at = block * RECORD;
      const before = countBits(blocks[at + LOW]) + countBits(blocks[at + HIGH]);
      let added = 0;
      for (let word = Math.max(firstPage >> 5, 2 * block); word <= Math.min(lastPage >> 5, 2 * block + 1); word++)
        added += countBits(pagesIn(word, firstPage, lastPage) & ~blocks[at + (word & 1)]);
      reuse.scatter += added * (BLOCK_PAGES - 2 * before - added);
      if (before > 0) continue;
      reuse.newBlocks++;
      if ((block === firstBlock || (block & 3) === 0) && this.regionStamp(block >> 2) === 0) reuse.newRegions++;
    }
  }

  private stampAt(record: number, within: number): number {
    const pages = this.blocks[record + PAGES];
    return pages === 0 ? this.blocks[record + STAMP] : this.stamps[pages + within];
  }

  /** Before a run enters a block whose pages are of one age: gives each its own stamp, unless none will survive. */
  private split(record: number, from: number, to: number): void {
    const { blocks } = this;
    const low = blocks[record + LOW];
    const high = blocks[record + HIGH];
    const stamp = blocks[record + STAMP];
    if (((low & ~bitsBetween(from, to)) | (high & ~bitsBetween(from - 32, to - 32))) === 0) {
      this.depths.remove(stamp, countBits(low) + countBits(high));
      return;
    }
    if (this.usedStamps === this.stamps.length) this.stamps = doubled(this.stamps);
    const { stamps, usedStamps } = this;
    for (let rest = low; rest !== 0; rest &= (rest - 1) | 0) stamps[usedStamps + lowestBit(rest)] = stamp;
    for (let rest = high; rest !== 0; rest &= (rest - 1) | 0) stamps[usedStamps + 32 + lowestBit(rest)] = stamp;
    blocks[record + PAGES] = usedStamps;
    this.usedStamps += BLOCK_PAGES;
  }

  /** Tests the block's bits before it loads a page's old stamp, which saves a cache miss for each new page. */
  private stampPages(record: number, firstPage: number, lastPage: number, stamp: number): void {
    const { blocks, stamps, depths } = this;
    const first = blocks[record + PAGES];
    for (let page = firstPage; page <= lastPage; page++) {
      if (blocks[record + ((page >> 5) & 1)] & (1 << page)) depths.remove(stamps[first + (page & 63)], 1);
      stamps[first + (page & 63)] = stamp;
    }
  }
}

/** A history for each operation. `other` is the writes' history for reads and trims, and the reads' for writes. */
export function historiesFor(regions: number): History[] {
  const histories = [Op.read, Op.write, Op.trim].map(() => new History(regions));
  for (const [op, history] of histories.entries()) history.other = histories[op === Op.write ? Op.read : Op.write];
  return histories;
}
