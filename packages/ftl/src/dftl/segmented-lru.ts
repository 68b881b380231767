import { LinkedLists } from '../blocks/linked-lists.js';

const PROBATION = 0;
const PROTECTED = 1;

/** The order of a cache's slots. A hit protects a slot, and up to half of them are protected. */
export class SegmentedLru {
  private readonly segments: LinkedLists;
  private readonly isProtected: Uint8Array;
  private protectedCount = 0;

  constructor(private readonly slots: number) {
    this.segments = new LinkedLists(2, slots);
    this.isProtected = new Uint8Array(slots);
  }

  admit(slot: number): void {
    this.segments.append(PROBATION, slot);
  }

  hit(slot: number): void {
    this.segments.moveToEnd(PROTECTED, slot);
    if (this.isProtected[slot]) return;
    this.isProtected[slot] = 1;
    if (++this.protectedCount <= this.slots / 2) return;
    const demoted = this.segments.first(PROTECTED);
    this.segments.moveToEnd(PROBATION, demoted);
    this.isProtected[demoted] = 0;
    this.protectedCount--;
  }

  /** Only for a full cache, where some slot is always on probation. */
  evict(): number {
    const slot = this.segments.first(PROBATION);
    this.segments.remove(slot);
    return slot;
  }
}
