import { erases } from '../blocks/bad-blocks.js';
import { NONE } from '../blocks/linked-lists.js';
import { UNMAPPED } from '../ftl.js';
import type { Mounted } from './mount.js';

interface Survey {
  /** Each logical page's newest copy. */
  locations: Int32Array;
  /** Per block, the highest serial number of the newest copies in it, or NONE if it has none. */
  lastSerials: Float64Array;
  /** Per block, whether one of them is the only copy of its version. */
  pinned: Uint8Array;
}

/**
 * Finds each logical page in the OOB areas: the highest version wins, and of its copies the latest. It erases what
 * holds nothing else. Trims are not on flash, so a trimmed page may come back with data that it once held.
 * @param otherBlocks blocks of each die that must be free for another use
 */
export function recoverLocations(mounted: Mounted, logicalPages: number, otherBlocks: number = 0): Int32Array {
  const { flash, layer, health } = mounted;
  const { dies, blocks, pagesPerBlock } = flash.geometry;
  const used = Array.from({ length: blocks }, (_, block) => block).filter((block) => isUsed(mounted, block));
  // A superblock layer has read the OOB areas already.
  for (const block of layer ? [] : used) {
    for (let offset = 0; offset < flash.writePointOf(block); offset++) flash.read(block * pagesPerBlock + offset, 0);
  }
  let found = survey(mounted, logicalPages);
  // This takes in blocks whose erase was cut, too.
  for (const block of used) if (found.lastSerials[block] === NONE) discard(mounted, block);
  for (let die = 0; die < dies; die++) {
    const lacksBlocks = (): boolean => freeBlocksOf(mounted, die) < otherBlocks + 1 + health.failuresToCome;
    if (!lacksBlocks()) continue;
    do found = survey(mounted, logicalPages);
    while (lacksBlocks() && undoesCollection(mounted, found, die));
  }
  return found.locations;
}

/**
 * On a chip with weak pages: the block that was programmed last, whose data must move before anything relies on it.
 * A block of nothing but copies is erased instead, so that a move that was itself cut starts again.
 */
export function findSuspect(mounted: Mounted, logicalPages: number): { locations: Int32Array; suspect: number } {
  for (;;) {
    const { locations, lastSerials, pinned } = survey(mounted, logicalPages);
    const last = lastSerials.reduce((best, serial, block) => (serial > lastSerials[best] ? block : best), 0);
    if (lastSerials[last] === NONE || pinned[last]) return { locations, suspect: pinned[last] ? last : NONE };
    discard(mounted, last);
  }
}

const isUsed = ({ flash, health }: Mounted, block: number): boolean =>
  flash.writePointOf(block) > 0 && !health.bad.has(block);

const blocksOf = ({ flash: { geometry } }: Mounted, die: number): number[] =>
  Array.from({ length: geometry.blocksPerDie }, (_, index) => die * geometry.blocksPerDie + index);

const freeBlocksOf = (mounted: Mounted, die: number): number =>
  blocksOf(mounted, die).filter((block) => mounted.flash.writePointOf(block) === 0).length;

function discard({ flash, health }: Mounted, block: number): void {
  if (!erases(flash, block)) health.bad.add(block);
}

function survey(mounted: Mounted, logicalPages: number): Survey {
  const { flash } = mounted;
  const { geometry } = flash;
  const locations = new Int32Array(logicalPages).fill(UNMAPPED);
  const hasTwin = new Uint8Array(logicalPages);
  for (let block = 0; block < geometry.blocks; block++) {
    const first = block * geometry.pagesPerBlock;
    const end = isUsed(mounted, block) ? first + flash.writePointOf(block) : first;
    for (let location = first; location < end; location++) {
      const page = flash.spareOf(location);
      if (page < 0 || page >= logicalPages) continue;
      const best = locations[page];
      const lead = best === UNMAPPED ? 1 : flash.versionOf(location) - flash.versionOf(best);
      if (lead > 0) hasTwin[page] = 0;
      else if (lead === 0 && best < first) hasTwin[page] = 1;
      if (lead > 0 || (lead === 0 && flash.serialOf(location) > flash.serialOf(best))) locations[page] = location;
    }
  }
  const lastSerials = new Float64Array(geometry.blocks).fill(NONE);
  const pinned = new Uint8Array(geometry.blocks);
  for (let page = 0; page < logicalPages; page++) {
    if (locations[page] === UNMAPPED) continue;
    const block = geometry.blockOf(locations[page]);
    lastSerials[block] = Math.max(lastSerials[block], flash.serialOf(locations[page]));
    if (!hasTwin[page]) pinned[block] = 1;
  }
  return { locations, lastSerials, pinned };
}

/**
 * Only a collection takes a die's last free blocks, and fills them with copies of a victim that is still whole.
 * Carrying on could run out of room, as each cut tears a page. So such a block is erased, and the victim's pages count again.
 */
function undoesCollection(mounted: Mounted, { lastSerials, pinned }: Survey, die: number): boolean {
  const onlyCopies = blocksOf(mounted, die).filter((block) => isUsed(mounted, block) && !pinned[block]);
  if (onlyCopies.length === 0) return false;
  discard(
    mounted,
    onlyCopies.reduce((latest, block) => (lastSerials[block] > lastSerials[latest] ? block : latest)),
  );
  return true;
}
