import { NONE } from '../blocks/linked-lists.js';
import type { GcView } from '../policies.js';
import type { Victims } from './victims.js';

/** Static wear levelling's search for a die's least worn full block. It sweeps the die once per level of wear. */
export class ColdBlocks {
  private level = 0;
  private cursor = 0;
  private foundInSweep = false;

  constructor(
    private readonly view: GcView,
    private readonly full: Victims,
    private readonly threshold: number,
  ) {}

  /** A least worn full block, if it is at least the threshold behind the block that was just erased. Else NONE. */
  farBehind(worn: number): number {
    const { eraseCounts, firstBlock, blocks } = this.view;
    while (eraseCounts[worn] - this.level >= this.threshold) {
      while (this.cursor < blocks) {
        const block = firstBlock + this.cursor++;
        if (eraseCounts[block] > this.level || !this.full.has(block)) continue;
        this.foundInSweep = true;
        return block;
      }
      // A block that was open or free during a sweep may still be behind, so only an empty sweep ends a level.
      if (!this.foundInSweep) this.level++;
      this.foundInSweep = false;
      this.cursor = 0;
    }
    return NONE;
  }
}
