/** A run of reads. */
export class Run {
  startBytes = Number.NaN;
  endBytes = Number.NaN;
  reads = 0;
  /** For the policy's own use. */
  mark = 0;

  get bytes(): number {
    return this.endBytes - this.startBytes;
  }

  restart(startBytes: number, endBytes: number): this {
    this.startBytes = startBytes;
    this.endBytes = endBytes;
    this.reads = 1;
    return this;
  }

  extend(endBytes: number): this {
    this.endBytes = endBytes;
    this.reads++;
    return this;
  }
}

export interface RunFinder {
  /** The run that the read belongs to. It has `reads` of 1 if the read began it. */
  observe(startBytes: number, endBytes: number): Run;
}

/** `table: none`: a read extends only the one before it. */
export class PreviousRead implements RunFinder {
  private readonly run = new Run();

  observe(startBytes: number, endBytes: number): Run {
    return this.run.endBytes === startBytes ? this.run.extend(endBytes) : this.run.restart(startBytes, endBytes);
  }
}

/** The thesis's "thread table". Lone reads have a level of their own, so that they cannot push out the runs. */
export class StreamTable implements RunFinder {
  /** Most recently updated first. */
  readonly continuous: Run[];
  private readonly random: Run[];

  /** @param slackBytes how far past a run's end a read may start and still extend it; the thesis allows none */
  constructor(
    entries: number,
    private readonly slackBytes: number = 0,
  ) {
    this.continuous = Array.from({ length: Math.ceil(entries / 2) }, () => new Run());
    this.random = Array.from({ length: Math.floor(entries / 2) }, () => new Run());
  }

  observe(startBytes: number, endBytes: number): Run {
    const { continuous, random } = this;
    const running = this.endingAt(continuous, startBytes);
    if (running >= 0) return toFront(continuous, running).extend(endBytes);
    const lone = this.endingAt(random, startBytes);
    if (lone < 0) return toFront(random, random.length - 1).restart(startBytes, endBytes);
    // It changes places with the oldest run, which is forgotten and goes to the back.
    const last = continuous.length - 1;
    const promoted = random[lone];
    for (let at = lone + 1; at < random.length; at++) random[at - 1] = random[at];
    random[random.length - 1] = continuous[last].restart(Number.NaN, Number.NaN);
    continuous[last] = promoted;
    return toFront(continuous, last).extend(endBytes);
  }

  private endingAt(runs: readonly Run[], startBytes: number): number {
    for (let index = 0; index < runs.length; index++) {
      const gapBytes = startBytes - runs[index].endBytes;
      if (gapBytes >= 0 && gapBytes <= this.slackBytes) return index;
    }
    return -1;
  }
}

export function toFront<Item>(items: Item[], index: number): Item {
  const item = items[index];
  for (let at = index; at > 0; at--) items[at] = items[at - 1];
  items[0] = item;
  return item;
}
