/** Counts whole numbers by the power of two at or below each. */
export class ByPowers {
  private readonly counts = new Float64Array(55);

  add(value: number): void {
    this.counts[value < 2 ** 32 ? 32 - Math.clz32(value) : 64 - Math.clz32(value / 2 ** 32)]++;
  }

  /** The classes that are not empty. Each runs from `from` to just below twice that. */
  classes(): { from: number; count: number }[] {
    const all = Array.from(this.counts, (count, index) => ({ from: Math.floor(2 ** (index - 1)), count }));
    return all.filter(({ count }) => count > 0);
  }
}
