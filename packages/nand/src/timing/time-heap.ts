/** A binary heap of integers by time, and by their serial numbers among equal times. It allocates only to grow. */
export class TimeHeap {
  private size = 0;
  /** Time, then serial number, then item, for each entry: one array keeps an entry in one cache line. */
  private entries = new Float64Array(3 * 16).fill(Number.POSITIVE_INFINITY);

  /** Infinity when empty. */
  get firstNs(): number {
    return this.entries[0];
  }

  get firstSerial(): number {
    return this.entries[1];
  }

  push(timeNs: number, serial: number, item: number): void {
    if (3 * (this.size + 2) > this.entries.length) this.grow();
    const { entries } = this;
    let at = this.size++;
    while (at > 0) {
      const parent = (at - 1) >> 1;
      if (entries[3 * parent] < timeNs || (entries[3 * parent] === timeNs && entries[3 * parent + 1] < serial)) break;
      entries[3 * at] = entries[3 * parent];
      entries[3 * at + 1] = entries[3 * parent + 1];
      entries[3 * at + 2] = entries[3 * parent + 2];
      at = parent;
    }
    entries[3 * at] = timeNs;
    entries[3 * at + 1] = serial;
    entries[3 * at + 2] = item;
  }

  pop(): number {
    const { entries } = this;
    const item = entries[2] | 0;
    const last = --this.size;
    let at = 0;
    for (let child = 1; child < last; child = 2 * at + 1) {
      if (child + 1 < last && this.before(child + 1, child)) child++;
      if (this.before(last, child)) break;
      this.move(child, at);
      at = child;
    }
    this.move(last, at);
    entries[3 * last] = Number.POSITIVE_INFINITY;
    return item;
  }

  private before(a: number, b: number): boolean {
    const { entries } = this;
    return (
      entries[3 * a] < entries[3 * b] || (entries[3 * a] === entries[3 * b] && entries[3 * a + 1] < entries[3 * b + 1])
    );
  }

  private move(from: number, to: number): void {
    const { entries } = this;
    entries[3 * to] = entries[3 * from];
    entries[3 * to + 1] = entries[3 * from + 1];
    entries[3 * to + 2] = entries[3 * from + 2];
  }

  private grow(): void {
    const entries = new Float64Array(2 * this.entries.length);
    entries.set(this.entries);
    this.entries = entries;
  }
}
