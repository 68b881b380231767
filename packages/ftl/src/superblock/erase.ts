import { isBlockFailure } from '../blocks/bad-blocks.js';
import { NONE } from '../blocks/linked-lists.js';
import type { Units } from './units.js';

/** Erases a block's members and replaces the bad ones. Without a spare for one, it gives the block up and returns false. */
export function eraseSuperblock(units: Units, block: number): boolean {
  const { nand, table, layout } = units;
  const retire = (member: number): void => {
    nand.markBad(member);
    table.drop(block, member);
  };
  const failed = units.failed.get(block) ?? NONE;
  units.failed.delete(block);
  if (failed !== NONE) retire(failed);
  // The die of the first program goes first, so that an erase that is cut short always leaves a gap.
  for (let program = 0; program < layout.stripeDies; program++) {
    const first = units.turnOf(block, program) * layout.planes;
    let planes: number[] = [];
    for (let position = first; position < first + layout.planes; position++) {
      const member = table.at(block, position);
      if (member !== NONE && nand.writePointOf(member) > 0) planes.push(member);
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
