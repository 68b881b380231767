import type { Nand } from '@flashlab/nand';
import { LinkedLists, NONE } from './linked-lists.js';

/** One die's erased blocks: lowest-numbered first when new, then in the order they were erased. */
export class FreeBlocks {
  private readonly queue: LinkedLists;

  /** @param byWear hand out the least worn block instead, which is dynamic wear levelling */
  constructor(
    private readonly nand: Pick<Nand, 'geometry' | 'writePointOf' | 'eraseCounts'>,
    die: number,
    private readonly byWear: boolean = false,
  ) {
    const { blocksPerDie } = nand.geometry;
    const first = die * blocksPerDie;
    this.queue = new LinkedLists(1, blocksPerDie, first);
    for (let block = first; block < first + blocksPerDie; block++) {
      if (nand.writePointOf(block) === 0) this.queue.append(0, block);
    }
  }

  take(): number {
    const block = this.byWear ? this.leastWorn() : this.queue.first(0);
    if (block === NONE) throw new Error('a die has no free block, which the check of its blocks should rule out');
    this.queue.remove(block);
    return block;
  }

  add(block: number): void {
    this.queue.append(0, block);
  }

  list(): number[] {
    return this.queue.items(0);
  }

  /** The queue is long only while it starts with unworn blocks, and one of those ends the search. */
  private leastWorn(): number {
    const { eraseCounts } = this.nand;
    let best = this.queue.first(0);
    for (let block = best; block !== NONE && eraseCounts[best] > 0; block = this.queue.after(block)) {
      if (eraseCounts[block] < eraseCounts[best]) best = block;
    }
    return best;
  }
}
