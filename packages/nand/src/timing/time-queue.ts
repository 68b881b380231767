import { TimeHeap } from './time-heap.js';

const RING = 128;
const MASK = RING - 1;

/**
 * Integers by time, and by their serial numbers among equal times. A few are kept sorted in a ring, which costs one
 * unpredictable branch where a heap costs several. The heap takes over when there are more.
 */
export class TimeQueue {
  /** Infinity when empty. */
  firstNs = Number.POSITIVE_INFINITY;
  private readonly times = new Float64Array(RING);
  private readonly serials = new Float64Array(RING);
  private readonly items = new Int32Array(RING);
  private readonly overflow = new TimeHeap();
  private pushedNs = Number.NaN;
  private pushedSerial = Number.NaN;
  private lastSerial = Number.NaN;
  private head = 0;
  private size = 0;
  private overflowed = 0;

  constructor() {
    this.lastSerial = 0;
  }

  /**
   * Work takes its number when it is asked for. When its end becomes known differs from clock to clock, and must not
   * decide a tie: an observer would change the figures.
   */
  nextSerial(): number {
    return ++this.lastSerial;
  }

  /** So small that V8 always inlines it, and the numbers need not be boxed. */
  push(timeNs: number, serial: number, item: number): void {
    this.pushedNs = timeNs;
    this.pushedSerial = serial;
    this.insert(item);
  }

  pop(): number {
    return this.overflowed > 0 ? this.popEither() : this.popRing();
  }

  private readonly insert = (item: number): void => {
    const timeNs = this.pushedNs;
    const serial = this.pushedSerial;
    if (timeNs < this.firstNs) this.firstNs = timeNs;
    // While the heap holds any, it takes all, so that the ring drains.
    if (this.size === RING || this.overflowed > 0) {
      this.overflowed++;
      this.overflow.push(timeNs, serial, item);
      return;
    }
    const { times, serials, items, head } = this;
    let at = head + this.size++;
    for (; at > head; at--) {
      const before = (at - 1) & MASK;
      if (times[before] < timeNs || (times[before] === timeNs && serials[before] < serial)) break;
      times[at & MASK] = times[before];
      serials[at & MASK] = serials[before];
      items[at & MASK] = items[before];
    }
    times[at & MASK] = timeNs;
    serials[at & MASK] = serial;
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
    const ringNs = this.ringFirstNs();
    const fromRing =
      ringNs < overflow.firstNs || (ringNs === overflow.firstNs && this.serials[this.head] < overflow.firstSerial);
    const item = fromRing ? this.popRing() : overflow.pop();
    if (!fromRing) this.overflowed--;
    this.firstNs = Math.min(this.ringFirstNs(), overflow.firstNs);
    return item;
  }

  private ringFirstNs(): number {
    return this.size > 0 ? this.times[this.head] : Number.POSITIVE_INFINITY;
  }
}
