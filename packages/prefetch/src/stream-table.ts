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
    const [promoted] = random.splice(lone, 1);
    continuous.unshift(promoted);
    random.push((continuous.pop() as Run).restart(Number.NaN, Number.NaN));
    return promoted.extend(endBytes);
  }

  private endingAt(runs: readonly Run[], startBytes: number): number {
    for (let index = 0; index < runs.length; index++) {
      const gapBytes = startBytes - runs[index].endBytes;
      if (gapBytes >= 0 && gapBytes <= this.slackBytes) return index;
    }
    return -1;
  }
}

function toFront(runs: Run[], index: number): Run {
  const run = runs[index];
  for (let at = index; at > 0; at--) runs[at] = runs[at - 1];
  runs[0] = run;
  return run;
}
