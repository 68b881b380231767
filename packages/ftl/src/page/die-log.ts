import type { Nand } from '@flashlab/nand';
import type { FreeBlocks } from '../blocks/free-blocks.js';
import { NONE } from '../blocks/linked-lists.js';
import type { ColdBlocks } from './cold-blocks.js';
import type { PageMap } from './page-map.js';
import { PAGE_BY_PAGE, type Placement } from './placement/placement.js';
import type { ValidPages } from './valid-pages.js';
import type { Victims } from './victims.js';

export class GcCounts {
  /** Per lane of the victim. */
  readonly copies: Float64Array;
  readonly collections: Float64Array;
  idleCollections = 0;
  wearMoves = 0;
  wearCopies = 0;

  constructor(lanes: number) {
    this.copies = new Float64Array(lanes);
    this.collections = new Float64Array(lanes);
  }
}

/** A lane's open block. It has none while `next` equals `end`. */
class Head {
  block = NONE;
  next = 0;
  end = 0;
  hostPages = 0;

  constructor(readonly lane: number) {}

  get isOpen(): boolean {
    return this.next < this.end;
  }
}

/** What the dies of one FTL share. */
export interface SharedParts {
  nand: Nand;
  map: PageMap;
  valid: ValidPages;
  placement: Placement;
  /** Per block, the lane that filled it. */
  lanes: Uint8Array;
  counts: GcCounts;
  reserveBlocks: number;
  explain: ((sentence: string) => void) | undefined;
}

/**
 * One die, written as a log: an open block per lane, and garbage collection to keep blocks free.
 * Between collections at least one block is free, and one victim's copies never need more.
 */
export class DieLog {
  private readonly nand: Nand;
  private readonly valid: ValidPages;
  private readonly pagesPerBlock: number;
  private readonly heads: Head[];
  private readonly survivors: Int32Array;

  /** @param freeCount how many blocks of `free` this log may take; DFTL's two logs share one list */
  constructor(
    private readonly shared: SharedParts,
    private readonly free: FreeBlocks,
    private freeCount: number,
    readonly victims: Victims,
    private readonly cold: ColdBlocks | undefined,
  ) {
    this.nand = shared.nand;
    this.valid = shared.valid;
    this.pagesPerBlock = shared.nand.geometry.pagesPerBlock;
    this.heads = Array.from({ length: shared.placement.lanes }, (_, lane) => new Head(lane));
    this.survivors = new Int32Array(this.pagesPerBlock);
  }

  /** The lane's open block, after any collection that it takes. Program its `next` page, then call `commit`. */
  headOf(lane: number): Head {
    const head = this.heads[lane];
    if (head.next === head.end) this.makeRoom(head);
    return head;
  }

  commit(head: Head): void {
    head.hostPages++;
    if (++head.next === head.end) this.close(head);
  }

  /** Collects one victim if no more than `reserveBlocks + extraBlocks - 1` blocks are free and there is a gain. */
  collectIdle(extraBlocks: number): boolean {
    if (this.freeCount >= this.shared.reserveBlocks + extraBlocks) return false;
    for (let lane = 0; lane < this.heads.length; lane++) {
      const victim = this.victims.choose(lane);
      if (victim === NONE || !this.victims.hasGarbage(victim)) continue;
      this.shared.counts.idleCollections++;
      this.collect(victim);
      return true;
    }
    return false;
  }

  /** Recovery: takes over a used block. One that is not full becomes an open block again, while lanes last. */
  adopt(block: number): void {
    const used = this.nand.writePointOf(block);
    const head = this.heads.find(({ isOpen }) => !isOpen);
    this.freeCount--;
    if (used < this.pagesPerBlock && head) this.openBlock(head, block, used);
    else this.victims.add(block, 0);
  }

  openBlocks(): number[] {
    return this.heads.filter(({ isOpen }) => isOpen).map(({ block }) => block);
  }

  validPagesIn(block: number): number {
    const head = this.heads[this.shared.lanes[block]];
    return this.valid.perBlock[block] - (head.block === block ? head.end - head.next : 0);
  }

  hostPagesOf(lane: number): number {
    return this.heads[lane].hostPages;
  }

  private makeRoom(head: Head): void {
    for (let turn = head.lane; !head.isOpen; turn++) {
      if (this.freeCount > this.shared.reserveBlocks) this.openFreeBlock(head);
      else {
        const victim = this.victims.choose(turn);
        if (victim !== NONE) this.collect(victim);
      }
    }
  }

  private collect(victim: number): void {
    const { nand, placement, lanes, counts, explain } = this.shared;
    const { survivors } = this;
    const lane = lanes[victim];
    this.victims.remove(victim);
    const count = this.valid.takeAll(victim, survivors);
    explain?.(`Collect block ${victim}, as free blocks are short: copy its ${count} valid page(s), then erase it.`);
    const target = placement.forCopies(lane, victim);
    if (target !== PAGE_BY_PAGE) this.copy(0, count, target);
    else for (let i = 0; i < count; i++) this.copy(i, i + 1, placement.forCopy?.(nand.spareOf(survivors[i])) ?? lane);
    counts.copies[lane] += count;
    counts.collections[lane]++;
    nand.erase(victim);
    const cold = this.cold?.farBehind(victim) ?? NONE;
    this.free.add(cold === NONE ? victim : this.swapIn(cold, victim));
    this.freeCount++;
    this.shared.map.collected?.();
  }

  private copy(start: number, end: number, wantedLane: number): void {
    for (let from = start; from < end; ) {
      // With no block left to open, the one that this collection has opened takes the rest.
      const wanted = this.heads[wantedLane];
      const head = wanted.isOpen || this.freeCount > 0 ? wanted : (this.heads.find(({ isOpen }) => isOpen) as Head);
      if (!head.isOpen) this.openFreeBlock(head);
      const count = Math.min(end - from, head.end - head.next);
      this.copyRun(from, count, head.next);
      head.next += count;
      if (!head.isOpen) this.close(head);
      from += count;
    }
  }

  private copyRun(from: number, count: number, page: number): void {
    this.nand.copyPages(this.survivors, from, from + count, page);
    this.shared.map.moved(page, count);
  }

  /** Static wear levelling: the worn block rests under the cold data, and the cold block is returned for use. */
  private swapIn(cold: number, worn: number): number {
    const { nand, lanes, counts, explain } = this.shared;
    if (this.valid.perBlock[cold] === 0) return worn;
    this.victims.remove(cold);
    const count = this.valid.takeAll(cold, this.survivors);
    explain?.(`Level wear: move the ${count} valid page(s) of block ${cold} into worn block ${worn}, then erase it.`);
    this.copyRun(0, count, worn * this.pagesPerBlock);
    this.valid.addRun(worn, worn * this.pagesPerBlock, count);
    lanes[worn] = lanes[cold];
    this.victims.add(worn, lanes[worn]);
    counts.wearMoves++;
    counts.wearCopies += count;
    nand.erase(cold);
    return cold;
  }

  private openFreeBlock(head: Head): void {
    this.freeCount--;
    this.openBlock(head, this.free.take(), 0);
  }

  /** All its unwritten pages are marked valid now, which spares each write from doing so. */
  private openBlock(head: Head, block: number, used: number): void {
    head.block = block;
    head.next = block * this.pagesPerBlock + used;
    head.end = (block + 1) * this.pagesPerBlock;
    this.valid.addRun(block, head.next, head.end - head.next);
    this.shared.lanes[block] = head.lane;
    this.shared.placement.opened?.(block);
  }

  private close({ block, lane }: Head): void {
    this.victims.add(block, lane);
  }
}
