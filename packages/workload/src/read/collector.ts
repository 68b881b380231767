import { type Warn, WorkloadError } from '../errors.js';
import { MAX_REQUEST_BYTES, NO_RUN, Op, RequestBatch } from '../request.js';
import { formatBytes } from '../units.js';
import { BadRow } from './fields.js';
import type { ReaderOptions } from './options.js';
import { Timeline } from './timeline.js';

const MAX_VOLUMES = 65_536;
/** The id of a volume that the user did not choose. */
const UNWANTED = -1;

/** Where a format puts its requests. It applies what all formats share: limits, volumes and times. */
export class Collector {
  readonly batch = new RequestBatch();
  /** Each volume's name, by its id. */
  readonly volumeNames = new Map<number, string>();
  private skipped = 0;
  private readonly ids = new Map<string, number>();
  private readonly timeline: Timeline;
  private firstSkipped = '';
  private requests = 0;
  private seconds = 0;
  private nanoseconds = 0;
  private readonly wanted: readonly string[] | undefined;
  private readonly mergesVolumes: boolean;
  private readonly parts: Collector[] = [];
  private readonly warnings = new Map<string, number>();

  constructor(
    private readonly name: string,
    { volumes, mergeVolumes = false }: Pick<ReaderOptions, 'volumes' | 'mergeVolumes'>,
    timesFromZero: boolean = false,
  ) {
    this.wanted = volumes?.map(String);
    this.mergesVolumes = mergeVolumes;
    this.timeline = new Timeline(timesFromZero);
  }

  get origin(): Timeline['origin'] {
    return this.timeline.origin;
  }

  get skippedLines(): number {
    return this.parts.reduce((sum, part) => sum + part.skippedLines, this.skipped);
  }

  /** A collector for one of several files, whose warnings are reported with this one's. */
  partNamed(name: string, timesFromZero: boolean | undefined): Collector {
    const part = new Collector(name, {}, timesFromZero);
    this.parts.push(part);
    return part;
  }

  /** One row may give a flush and a write. */
  get isFull(): boolean {
    return this.batch.size + 2 > this.batch.capacity;
  }

  /** A volume keeps its own number as its id where it can, so that a converted trace keeps it too. */
  volumeNamed(name: string, number: number = Number.NaN): number {
    let id = this.ids.get(name);
    if (id !== undefined) return id;
    if (this.ids.size === MAX_VOLUMES) throw new BadRow(`there are more volumes than the limit, ${MAX_VOLUMES}`);
    id = (number | 0) === number && number >= 0 && !this.volumeNames.has(number) ? number : this.volumeNames.size;
    while (this.volumeNames.has(id)) id++;
    if (this.wanted && !this.wanted.includes(name)) id = UNWANTED;
    else if (this.mergesVolumes) {
      id = 0;
      this.volumeNames.set(id, 'all');
    } else this.volumeNames.set(id, name);
    this.ids.set(name, id);
    return id;
  }

  /** The stamp of the requests that follow. */
  stamp(seconds: number, nanoseconds: number): void {
    this.seconds = seconds;
    this.nanoseconds = nanoseconds;
  }

  add(
    op: number,
    offsetBytes: number,
    lengthBytes: number,
    volume: number,
    stream: number = 0,
    run: number = NO_RUN,
  ): void {
    if (lengthBytes > MAX_REQUEST_BYTES) {
      throw new BadRow(`a request of ${lengthBytes} bytes is over the limit, ${formatBytes(MAX_REQUEST_BYTES)}`);
    }
    if (offsetBytes + lengthBytes > Number.MAX_SAFE_INTEGER) throw new BadRow('the address is over the limit, 8 PiB');
    if (volume === UNWANTED) return;
    const { batch } = this;
    const index = batch.size++;
    batch.op[index] = op;
    batch.offsetBytes[index] = offsetBytes;
    batch.lengthBytes[index] = lengthBytes;
    batch.timeNs[index] = this.timeline.place(this.seconds, this.nanoseconds);
    batch.stream[index] = stream;
    batch.run[index] = run;
    batch.volume[index] = volume;
    if (op !== Op.flush) this.requests++;
  }

  /** A well-formed row that is no request. */
  leaveOut(reason: string): void {
    this.warn(`left out # row(s) ${reason}.`);
  }

  /** Counts a warning. `#` in the sentence stands for the count. */
  warn(sentence: string, count: number = 1): void {
    this.warnings.set(sentence, (this.warnings.get(sentence) ?? 0) + count);
  }

  skip(fault: string): void {
    if (this.skipped++ === 0) this.firstSkipped = fault;
  }

  /** At the end of the file. */
  check(): void {
    const missing = this.wanted?.find((name) => !this.ids.has(name));
    if (missing !== undefined) {
      const known = [...this.ids.keys()].slice(0, 20).join(', ');
      throw new WorkloadError(`${this.name}: has no volume "${missing}"; it has: ${known}`);
    }
    if (this.requests > 0) return;
    const skipped = this.skipped > 0 ? `, and ${this.skipped} bad line(s); the first: ${this.firstSkipped}` : '';
    throw new WorkloadError(`${this.name}: has no requests${skipped}`);
  }

  report(warn: Warn): void {
    if (this.skipped > 0) warn(`${this.name}: skipped ${this.skipped} bad line(s). The first: ${this.firstSkipped}.`);
    for (const [sentence, count] of this.warnings) warn(`${this.name}: ${sentence.replace('#', String(count))}`);
    for (const part of this.parts) part.report(warn);
    const merged = [...this.ids.values()].filter((id) => id !== UNWANTED).length;
    if (this.mergesVolumes && merged < 2) warn(`${this.name}: has one volume, so \`mergeVolumes\` changed nothing.`);
    this.timeline.report(this.name, warn);
  }
}
