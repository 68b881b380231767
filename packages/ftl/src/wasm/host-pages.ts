// The bytes of a host page follow from its logical page, its version and its sectors' numbers. So a page can be
// recognised wherever the FTL puts it, and made again from those few numbers instead of being kept.
//
// Making and checking pages is most of a run's work. JavaScript moves eight bytes at once only as a double, so a page
// is a row of doubles, called cells here. All are whole numbers from 2^52 to 2^53, in which every bit counts.
import type { Payload } from '@flashlab/nand';

export const CELL_BYTES = 8;
const CELLS_PER_SECTOR = 64;
/** Each sector starts with the logical page, the version, the sector's number and its place in the page. */
const HEAD_CELLS = 4;
const BASE = 2 ** 52 + 0x5a5_c33c_a55a;
const STRIDE = 0x9e3_779b_97f5;

function seedOf(page: number, version: number, stamp: number, sector: number): number {
  const mixed = Math.imul(page, 0x85eb_ca6b) + Math.imul(version, 0xc2b2_ae35) + Math.imul(sector + 1, 0x27d4_eb2f);
  return BASE + (((mixed ^ (mixed >>> 15)) + Math.imul(stamp, 0x1656_67b1)) >>> 0) * 0x7_9e37;
}

/** Writes one sector of a page, whose first cell is at `first`. */
export function makeSector(
  cells: Float64Array,
  first: number,
  page: number,
  version: number,
  stamp: number,
  sector: number,
): void {
  const start = first + sector * CELLS_PER_SECTOR;
  cells[start] = BASE + page;
  cells[start + 1] = BASE + version;
  cells[start + 2] = BASE + stamp;
  cells[start + 3] = BASE + sector;
  let cell = seedOf(page, version, stamp, sector);
  for (let at = start + HEAD_CELLS; at < start + CELLS_PER_SECTOR; at += 4, cell += 4 * STRIDE) {
    cells[at] = cell;
    cells[at + 1] = cell + STRIDE;
    cells[at + 2] = cell + 2 * STRIDE;
    cells[at + 3] = cell + 3 * STRIDE;
  }
}

const numberIn = (cells: Float64Array, at: number): number => (cells[at] - BASE) >>> 0;
export const pageIn = (cells: Float64Array, first: number): number => numberIn(cells, first);
export const versionIn = (cells: Float64Array, first: number): number => numberIn(cells, first + 1);
export const stampIn = (cells: Float64Array, sector: number): number => numberIn(cells, sector * CELLS_PER_SECTOR + 2);

/**
 * How many bytes from `first` are those of the host page that they begin as, to within 32: all, if it is whole.
 * @param stamps gets the sectors' numbers
 */
export function matchingBytes(cells: Float64Array, first: number, stamps: Payload): number {
  const page = pageIn(cells, first);
  const version = versionIn(cells, first);
  let at = first;
  for (let sector = 0; sector < stamps.length; sector++) {
    const stamp = numberIn(cells, at + 2);
    const sameWrite = cells[at] === BASE + page && cells[at + 1] === BASE + version;
    if (!sameWrite || cells[at + 2] !== BASE + stamp || cells[at + 3] !== BASE + sector) break;
    stamps[sector] = stamp;
    const end = at + CELLS_PER_SECTOR;
    let cell = seedOf(page, version, stamp, sector);
    for (at += HEAD_CELLS; at < end; at += 4, cell += 4 * STRIDE) {
      if (cells[at] !== cell || cells[at + 1] !== cell + STRIDE) break;
      if (cells[at + 2] !== cell + 2 * STRIDE || cells[at + 3] !== cell + 3 * STRIDE) break;
    }
    if (at < end) break;
  }
  return (at - first) * CELL_BYTES;
}
