// Several traces of one format as one, in order of time. Without times, they follow one another.
import { WorkloadError } from '../errors.js';
import type { Collector } from './collector.js';
import type { TraceSource } from './source.js';

/** The next request of one trace. */
class Cursor {
  index = -1;
  private readonly steps: Iterator<number>;
  private ended = false;

  constructor(
    readonly part: Collector,
    source: TraceSource,
  ) {
    this.steps = source.read(part, false)[Symbol.iterator]();
  }

  /** False at the end. */
  advance(): boolean {
    const { batch } = this.part;
    for (this.index++; this.index >= batch.size; ) {
      if (this.ended) return false;
      batch.size = this.index = 0;
      this.ended = this.steps.next().done === true;
    }
    return true;
  }

  /** In nanoseconds from a whole second of the files' own clock. */
  timeSince(seconds: number): number {
    const { origin, batch } = this.part;
    return (origin.seconds - seconds) * 1e9 + origin.nanoseconds + batch.timeNs[this.index];
  }

  moveTo(whole: Collector): void {
    const { origin, batch, volumeNames } = this.part;
    const { index } = this;
    const volume = whole.volumeNamed(volumeNames.get(batch.volume[index]) ?? '0', batch.volume[index]);
    whole.stamp(origin.seconds, origin.nanoseconds + batch.timeNs[index]);
    whole.add(
      batch.op[index],
      batch.offsetBytes[index],
      batch.lengthBytes[index],
      volume,
      batch.stream[index],
      batch.run[index],
    );
  }

  close(): void {
    this.steps.return?.();
  }
}

export function merged(name: string, sources: readonly TraceSource[]): TraceSource {
  const [first] = sources;
  const odd = sources.find(({ format, hasTimes }) => format !== first.format || hasTimes !== first.hasTimes);
  if (odd) {
    const kindOf = (each: TraceSource): string =>
      `${each.name} is ${each.format}${each.hasTimes ? '' : ' without times'}`;
    throw new WorkloadError(`${kindOf(first)}, but ${kindOf(odd)}; choose \`members\` of one kind`);
  }
  if (first.recording)
    throw new WorkloadError(
      `${name}: has ${sources.length} strace logs, which cannot be merged; choose one with \`members\``,
    );
  const order = first.hasTimes ? 'merged by time' : 'read one after another';
  return {
    ...first,
    name,
    hasVolumes: sources.some(({ hasVolumes }) => hasVolumes),
    notes: [
      `${sources.length} members were ${order}. Volumes of the same name, or of none, share their addresses.`,
      ...new Set(sources.flatMap(({ notes }) => notes)),
    ],
    *read(whole) {
      const cursors = sources.map((source) => new Cursor(whole.partNamed(source.name, source.timesFromZero), source));
      try {
        const going = cursors.filter((cursor) => cursor.advance());
        const seconds = going[0]?.part.origin.seconds;
        while (going.length > 0) {
          const next = going.reduce((best, each) => (each.timeSince(seconds) < best.timeSince(seconds) ? each : best));
          next.moveTo(whole);
          if (!next.advance()) going.splice(going.indexOf(next), 1);
          if (whole.isFull) yield Number.NaN;
        }
      } finally {
        for (const cursor of cursors) cursor.close();
      }
    },
  };
}
