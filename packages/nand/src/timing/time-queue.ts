import { TimeHeap } from './time-heap.js';

const RING = 128;
const MASK = RING - 1;

/**
 * Integers by time, first in first out among equal times. A few are kept sorted in a ring, which costs one
 * unpredictable branch where a heap costs several. The heap takes over when there are more.
 */
export class TimeQueue {
  /** Infinity when empty. */
  firstNs = Number.POSITIVE_INFINITY;
  private readonly times = new Float64Array(RING);
  private readonly items = new Int32Array(RING);
  private readonly overflow = new TimeHeap();
  private pushedNs = Number.NaN;
  private head = 0;
  private size = 0;
  private overflowed = 0;

  /** So small that V8 always inlines it, and the time need not be boxed. */
  push(timeNs: number, item: number): void {
    this.pushedNs = timeNs;
    this.insert(item);
  }

  pop(): number {
    return this.overflowed > 0 ? this.popEither() : this.popRing();
  }

  private readonly insert = (item: number): void => {
    const timeNs = this.pushedNs;
    if (timeNs < this.firstNs) this.firstNs = timeNs;
    // While the heap holds any, it takes all, so that everything in the ring came earlier.
    if (this.size === RING || this.overflowed > 0) {
      this.overflowed++;
      this.overflow.push(timeNs, item);
      return;
    }
    const { times, items, head } = this;
    let at = head + this.size++;
    for (; at > head && times[(at - 1) & MASK] > timeNs; at--) {
      times[at & MASK] = times[(at - 1) & MASK];
      items[at & MASK] = items[(at - 1) & MASK];
    }
    times[at & MASK] = timeNs;
    items[at & MASK] = item;
  };

  private popRing(): number {
    const item = this.items[this.head];
    this.head = (this.head + 1) & MASK;
    this.size--;
    this.firstNs = this.ringFirstNs();
    return item;
  }

  private popEither(): number {
    const { overflow } = this;
    const fromRing = this.ringFirstNs() <= overflow.firstNs;
    const item = fromRing ? this.popRing() : overflow.pop();
    if (!fromRing) this.overflowed--;
    this.firstNs = Math.min(this.ringFirstNs(), overflow.firstNs);
    return item;
  }

  private ringFirstNs(): number {
    return this.size > 0 ? this.times[this.head] : Number.POSITIVE_INFINITY;
  }
}
