import type { Flash } from '../superblock/flash.js';

/** Bytes for one entry of a mapping table in firmware. */
export const ENTRY_BYTES = 4;

/** The logical-to-physical (L2P) map. Lookups give `UNMAPPED` for a page with no copy. */
export interface PageMap {
  readonly bytes: number;
  /** For a host read. */
  lookUp(page: number): number;
  /** For a host write or trim. Returns the old location. */
  replace(page: number, location: number): number;
  /** Recovery has found the page. */
  restore(page: number, location: number): void;
  /** Without any cost or effect. */
  peek(page: number): number;
  /** GC has copied pages to `count` consecutive locations. Their OOB words say which. */
  moved(firstLocation: number, count: number): void;
  warm?(pages: Int32Array, from: number, to: number): void;
  /** GC has finished with a victim. */
  collected?(): void;
}

/** The whole L2P table in RAM, for the pages numbered from `firstPage`. */
export class RamMap implements PageMap {
  readonly bytes: number;
  /** Stored only so that the loads of `warm` are not optimised away. */
  warmed = 0;
  /** Locations plus one, so that untouched memory is an empty map. */
  private readonly entries: Int32Array;

  constructor(
    private readonly flash: Flash,
    pages: number,
    private readonly firstPage: number = 0,
  ) {
    this.entries = new Int32Array(pages);
    this.bytes = pages * ENTRY_BYTES;
  }

  lookUp(page: number): number {
    return this.peek(page);
  }

  replace(page: number, location: number): number {
    const old = this.peek(page);
    this.entries[page - this.firstPage] = location + 1;
    return old;
  }

  restore(page: number, location: number): void {
    this.replace(page, location);
  }

  peek(page: number): number {
    return this.entries[page - this.firstPage] - 1;
  }

  /** Loads that do not depend on each other overlap, so this costs far less than a cache miss in each write. */
  readonly warm = (pages: Int32Array, from: number, to: number): void => {
    const { entries } = this;
    let seen = 0;
    for (let index = from; index < to; index++) if (pages[index] >= 0) seen |= entries[pages[index]];
    this.warmed = seen;
  };

  readonly moved = (firstLocation: number, count: number): void => {
    const { entries, flash, firstPage } = this;
    for (let location = firstLocation; location < firstLocation + count; location++) {
      entries[flash.spareOf(location) - firstPage] = location + 1;
    }
  };
}
