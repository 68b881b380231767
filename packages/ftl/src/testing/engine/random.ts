import { randomFor } from '../../random.js';
import type { Fail } from './case.js';

/** The fuzzer's random choices. */
export class Random {
  readonly fraction: () => number;

  constructor(seed: number, purpose: string) {
    this.fraction = randomFor(seed, `fuzz/${purpose}`);
  }

  /** Both ends are included. */
  int(least: number, most: number): number {
    return least + Math.floor(this.fraction() * (Math.max(least, most) - least + 1));
  }

  /** Up to `most`, with each order of magnitude as likely as another. */
  spread(most: number): number {
    return Math.floor((Math.max(1, most) + 1) ** this.fraction());
  }

  oneIn(count: number): boolean {
    return this.fraction() * count < 1;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.int(0, items.length - 1)];
  }
}

/** In half of all failures, more blocks go bad while the FTL is still dealing with the first. */
export function drawBurst(random: Random, pagesPerBlock: number): Pick<Fail, 'more' | 'gap'> {
  if (random.oneIn(2)) return {};
  const gap = random.pick([0, 0, 1, 1, 2, random.int(0, pagesPerBlock)]);
  return { more: random.pick([1, 1, 1, 2, 3]), ...(gap > 0 && { gap }) };
}
