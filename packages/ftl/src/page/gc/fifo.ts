import { LinkedLists } from '../../blocks/linked-lists.js';
import type { GcPolicy, GcView } from '../../policies.js';

/** The block that filled longest ago, however valid it is. */
export class Fifo implements GcPolicy {
  private readonly queue: LinkedLists;

  constructor({ blocks, firstBlock }: GcView) {
    this.queue = new LinkedLists(1, blocks, firstBlock);
  }

  add(block: number): void {
    this.queue.append(0, block);
  }

  remove(block: number): void {
    this.queue.remove(block);
  }

  choose(): number {
    return this.queue.first(0);
  }
}
