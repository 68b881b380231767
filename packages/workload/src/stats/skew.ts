import { hashOf, KeyIndex } from '../key-index.js';

const MAX_PAGES = 2 ** 19;

/** The share of all page accesses that went to the hottest part of the pages touched. */
export interface Skew {
  top1Percent: number;
  top10Percent: number;
  top20Percent: number;
  /** Whether the figures come from a sample of the pages. */
  sampled: boolean;
}

/** Counts accesses per page. Past MAX_PAGES it keeps those with a low hash, so memory stays the same. */
export class SkewMeter {
  private pages = new KeyIndex();
  private readonly counts = new Float64Array(MAX_PAGES);
  private halvings = 0;
  private accesses = 0;

  add(volume: number, firstPage: number, endPage: number): void {
    this.accesses += endPage - firstPage;
    for (let page = firstPage; page < endPage; page++) {
      if (!this.isSampled(volume, page)) continue;
      this.counts[this.pages.add(volume, page)]++;
      while (this.pages.size === MAX_PAGES - 1) this.halve();
    }
  }

  result(): Skew | null {
    const { size } = this.pages;
    if (size === 0) return null;
    const counts = this.counts.slice(0, size).sort();
    // The many cold pages sample well where the few hottest do not, so the hot share is what the cold leave.
    const top = (share: number): number => {
      const cold = size * (1 - share);
      const whole = Math.floor(cold);
      const accesses = counts.subarray(0, whole).reduce((sum, count) => sum + count, (cold - whole) * counts[whole]);
      return Math.max(share, 1 - (accesses * 2 ** this.halvings) / this.accesses);
    };
    return { top1Percent: top(0.01), top10Percent: top(0.1), top20Percent: top(0.2), sampled: this.halvings > 0 };
  }

  private isSampled(volume: number, page: number): boolean {
    return this.halvings === 0 || Math.clz32(hashOf(~volume, page)) >= this.halvings;
  }

  private halve(): void {
    const { keys, volumes, size } = this.pages;
    this.halvings++;
    this.pages = new KeyIndex();
    for (let index = 0; index < size; index++) {
      if (this.isSampled(volumes[index], keys[index]))
        this.counts[this.pages.add(volumes[index], keys[index])] = this.counts[index];
    }
    this.counts.fill(0, this.pages.size);
  }
}
