// The papers leave recovery out, so all four schemes share ours. A block's role is read from what it holds: pages of
// several logical blocks make a random log block, which is kept. Any other serves one logical block, and a logical
// block that has more than a data block gets a full merge. So the rules start again with no other log block.
import type { Nand } from '@flashlab/nand';
import { NONE } from '../blocks/linked-lists.js';
import { UNMAPPED } from '../ftl.js';
import type { BlockMap } from './block-map.js';
import { type HybridDie, type Rules, recycle } from './die.js';
import { LogBlocks } from './log-blocks.js';
import { Merges } from './merges.js';

const SHARED = -2;

/** A block that is not erased, as its OOB areas describe it. */
export interface ScannedBlock {
  block: number;
  /** The one logical block that its pages belong to, `SHARED`, or `NONE` if no page can be read. */
  owner: number;
  /** Whether every page is at its own offset. */
  inPlace: boolean;
  /** The serial number of its earliest page. */
  openedAt: number;
}

/**
 * Maps each page of a die to its newest copy, and erases the blocks that are not needed. Returns the others, oldest
 * first. Trims are not on flash, so a trimmed page may come back with data that it once held.
 */
export function scanDie(nand: Nand, map: BlockMap, die: number): ScannedBlock[] {
  const { blocksPerDie } = nand.geometry;
  const used: ScannedBlock[] = [];
  for (let block = die * blocksPerDie; block < (die + 1) * blocksPerDie; block++) {
    if (nand.writePointOf(block) > 0) used.push(scanBlock(nand, map, block));
  }
  const needed = used.filter(({ block }) => map.validPages[block] > 0).sort((a, b) => a.openedAt - b.openedAt);
  for (const { block } of used) if (map.validPages[block] === 0) nand.erase(block);
  if (needed.length === blocksPerDie) undoMerge(nand, map, needed);
  return needed;
}

function scanBlock(nand: Nand, map: BlockMap, block: number): ScannedBlock {
  const found = { block, owner: NONE, inPlace: true, openedAt: Number.POSITIVE_INFINITY };
  for (let offset = 0; offset < nand.writePointOf(block); offset++) {
    const location = block * map.pagesPerBlock + offset;
    if (!nand.read(location)) continue;
    const page = nand.spareOf(location);
    const logicalBlock = map.logicalBlockOf(page);
    found.owner = found.owner === NONE || found.owner === logicalBlock ? logicalBlock : SHARED;
    found.inPlace &&= map.offsetOf(page) === offset;
    found.openedAt = Math.min(found.openedAt, nand.serialOf(location));
    const known = map.locate(page);
    if (known === UNMAPPED || nand.serialOf(location) > nand.serialOf(known)) map.move(page, location);
  }
  return found;
}

/**
 * Only a full merge takes a die's last free block, and it erases nothing until that block is complete. Carrying on
 * is not possible past a torn page, so the block is erased, and the copies that it was made from count again.
 */
function undoMerge(nand: Nand, map: BlockMap, blocks: ScannedBlock[]): void {
  const { block: target, owner } = blocks.pop() as ScannedBlock;
  for (let offset = 0; offset < map.pagesPerBlock; offset++) map.move(owner * map.pagesPerBlock + offset, UNMAPPED);
  nand.erase(target);
  for (const each of blocks) if (each.owner === owner || each.owner === SHARED) scanBlock(nand, map, each.block);
}

/** Gives each scanned block a role, and each logical block that has a mapped page a data block. */
export function restoreDie(die: HybridDie, rules: Rules, blocks: readonly ScannedBlock[]): void {
  const { nand, map, free } = die;
  const owned = new Map<number, ScannedBlock[]>();
  for (const each of blocks) {
    if (each.owner === SHARED) rules.random?.adopt(each.block);
    else owned.set(each.owner, [...(owned.get(each.owner) ?? []), each]);
  }
  const merges = new Merges(die, new LogBlocks(die, 0));
  for (const [logicalBlock, [oldest, ...others]] of owned) {
    map.dataBlocks[logicalBlock] = oldest.block;
    if (oldest.inPlace && others.length === 0) continue;
    merges.full(logicalBlock);
    for (const { block } of others) recycle(die, block);
  }
  // The random log had replaced every page of these, so the scan erased their data blocks.
  for (let logicalBlock = die.index; logicalBlock < map.dataBlocks.length; logicalBlock += nand.geometry.dies) {
    if (!owned.has(logicalBlock) && map.holdsAnyOf(logicalBlock)) map.dataBlocks[logicalBlock] = free.take();
  }
}
