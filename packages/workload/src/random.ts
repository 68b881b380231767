import { sha256 } from '@noble/hashes/sha2';
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils';
import seedrandom from 'seedrandom';

export type Seed = number | string;

/**
 * The seeded random source. Give each consumer its own, as in `new Random(seed, 'think time')`: the seed is hashed with the
 * name, so no two streams are related.
 */
export class Random {
  private readonly source: seedrandom.PRNG;

  constructor(seed: Seed, consumer: string) {
    this.source = seedrandom.xor4096(bytesToHex(sha256(utf8ToBytes(`${seed}/workload/${consumer}`))));
  }

  /** In [0, 1), with 53 random bits. */
  fraction(): number {
    return this.source.double();
  }

  chance(probability: number): boolean {
    return this.source.quick() < probability;
  }

  /** A whole number from 0 to `count - 1`. 32 bits are twice as fast, and even enough for small counts. */
  below(count: number): number {
    return Math.floor((count <= 2 ** 20 ? this.source.quick() : this.source.double()) * count);
  }

  /** An index, with a chance in proportion to its weight. */
  weighted(weights: readonly number[], total: number): number {
    let rest = this.source.quick() * total;
    let chosen = 0;
    for (let index = 0; index < weights.length && rest >= 0; index++) {
      if (weights[index] > 0) chosen = index;
      rest -= weights[index];
    }
    return chosen;
  }

  /** 32 random bits in each. */
  fill(words: Int32Array): void {
    for (let index = 0; index < words.length; index++) words[index] = this.source.int32();
  }

  shuffle(items: number[]): number[] {
    for (let last = items.length - 1; last > 0; last--) {
      const other = this.below(last + 1);
      [items[last], items[other]] = [items[other], items[last]];
    }
    return items;
  }
}

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
