import type { Nand } from '@flashlab/nand';
import { type FtlContext, UNMAPPED } from '../ftl.js';
import type { PageMappedFtl } from './page-mapped-ftl.js';

/**
 * Rebuilds a page-mapped FTL from spare areas: of each logical page's copies, the highest serial number wins.
 * Trims are not on flash, so a trimmed page may come back with data that it once held.
 */
export function recoverPageMapped({ nand, logicalPages }: FtlContext, create: () => PageMappedFtl): PageMappedFtl {
  const { dies, blocks, pagesPerBlock } = nand.geometry;
  for (let block = 0; block < blocks; block++) {
    for (let offset = 0; offset < nand.writePointOf(block); offset++) nand.read(block * pagesPerBlock + offset);
  }
  eraseStaleBlocks(nand, newestCopies(nand, logicalPages));
  for (let die = 0; die < dies; die++) undoUnfinishedCollection(nand, die);
  const ftl = create();
  ftl.adopt(newestCopies(nand, logicalPages));
  return ftl;
}

function newestCopies(nand: Nand, logicalPages: number): Int32Array {
  const locations = new Int32Array(logicalPages).fill(UNMAPPED);
  for (let location = 0; location < nand.geometry.pages; location++) {
    const page = nand.spareOf(location);
    if (page < 0) continue;
    if (locations[page] === UNMAPPED || nand.serialOf(location) > nand.serialOf(locations[page]))
      locations[page] = location;
  }
  return locations;
}

/** This takes in half-erased blocks too: nothing in them can be read. */
function eraseStaleBlocks(nand: Nand, locations: Int32Array): void {
  const needed = new Uint8Array(nand.geometry.blocks);
  for (const location of locations) if (location !== UNMAPPED) needed[nand.geometry.blockOf(location)] = 1;
  for (const [block, isNeeded] of needed.entries()) if (!isNeeded && nand.writePointOf(block) > 0) nand.erase(block);
}

/**
 * Only a collection takes a die's last free block, and fills it with copies of a victim that is still whole. Carrying
 * on could run out of room, as each cut tears a page. So the block is erased, and the victim's pages count again.
 */
function undoUnfinishedCollection(nand: Nand, die: number): void {
  const { blocksPerDie, pagesPerBlock } = nand.geometry;
  const blocks = Array.from({ length: blocksPerDie }, (_, index) => die * blocksPerDie + index);
  if (blocks.some((block) => nand.writePointOf(block) === 0)) return;
  // A block with a torn first page held nothing, and was erased as stale.
  const openedAt = (block: number): number => nand.serialOf(block * pagesPerBlock);
  nand.erase(blocks.reduce((youngest, block) => (openedAt(block) > openedAt(youngest) ? block : youngest)));
}
