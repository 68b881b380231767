const FIELDS = 3;
const [OFFSET, LENGTH, COUNT] = [0, 1, 2];

type Extent = [offsetBytes: number, lengthBytes: number];

/** The writes that a job has yet to read back. A row of like writes takes one entry. */
export class WriteLog {
  writes = 0;
  private entries = new Float64Array(16 * FIELDS);
  private used = 0;
  private isAscending = true;

  /** @param keepsOrder with a random map no block is written twice, and fio reads in the order of the writes */
  constructor(private readonly keepsOrder: boolean) {}

  add(offsetBytes: number, lengthBytes: number): void {
    const { entries, used } = this;
    const last = used - FIELDS;
    const endBytes = used > 0 ? entries[last + OFFSET] + entries[last + LENGTH] * entries[last + COUNT] : 0;
    this.writes++;
    if (used > 0 && offsetBytes === endBytes && lengthBytes === entries[last + LENGTH]) {
      entries[last + COUNT]++;
      return;
    }
    if (offsetBytes < endBytes) this.isAscending = false;
    if (used === entries.length) {
      this.entries = new Float64Array(2 * used);
      this.entries.set(entries);
    }
    this.entries.set([offsetBytes, lengthBytes, 1], used);
    this.used += FIELDS;
  }

  /** Empties the log. */
  *drain(): Generator<Extent> {
    yield* this.keepsOrder || this.isAscending ? this.inOrder() : this.survivors();
    this.writes = this.used = 0;
    this.isAscending = true;
  }

  private *inOrder(): Generator<Extent> {
    const { entries } = this;
    for (let at = 0; at < this.used; at += FIELDS) {
      const lengthBytes = entries[at + LENGTH];
      for (let index = 0; index < entries[at + COUNT]; index++)
        yield [entries[at + OFFSET] + index * lengthBytes, lengthBytes];
    }
  }

  /** By offset, the writes that no later one overlaps. */
  private *survivors(): Generator<Extent> {
    const [starts, ends] = [new Float64Array(this.writes), new Float64Array(this.writes)];
    let count = 0;
    for (const [offsetBytes, lengthBytes] of this.inOrder()) {
      starts[count] = offsetBytes;
      ends[count++] = offsetBytes + lengthBytes;
    }
    const order = Uint32Array.from(starts.keys()).sort((a, b) => starts[a] - starts[b] || b - a);
    const isOverwritten = new Uint8Array(count);
    let overlapping: number[] = [];
    for (const write of order) {
      overlapping = overlapping.filter((other) => ends[other] > starts[write]);
      for (const other of overlapping) isOverwritten[Math.min(other, write)] = 1;
      // One that a later write covers can overwrite nothing that the later one does not.
      if (!overlapping.some((other) => other > write && ends[other] >= ends[write])) overlapping.push(write);
    }
    for (const write of order) if (!isOverwritten[write]) yield [starts[write], ends[write] - starts[write]];
  }
}
