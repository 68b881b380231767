const STRATA = 128;
/** The depth of the oldest page. */
export const DEEPEST = 1024;

/**
 * A coarse LRU stack: how many pages were last touched in each stretch of stamps. An age counts runs, whatever their
 * length. A depth counts pages.
 */
export class Depths {
  /** A stratum holds 2 to this power of stamps. */
  private shift = 0;
  private readonly counts = new Int32Array(STRATA);
  /** The share of all pages that lie in this stratum and later ones, when it was last worked out. */
  private readonly shares = new Int32Array(STRATA + 1);
  /** Likewise, all the pages. */
  pages = 0;
  private changed = 0;

  add(stamp: number, pages: number): void {
    if (stamp >> this.shift >= STRATA) this.halve();
    this.counts[stamp >> this.shift] += pages;
    this.changed += pages;
    if (this.changed > Math.max(this.pages >> 6, Math.min(64, this.pages >> 2))) this.refresh();
  }

  remove(stamp: number, pages: number): void {
    this.counts[stamp >> this.shift] -= pages;
  }

  /** The share of all pages that are newer, from 0 to `DEEPEST`. */
  depthOf(stamp: number): number {
    const stratum = stamp >> this.shift;
    return (this.shares[stratum] + this.shares[stratum + 1]) >> 1;
  }

  /** @param bits random bits, which choose among the stratum's stamps */
  stampAt(depth: number, bits: number): number {
    const { shares, shift } = this;
    let stratum = 0;
    // A binary search with no branch to guess wrong.
    for (let step = STRATA / 2; step > 0; step >>= 1) stratum += step & ((depth - shares[stratum + step]) >> 31);
    return (stratum << shift) + (bits & ((1 << shift) - 1));
  }

  private halve(): void {
    const { counts } = this;
    for (let at = 0; at < STRATA; at++) counts[at] = 2 * at < STRATA ? counts[2 * at] + counts[2 * at + 1] : 0;
    this.shift++;
    this.refresh();
  }

  private refresh(): void {
    const { counts, shares } = this;
    let total = 0;
    for (let at = STRATA - 1; at >= 0; at--) shares[at] = total += counts[at];
    const share = DEEPEST / Math.max(1, total);
    for (let at = 0; at < STRATA; at++) shares[at] = (shares[at] * share + 0.5) | 0;
    this.pages = total;
    this.changed = 0;
  }
}
