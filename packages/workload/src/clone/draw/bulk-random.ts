import type { Random } from '../../random.js';

const RANGE = 2 ** 30;

/** A probability as a small integer, which V8 passes without allocating. */
export const oddsOf = (probability: number): number => Math.round(Math.min(1, probability) * RANGE) | 0;

/**
 * Random 30-bit integers, made in bulk and seeded from a `Random`. A clone draws a dozen for each run. Stored profiles
 * must keep their clones, so this sequence must never change.
 */
export class BulkRandom {
  private readonly buffer = new Int32Array(256);
  private left = 0;
  private readonly state = new Int32Array(4);

  constructor(random: Random) {
    random.fill(this.state);
  }

  /** 30 random bits. */
  next(): number {
    if (this.left === 0) this.refill();
    return this.buffer[--this.left];
  }

  fraction(): number {
    return this.next() / RANGE;
  }

  /** @param odds from `oddsOf` */
  chance(odds: number): boolean {
    return this.next() < odds;
  }

  /** For counts below 2^31. */
  below(count: number): number {
    return ((this.next() / RANGE) * count) | 0;
  }

  /** An index, with a chance in proportion to its weight. The weights are whole numbers. */
  weighted(weights: Float64Array, total: number): number {
    let index = 0;
    for (let rest = this.fraction() * total; rest >= weights[index]; index++) rest -= weights[index];
    return index;
  }

  /** Up or down, so that the mean is kept. */
  round(amount: number): number {
    return Math.floor(amount + this.next() / RANGE);
  }

  /** Chris Doty-Humphrey's sfc32. */
  private refill(): void {
    const { buffer, state } = this;
    let a = state[0];
    let b = state[1];
    let c = state[2];
    let counter = state[3];
    for (let at = 0; at < buffer.length; at++) {
      const bits = (a + b + counter) | 0;
      counter = (counter + 1) | 0;
      a = b ^ (b >>> 9);
      b = (c + (c << 3)) | 0;
      c = (((c << 21) | (c >>> 11)) + bits) | 0;
      buffer[at] = bits >>> 2;
    }
    state[0] = a;
    state[1] = b;
    state[2] = c;
    state[3] = counter;
    this.left = buffer.length;
  }
}

/** About normal, with deviation 256 and short tails, from the low 18 bits of a random number. */
export const normalOf = (bits: number): number => (((bits & 511) + ((bits >> 9) & 511) - 511) * 314 + 128) >> 8;
