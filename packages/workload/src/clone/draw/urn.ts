// A clone draws without replacement, so that its totals are the source's, and only their order is left to chance.
import { sum } from '../../random.js';
import type { BulkRandom } from './bulk-random.js';

/** Draws indexes as often as their counts say, and is then filled again. It deals a fair hand at a time, for speed. */
export class Urn {
  private left = 0;
  private readonly total: number;
  private readonly indexes: number[];
  /** What is not yet dealt, by place in `indexes`. */
  private readonly undealt: Float64Array;
  private readonly hand: Uint16Array;
  private inHand = 0;
  /** The index, if there is only one; else -1. */
  private readonly only: number;

  constructor(
    private readonly counts: readonly number[],
    private readonly random: BulkRandom,
  ) {
    this.indexes = [...counts.keys()].filter((index) => counts[index] > 0);
    this.only = this.indexes.length === 1 ? this.indexes[0] : -1;
    this.undealt = new Float64Array(this.indexes.length);
    this.total = sum(counts);
    this.hand = new Uint16Array(Math.min(this.total, 16 * this.indexes.length + 32));
  }

  draw(): number {
    if (this.only >= 0) return this.only;
    if (this.inHand === 0) this.deal();
    const { hand } = this;
    const at = this.random.below(this.inHand);
    const index = hand[at];
    hand[at] = hand[--this.inHand];
    return index;
  }

  private fill(): void {
    const { indexes, undealt, counts } = this;
    for (let place = 0; place < indexes.length; place++) undealt[place] = counts[indexes[place]];
    this.left = this.total;
  }

  /** Takes every n-th of what is left. */
  private deal(): void {
    if (this.left === 0) this.fill();
    const { undealt, indexes, hand, left } = this;
    const size = Math.min(left, hand.length);
    this.left -= size;
    const step = left / size;
    const first = this.random.fraction() * step;
    for (let place = 0, passed = 0; place < undealt.length; place++) {
      passed += undealt[place];
      for (; this.inHand < size && first + this.inHand * step < passed; undealt[place]--)
        hand[this.inHand++] = indexes[place];
    }
  }
}

/** Draws symbols as often as their counts say, in about as many streaks as are given. */
export class Streaks {
  left = 0;
  private readonly counts: Float64Array;
  /** Those that are yet to start, by symbol and in all. */
  private readonly streaks: Float64Array;
  private allStreaks = 0;
  private symbol = -1;

  constructor(
    private readonly allCounts: readonly number[],
    private readonly usualStreaks: readonly number[],
    private readonly random: BulkRandom,
  ) {
    this.counts = new Float64Array(allCounts.length);
    this.streaks = new Float64Array(allCounts.length);
  }

  /** Makes the full counts `left`. */
  start(): void {
    const { counts, streaks } = this;
    this.left = this.allStreaks = 0;
    this.symbol = -1;
    for (let symbol = 0; symbol < counts.length; symbol++) {
      counts[symbol] = this.allCounts[symbol];
      streaks[symbol] = Math.min(counts[symbol], Math.max(1, this.random.round(this.usualStreaks[symbol] ?? 0)));
      this.left += counts[symbol];
      this.allStreaks += streaks[symbol];
    }
  }

  /** Only while some are `left`. */
  draw(): number {
    const { counts, streaks, symbol } = this;
    // Each place between two of a symbol's remaining draws is as likely to end a streak.
    if (symbol < 0 || counts[symbol] === 0 || this.random.fraction() * counts[symbol] < streaks[symbol]) this.change();
    counts[this.symbol]--;
    this.left--;
    return this.symbol;
  }

  /** To another symbol, if one has a streak left. */
  private change(): void {
    const { streaks, symbol } = this;
    const own = symbol < 0 ? 0 : streaks[symbol];
    if (this.allStreaks > own) {
      if (own > 0) streaks[symbol] = 0;
      this.symbol = this.random.weighted(streaks, this.allStreaks - own);
      if (own > 0) streaks[symbol] = own;
    }
    streaks[this.symbol]--;
    this.allStreaks--;
  }
}
