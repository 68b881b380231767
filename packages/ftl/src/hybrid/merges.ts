import type { Payload } from '@flashlab/nand';
import { UNMAPPED } from '../ftl.js';
import { type HybridDie, recycle } from './die.js';
import type { LogBlock, LogBlocks } from './log-blocks.js';

/** A host page that takes the place of its old copy during a merge. */
export interface Incoming {
  page: number;
  data: Payload | undefined;
}

/** The three merges. Each leaves every mapped page of a logical block at its offset in the data block. */
export class Merges {
  private readonly sources: Int32Array;

  constructor(
    private readonly die: HybridDie,
    private readonly logs: LogBlocks,
  ) {
    this.sources = new Int32Array(die.map.pagesPerBlock);
  }

  /** The cheapest merge that the log block allows: switch, else partial, else full. */
  cheapest(log: LogBlock, incoming?: Incoming): void {
    const { counts, explain } = this.die;
    if (!this.canComplete(log)) {
      this.full(log.logicalBlock, incoming);
      return;
    }
    if (log.isFull) {
      counts.switchMerges++;
      explain?.(`Switch merge: block ${log.block} holds every page at its offset, so it becomes the data block.`);
    } else {
      counts.partialMerges++;
      explain?.(`Partial merge: copy the missing pages into block ${log.block}, which becomes the data block.`);
    }
    this.close(log);
    this.complete(log.logicalBlock, log.block, incoming);
  }

  /** Also erases the logical block's newest log block, if it has one. */
  full(logicalBlock: number, incoming?: Incoming): void {
    const { counts, free, explain } = this.die;
    const target = free.take();
    counts.fullMerges++;
    explain?.(`Full merge: gather the current pages of logical block ${logicalBlock} in free block ${target}.`);
    this.complete(logicalBlock, target, incoming);
    const log = this.logs.newestFor(logicalBlock);
    if (!log) return;
    this.close(log);
    recycle(this.die, log.block);
  }

  /** Fills `target` with what it lacks, makes it the data block, and erases the old one. */
  complete(logicalBlock: number, target: number, incoming?: Incoming): void {
    const { map } = this.die;
    const split = incoming ? map.offsetOf(incoming.page) : map.pagesPerBlock;
    this.copyIn(logicalBlock, target, 0, split);
    if (incoming) map.program(target, split, incoming.page, incoming.data);
    this.copyIn(logicalBlock, target, split + 1, map.pagesPerBlock);
    recycle(this.die, map.switchTo(logicalBlock, target));
  }

  /** Copies the mapped pages at offsets `from` to `to - 1` to the same offsets of `target`. Returns how many moved. */
  copyIn(logicalBlock: number, target: number, from: number, to: number): number {
    const { map, nand, counts } = this.die;
    const { sources } = this;
    const firstPage = logicalBlock * map.pagesPerBlock;
    const firstSlot = target * map.pagesPerBlock;
    let copied = 0;
    for (let start = from; start < to; start++) {
      let end = start;
      for (; end < to; end++) {
        sources[end] = map.locate(firstPage + end);
        if (sources[end] === UNMAPPED || sources[end] === firstSlot + end) break;
        map.move(firstPage + end, firstSlot + end);
      }
      if (end > start) nand.copyPages(sources, start, end, firstSlot + start);
      copied += end - start;
      start = end;
    }
    counts.copies += copied;
    return copied;
  }

  /** After a trim, a first write can put a page in the data block whose slot in the log block is gone. */
  private canComplete(log: LogBlock): boolean {
    if (!log.inPlace) return false;
    const { map } = this.die;
    for (let offset = 0; offset < log.next; offset++) {
      const location = map.locate(log.logicalBlock * map.pagesPerBlock + offset);
      const elsewhere = location !== UNMAPPED && location !== log.block * map.pagesPerBlock + offset;
      if (elsewhere && !map.isSlotFree(log.block, offset)) return false;
    }
    return true;
  }

  private close(log: LogBlock): void {
    this.die.counts.mergedLogBlocks++;
    this.die.counts.mergedLogPages += log.used;
    this.logs.close(log);
  }
}
