import type { Payload } from '@flashlab/nand';
import { LinkedLists, NONE } from '../blocks/linked-lists.js';
import type { HybridDie } from './die.js';

/** A log block that serves one logical block: BAST's kind, or a sequential log block. */
export class LogBlock {
  /** Pages programmed. */
  used = 0;
  /** Whether every page is at its own offset, so that the block can become the data block. */
  inPlace = true;

  constructor(
    private readonly die: HybridDie,
    readonly block: number,
    readonly logicalBlock: number,
  ) {}

  /** The offset after its highest page. */
  get next(): number {
    return this.die.nand.writePointOf(this.block);
  }

  get isFull(): boolean {
    const { nand, map } = this.die;
    return (nand.programOrder === 'sequential' ? this.next : this.used) === map.pagesPerBlock;
  }

  hasRoomFor(page: number): boolean {
    return this.die.map.isSlotFree(this.block, this.die.map.offsetOf(page));
  }

  program(offset: number, page: number, data: Payload | undefined): void {
    this.die.map.program(this.block, offset, page, data);
    this.used++;
    if (offset !== this.die.map.offsetOf(page)) this.inPlace = false;
  }
}

/** One die's log blocks of that kind, oldest first. The last one opened for a logical block is its newest. */
export class LogBlocks {
  private readonly order: LinkedLists;
  private readonly byBlock = new Map<number, LogBlock>();
  private readonly newest = new Map<number, LogBlock>();

  constructor(
    private readonly die: HybridDie,
    private readonly capacity: number,
  ) {
    const { blocksPerDie } = die.nand.geometry;
    this.order = new LinkedLists(1, blocksPerDie, die.index * blocksPerDie);
  }

  get hasFree(): boolean {
    return this.byBlock.size < this.capacity;
  }

  get oldest(): LogBlock | undefined {
    const block = this.order.first(0);
    return block === NONE ? undefined : this.byBlock.get(block);
  }

  newestFor(logicalBlock: number): LogBlock | undefined {
    return this.newest.get(logicalBlock);
  }

  open(logicalBlock: number): LogBlock {
    const log = new LogBlock(this.die, this.die.free.take(), logicalBlock);
    this.order.append(0, log.block);
    this.byBlock.set(log.block, log);
    this.newest.set(logicalBlock, log);
    return log;
  }

  makeYoungest(log: LogBlock): void {
    this.order.moveToEnd(0, log.block);
  }

  close(log: LogBlock): void {
    this.order.remove(log.block);
    this.byBlock.delete(log.block);
    if (this.newest.get(log.logicalBlock) === log) this.newest.delete(log.logicalBlock);
  }

  list(): LogBlock[] {
    return this.order.items(0).map((block) => this.byBlock.get(block) as LogBlock);
  }
}
