const SIZE_CLASSES = 8;
const LENGTH_CLASSES = 8;
/** Counts are halved here, so that the odds follow a workload that changes. */
const MEMORY = 256;
/** Every class starts as if this many runs had just ended in it, so that one lucky run proves nothing. */
const DOUBT = 1;

const log2 = (value: number): number => 31 - Math.clz32(value);

/** Learns how often a run goes on, by its number of reads and the size of its latest. */
export class Odds {
  private readonly seen = new Float64Array(SIZE_CLASSES * LENGTH_CLASSES);
  private readonly continued = new Float64Array(SIZE_CLASSES * LENGTH_CLASSES);

  classOf(reads: number, readBytes: number): number {
    const length = Math.min(LENGTH_CLASSES - 1, log2(2 * reads - 1));
    return length * SIZE_CLASSES + Math.min(SIZE_CLASSES - 1, log2(Math.max(1, readBytes / 4096)));
  }

  /** Counts a run that has reached the class, and returns the chance that it goes on. */
  arrive(kind: number): number {
    const { seen, continued } = this;
    const chance = continued[kind] / (seen[kind] + DOUBT);
    if (++seen[kind] > MEMORY) {
      seen[kind] /= 2;
      continued[kind] /= 2;
    }
    return Math.min(chance, 1 - 1 / MEMORY);
  }

  wentOn(kind: number): void {
    this.continued[kind]++;
  }
}
