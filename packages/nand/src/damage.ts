import { type Cells, ERASED, TORN } from './cells.js';
import type { Contents } from './contents.js';
import type { CutEffect, Datasheet } from './datasheet.js';
import { type Geometry, SECTOR_BYTES } from './geometry.js';

/** A block that has had this many times the reads of the threshold can be read no more. */
const FATAL_DISTURB = 4;

/** What a cut does to a program or an erase. */
export interface Tear {
  effects?: readonly CutEffect[] | undefined;
  pattern?: number | undefined;
}

/** The same well-mixed number for the same two. */
export function mix(one: number, other: number): number {
  const first = Math.imul(one + 1, 0x9e37_79b1) ^ Math.imul(other + 1, 0x85eb_ca6b);
  return Math.imul(first ^ (first >>> 15), 0x2c1b_3c6d) >>> 8;
}

/** The harm that pages have come to beyond being torn, which lasts until their block is erased. */
export class Damage {
  /** The bits that the latest read corrected. */
  bitflips = 0;
  /** Whether any read or program could meet some. */
  any: boolean;
  /** Pages that read as erased, and lose what is programmed there. */
  private unstable = new Set<number>();
  private weak = new Set<number>();
  /** For a garbled page, its sector that is wrong, or -1 if only its spare area is. */
  private garbled = new Map<number, number>();
  /** For a page whose spare area can be read, its sectors that cannot. */
  private lostSectors = new Map<number, ReadonlySet<number>>();
  /** Per block since its erase, with `read-disturb`. */
  private readonly reads: Float64Array | undefined;
  private readonly flips: boolean;

  constructor(
    private readonly geometry: Geometry,
    private readonly datasheet: Datasheet,
    private readonly cells: Cells,
    private readonly contents: Contents,
  ) {
    this.reads = datasheet.has('read-disturb') ? new Float64Array(geometry.blocks) : undefined;
    this.flips = datasheet.has('bit-flips');
    this.any = this.flips || this.reads !== undefined;
  }

  takeOver(other: Damage): void {
    this.any = other.any;
    this.unstable = new Set(other.unstable);
    this.weak = new Set(other.weak);
    this.garbled = new Map(other.garbled);
    this.lostSectors = new Map(other.lostSectors);
    this.reads?.set(other.reads as Float64Array);
  }

  /** Only a read that tells the FTL its bit flips disturbs, so no block is lost without warning. */
  read(page: number, bytes: number): void {
    const { bitflipThreshold, bitflipsEvery, disturbReads } = this.datasheet;
    const { reads, cells } = this;
    this.bitflips = 0;
    if (cells.words[page] === TORN || (bytes > 0 && this.lostSectors.has(page))) return;
    const block = this.geometry.blockOf(page);
    if (this.flips) {
      const drawn = mix(page, cells.words[page]);
      if (drawn % bitflipsEvery === 0) this.bitflips = 1 + ((drawn >>> 12) % (bitflipThreshold - 1));
    }
    if (!reads || cells.writePoints[block] === 0) return;
    const disturbed = Math.floor((++reads[block] * bitflipThreshold) / disturbReads);
    this.bitflips = Math.max(this.bitflips, Math.min(disturbed, bitflipThreshold + 2));
    if (reads[block] === FATAL_DISTURB * disturbReads) this.destroy(block);
  }

  hides(page: number, offset: number, length: number): boolean {
    const lost = this.lostSectors.get(page);
    if (!lost || length === 0) return false;
    for (let sector = Math.floor(offset / SECTOR_BYTES); sector * SECTOR_BYTES < offset + length; sector++) {
      if (lost.has(sector)) return true;
    }
    return false;
  }

  garbledSectorOf(page: number): number | undefined {
    return this.garbled.get(page);
  }

  /** After a program that the chip reported as good. */
  programmed(page: number): void {
    if (this.unstable.delete(page)) this.cells.words[page] = TORN;
  }

  /** A copy is made without correction, so it is as bad as its source. */
  copied(from: number, to: number): void {
    const lost = this.lostSectors.get(from);
    if (lost) this.lostSectors.set(to, lost);
  }

  loseData(page: number, sectors?: readonly number[]): void {
    const all = sectors ?? Array.from({ length: this.geometry.sectorsPerPage }, (_, sector) => sector);
    this.any = true;
    this.lostSectors.set(page, new Set([...(this.lostSectors.get(page) ?? []), ...all]));
  }

  /** @param store programs the page as if nothing had happened */
  tearProgram(page: number, { effects = [], pattern = 0 }: Tear, store: () => void): void {
    const { cells, geometry } = this;
    const { pagesPerBlock, pagesPerWordLine } = geometry;
    const garbles = effects.includes('garbled');
    this.any ||= effects.length > 0;
    if (effects.includes('blank-torn')) this.unstable.add(page);
    else if (effects.includes('weak') || garbles) {
      store();
      if (garbles) this.garble(page, pattern);
      if (effects.includes('weak')) this.weak.add(page);
    } else cells.set(page, geometry.blockOf(page), TORN);
    const wordLine = Math.floor((page % pagesPerBlock) / pagesPerWordLine);
    const pair = effects.includes('paired-pages') ? this.datasheet.pairOf(wordLine) : -1;
    const earlier = page - (wordLine - pair) * pagesPerWordLine;
    if (pair < 0 || cells.words[earlier] <= ERASED) return;
    if (garbles) this.garble(earlier, pattern);
    else cells.words[earlier] = TORN;
  }

  tearErase(block: number, { effects = [], pattern = 0 }: Tear): void {
    const { cells } = this;
    const { pagesPerBlock } = this.geometry;
    const [halfErased, garbles] = [effects.includes('half-erased'), effects.includes('garbled')];
    this.any ||= halfErased || garbles;
    cells.writePoints[block] = 0;
    for (let offset = 0, page = block * pagesPerBlock; offset < pagesPerBlock; offset++, page++) {
      const wasProgrammed = cells.words[page] > ERASED;
      const kept = garbles && wasProgrammed ? 'kept' : 'torn';
      const fate = halfErased ? fateOf(offset, pattern) : kept;
      if (fate !== 'kept') {
        this.forget(page);
        this.contents.ownBytes?.erasePage(page);
        cells.words[page] = fate === 'torn' ? TORN : ERASED;
      } else if (garbles && wasProgrammed) this.garble(page, pattern + offset);
      if (cells.words[page] === ERASED) this.unstable.add(page);
      else cells.writePoints[block] = offset + 1;
    }
  }

  erased(block: number): void {
    const { pagesPerBlock } = this.geometry;
    if (this.reads) this.reads[block] = 0;
    if (this.unstable.size + this.weak.size + this.garbled.size + this.lostSectors.size === 0) return;
    for (let offset = 0; offset < pagesPerBlock; offset++) this.forget(block * pagesPerBlock + offset);
  }

  fade(): number {
    const { size } = this.weak;
    for (const page of this.weak) this.cells.words[page] = TORN;
    this.weak.clear();
    return size;
  }

  private forget(page: number): void {
    for (const table of [this.unstable, this.weak, this.garbled, this.lostSectors]) table.delete(page);
  }

  private garble(page: number, pattern: number): void {
    if (!this.garbled.has(page)) this.garbled.set(page, this.contents.garble(page, pattern));
  }

  private destroy(block: number): void {
    const { cells } = this;
    const { pagesPerBlock } = this.geometry;
    for (let page = block * pagesPerBlock; page < (block + 1) * pagesPerBlock; page++) {
      if (cells.words[page] === ERASED) this.unstable.add(page);
      else cells.words[page] = TORN;
    }
  }
}

const FATES = ['erased', 'kept', 'torn'] as const;

/** The first patterns are those that mislead an FTL most: all erased, all as it was, and the first page unlike the rest. */
function fateOf(offset: number, pattern: number): (typeof FATES)[number] {
  if (pattern < 2) return FATES[pattern];
  if (pattern < 4) return (offset === 0) === (pattern === 2) ? 'erased' : 'kept';
  return FATES[mix(offset, pattern) % FATES.length];
}
