import { scramble } from '../bits.js';
import type { Random } from '../random.js';

const ROUNDS = 6;

/** A seeded permutation of 0 to n - 1 with no table: a Feistel network, applied until the value is in range. */
export class Permutation {
  private readonly half: number;
  private readonly keys: Int32Array;

  constructor(
    private readonly count: number,
    random: Random,
  ) {
    this.half = 2 ** Math.ceil(Math.log2(count) / 2);
    this.keys = Int32Array.from({ length: ROUNDS }, () => random.below(2 ** 32));
  }

  at(index: number): number {
    const { half, keys } = this;
    let value = index;
    do {
      let high = Math.floor(value / half) | 0;
      let low = (value - high * half) | 0;
      for (let round = 0; round < ROUNDS; round++) {
        const mixed = (high ^ scramble(low ^ keys[round])) & (half - 1);
        high = low;
        low = mixed;
      }
      value = high * half + low;
    } while (value >= this.count);
    return value;
  }
}
