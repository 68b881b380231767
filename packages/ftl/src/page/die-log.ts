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
  validPages = 0;
  private readonly valid: ValidPages;
  private readonly pagesPerBlock: number;
  /** Per lane: its open block or NONE, and its next page. */
  private readonly open: Int32Array;
  private readonly next: Int32Array;
  private readonly survivors: Int32Array;

  /** @param freeCount how many blocks of `free` this log may take; DFTL's two logs share one list */
  constructor(
    private readonly shared: SharedParts,
    private readonly free: FreeBlocks,
    private freeCount: number,
    private readonly victims: Victims,
    private readonly cold: ColdBlocks | undefined,
  ) {
    this.valid = shared.valid;
    this.pagesPerBlock = shared.nand.geometry.pagesPerBlock;
    this.open = new Int32Array(shared.placement.lanes).fill(NONE);
    this.next = new Int32Array(shared.placement.lanes);
    this.survivors = new Int32Array(this.pagesPerBlock);
  }

  /** The lane's next page, after any collection that it takes. Program it, then call `commit`. */
  allocate(lane: number): number {
    if (this.open[lane] === NONE) this.makeRoom(lane);
    return this.next[lane];
  }

  commit(lane: number): void {
    this.valid.add(this.open[lane], this.next[lane]);
    this.validPages++;
    this.advance(lane, 1);
  }

  invalidate(block: number, page: number): void {
    this.valid.remove(block, page);
    this.validPages--;
    this.victims.invalidated(block);
  }

  /** Collects one victim if no more than `reserveBlocks + extraBlocks - 1` blocks are free and there is a gain. */
  collectIdle(extraBlocks: number): boolean {
    if (this.freeCount >= this.shared.reserveBlocks + extraBlocks) return false;
    for (let lane = 0; lane < this.open.length; lane++) {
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
    const used = this.shared.nand.writePointOf(block);
    const lane = this.open.indexOf(NONE);
    this.freeCount--;
    this.validPages += this.valid.perBlock[block];
    if (used < this.pagesPerBlock && lane !== NONE) this.openBlock(lane, block, used);
    else this.victims.add(block, 0);
  }

  openBlocks(): number[] {
    return [...this.open].filter((block) => block !== NONE);
  }

  fullBlocks(): number[] {
    return this.victims.list();
  }

  private makeRoom(lane: number): void {
    for (let turn = lane; this.open[lane] === NONE; turn++) {
      if (this.freeCount > this.shared.reserveBlocks) this.openFreeBlock(lane);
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
      const stuck = this.open[wantedLane] === NONE && this.freeCount === 0;
      const lane = stuck ? this.open.findIndex((block) => block !== NONE) : wantedLane;
      if (this.open[lane] === NONE) this.openFreeBlock(lane);
      const count = Math.min(end - from, (this.open[lane] + 1) * this.pagesPerBlock - this.next[lane]);
      this.copyRun(from, count, this.open[lane], this.next[lane]);
      this.advance(lane, count);
      from += count;
    }
  }

  private copyRun(from: number, count: number, block: number, page: number): void {
    this.shared.nand.copyPages(this.survivors, from, from + count, page);
    this.valid.addRun(block, page, count);
    this.shared.map.moved(page, count);
  }

  /** Static wear levelling: the worn block rests under the cold data, and the cold block is returned for use. */
  private swapIn(cold: number, worn: number): number {
    const { nand, lanes, counts, explain } = this.shared;
    if (this.valid.perBlock[cold] === 0) return worn;
    this.victims.remove(cold);
    const count = this.valid.takeAll(cold, this.survivors);
    explain?.(`Level wear: move the ${count} valid page(s) of block ${cold} into worn block ${worn}, then erase it.`);
    this.copyRun(0, count, worn, worn * this.pagesPerBlock);
    lanes[worn] = lanes[cold];
    this.victims.add(worn, lanes[worn]);
    counts.wearMoves++;
    counts.wearCopies += count;
    nand.erase(cold);
    return cold;
  }

  private openFreeBlock(lane: number): void {
    this.freeCount--;
    this.openBlock(lane, this.free.take(), 0);
  }

  private openBlock(lane: number, block: number, used: number): void {
    this.open[lane] = block;
    this.next[lane] = block * this.pagesPerBlock + used;
    this.shared.lanes[block] = lane;
    this.shared.placement.opened?.(block);
  }

  private advance(lane: number, pages: number): void {
    const block = this.open[lane];
    this.next[lane] += pages;
    if (this.next[lane] < (block + 1) * this.pagesPerBlock) return;
    this.victims.add(block, lane);
    this.open[lane] = NONE;
  }
}
