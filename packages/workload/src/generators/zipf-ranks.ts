import type { Random } from '../random.js';

/**
 * Draws ranks 1 to n with chances in proportion to rank^-exponent, exactly and with no table, by rejection-inversion
 * (Hörmann and Derflinger, 1996): invert the area under x^-exponent, and keep the part of each bar that is its due.
 */
export class ZipfRanks {
  private readonly lowestArea: number;
  private readonly highestArea: number;

  constructor(
    private readonly ranks: number,
    private readonly exponent: number,
  ) {
    this.lowestArea = this.area(1.5) - 1;
    this.highestArea = this.area(ranks + 0.5);
  }

  draw(random: Random): number {
    for (;;) {
      const area = this.lowestArea + random.fraction() * (this.highestArea - this.lowestArea);
      const rank = Math.min(this.ranks, Math.max(1, Math.round(this.inverse(area))));
      if (rank === 1 || area >= this.area(rank + 0.5) - rank ** -this.exponent) return rank;
    }
  }

  /** The integral from 1 to x. expm1 and log1p keep it accurate for exponents near 1. */
  private area(x: number): number {
    const power = 1 - this.exponent;
    return power === 0 ? Math.log(x) : Math.expm1(power * Math.log(x)) / power;
  }

  private inverse(area: number): number {
    const power = 1 - this.exponent;
    return Math.exp(power === 0 ? area : Math.log1p(Math.max(-1, power * area)) / power);
  }
}
