const SIZE_CLASSES = 8;
const LENGTH_CLASSES = 8;
/** Counts are halved here, so that the odds follow a workload that changes. */
const MEMORY = 256;

const log2 = (value: number): number => 31 - Math.clz32(value);

/** Learns how often a run goes on, by its number of reads and the size of its latest. */
export class Odds {
  private readonly seen = new Float64Array(SIZE_CLASSES * LENGTH_CLASSES);
  private readonly continued = new Float64Array(SIZE_CLASSES * LENGTH_CLASSES);

  /** Counts a run that has come this far. Returns its class. */
  arrive(reads: number, readBytes: number): number {
    const { seen, continued } = this;
    const length = Math.min(LENGTH_CLASSES - 1, log2(2 * reads - 1));
    const kind = length * SIZE_CLASSES + Math.min(SIZE_CLASSES - 1, log2(Math.max(1, readBytes / 4096)));
    if (++seen[kind] > MEMORY) {
      seen[kind] /= 2;
      continued[kind] /= 2;
    }
    return kind;
  }

  /** How many more reads a run will make, with at least that chance. Length class n ends at 2^n reads. */
  furtherReads(kind: number, reads: number, leastChance: number): number {
    let further = 0;
    let allowance = Math.log(leastChance);
    let logChance = Number.NEGATIVE_INFINITY;
    for (let next = kind; ; next += SIZE_CLASSES) {
      // A class that no run has reached yet is taken to be like the one before.
      if (this.seen[next] > 0) logChance = Math.log(Math.min(this.continued[next] / this.seen[next], 1 - 1 / MEMORY));
      const isLast = next + SIZE_CLASSES >= this.seen.length;
      const inClass = (1 << Math.floor(next / SIZE_CLASSES)) + 1 - reads - further;
      const likely = Math.floor(allowance / logChance);
      if (isLast || likely < inClass) return further + likely;
      further += inClass;
      allowance -= inClass * logChance;
    }
  }

  wentOn(kind: number): void {
    this.continued[kind]++;
  }
}
