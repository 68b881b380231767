import { isBlockFailure } from '../blocks/bad-blocks.js';
import { NONE } from '../blocks/linked-lists.js';
import type { Units } from './units.js';

/** Erases a superblock, and replaces its bad blocks from the reserve. If that runs out, it is given up: returns false. */
export function eraseSuperblock(units: Units, block: number): boolean {
  const { nand, table, layout } = units;
  const retire = (physical: number): void => {
    nand.markBad(physical);
    table.drop(block, physical);
  };
  const failed = units.failed.get(block) ?? NONE;
  units.failed.delete(block);
  if (failed !== NONE) retire(failed);
  // The die of the first program goes first, so that an erase that is cut short always leaves a gap.
  for (let program = 0; program < layout.stripeDies; program++) {
    const first = units.turnOf(block, program) * layout.planes;
    let planes: number[] = [];
    for (let position = first; position < first + layout.planes; position++) {
      const physical = table.at(block, position);
      units.disturbed.delete(physical);
      if (physical !== NONE && nand.writePointOf(physical) > 0) planes.push(physical);
    }
    while (planes.length > 0) {
      try {
        nand.eraseBlocks(planes);
        break;
      } catch (error) {
        if (!isBlockFailure(error)) throw error;
        retire(error.block);
        planes = planes.filter((each) => each !== error.block);
      }
    }
  }
  if (table.complete(block)) return true;
  table.dissolve(block);
  return false;
}
