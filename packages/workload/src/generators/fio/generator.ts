// The requests of one fio job. The rules follow what fio 3.33 does, where that says more than its manual.
import { WorkloadError } from '../../errors.js';
import { Op, type RequestBatch } from '../../request.js';
import { bytesOf } from '../../units.js';
import type { Space, Generator as WorkloadGenerator } from '../generator.js';
import { NONE } from './distributions.js';
import { type Layout, layoutOf } from './layout.js';
import { type FioOptions, fioOptions } from './options.js';
import { Output } from './output.js';
import { Pass } from './pass.js';
import { WriteLog } from './write-log.js';

const ENDLESS = Number.POSITIVE_INFINITY;

/** The lengths that end a job and its passes. */
interface Limits {
  /** The bytes of one loop, and whether they were given as such. If so, it makes more passes to move them. */
  loopBytes: number;
  isExplicit: boolean;
  passBytes: number;
  totalBytes: number;
  totalRequests: number;
}

function limitsOf(options: FioOptions, { regionBytes, isRandom, randomMap }: Layout): Limits {
  const { rw, ioSize = '100%', sizeLimit, loops, ios = ENDLESS, timeBased, queued, readBack } = options;
  const askedBytes = bytesOf(ioSize, regionBytes);
  if (askedBytes === 0) throw new WorkloadError(`an ioSize of ${ioSize} holds no request`);
  const isExplicit = !String(ioSize).includes('%') || askedBytes > regionBytes;
  const sizeBytes = Math.min(
    isExplicit ? regionBytes : askedBytes,
    sizeLimit === undefined ? ENDLESS : bytesOf(sizeLimit),
  );
  const loopBytes = isExplicit ? askedBytes : sizeBytes;
  let passBytes = isRandom && randomMap === 'none' && /write|rw/.test(rw) ? Math.max(sizeBytes, loopBytes) : sizeBytes;
  if (options.readBackEvery) passBytes += sizeBytes;
  if (rw.endsWith('trimwrite')) passBytes += loops * loopBytes;
  return {
    loopBytes,
    isExplicit,
    passBytes: queued && (!timeBased || readBack) ? passBytes : ENDLESS,
    totalBytes: timeBased ? ENDLESS : loops * loopBytes,
    totalRequests: timeBased ? ENDLESS : loops * ios * (rw.endsWith('trimwrite') ? 2 : 1),
  };
}

/** A job's passes, until it has moved its bytes, with the flushes and reads that its writes bring about. */
class Job {
  private readonly layout: Layout;
  private readonly limits: Limits;
  private readonly output: Output;
  private readonly log: WriteLog | undefined;
  private readonly flushPeriods: number[];
  private readonly writesAny: boolean;
  /** It pauses whenever the output is full. */
  private readonly steps = this.run();
  private pass: Pass;
  /** The bytes that count towards the total, and all that were moved: also those read back, and trimwrite's trims. */
  private bytes = 0;
  private allBytes = 0;
  private requests = 0;
  private writes = 0;
  private isFlushDue = false;
  private hasJustFlushed = false;

  constructor(
    private readonly options: FioOptions,
    private readonly space: Space,
  ) {
    this.layout = layoutOf(options, space);
    this.limits = limitsOf(options, this.layout);
    this.output = new Output(options, space.seed);
    this.flushPeriods = [options.flushEvery ?? []].flat();
    this.writesAny = /write|rw/.test(options.rw);
    const keepsOrder = this.layout.randomMap === 'next-free' || options.zoned !== undefined;
    this.log = options.readBack || options.readBackEvery ? new WriteLog(keepsOrder) : undefined;
    this.pass = new Pass(options, this.layout, this.output, space.seed);
  }

  fill(batch: RequestBatch): void {
    const { output, limits } = this;
    let size = output.moveTo(batch, 0);
    for (let isOver = false; size < batch.size && !isOver; size = output.moveTo(batch, size))
      isOver = this.steps.next().done === true;
    batch.size = size;
    const share = Math.max(this.bytes / limits.totalBytes, this.requests / limits.totalRequests);
    batch.progress = this.options.timeBased ? Number.NaN : Math.min(1, share);
  }

  private *run(): Generator<void> {
    const { options, layout, output, limits } = this;
    for (let passes = 1; ; passes++) {
      const bytesBefore = this.allBytes;
      for (const { zbd } of layout.files) zbd?.beginPass(output);
      while (this.allBytes - bytesBefore < limits.passBytes && !this.isSpent && this.step()) {
        if (this.log && this.log.writes === options.readBackEvery && !this.isSpent) yield* this.readBack(this.log);
        if (output.isFull) yield;
      }
      const ranOut = this.pass.turns.areAllDone;
      if (options.flushAtEnd && !options.timeBased && this.writesAny && !this.hasJustFlushed)
        for (const _ of layout.files) output.add(Op.flush);
      if (this.log) yield* this.readBack(this.log);
      if (this.allBytes === bytesBefore || !this.goesOn(passes, ranOut && !this.log)) return;
      this.nextPass();
    }
  }

  private get isSpent(): boolean {
    return this.bytes >= this.limits.totalBytes || this.requests >= this.limits.totalRequests;
  }

  /** Adds the next request, unless the pass is over. */
  private step(): boolean {
    const { pass, output, layout } = this;
    if (this.isFlushDue && !this.hasJustFlushed) {
      // A flush takes a file's turn.
      if (pass.turns.next() !== NONE) output.add(Op.flush);
      this.hasJustFlushed = true;
      return true;
    }
    if (!pass.next()) return false;
    const { op, offsetBytes, lengthBytes } = pass;
    // Later versions of fio flush only after a write, and 3.33 also after each read that follows.
    this.isFlushDue = this.hasJustFlushed = false;
    if (op !== Op.write) {
      output.add(op, offsetBytes, op === Op.reset ? 0 : lengthBytes);
      this.count(lengthBytes, op === Op.read || !this.writesAny);
    }
    if (op === Op.write || layout.rewrites) this.write();
    return true;
  }

  private write(): void {
    const { output, layout } = this;
    const { file, offsetBytes, lengthBytes } = this.pass;
    output.addWrite(file, offsetBytes, lengthBytes);
    file.zbd?.finishIfSpent(offsetBytes, layout.directions[layout.directions.length - 1].sizes.least, output);
    if (this.options.writeThrough) output.add(Op.flush);
    this.log?.add(offsetBytes, lengthBytes);
    this.count(lengthBytes, true);
    this.writes++;
    for (const period of this.flushPeriods) this.isFlushDue ||= this.writes % period === 0;
  }

  private count(lengthBytes: number, isTowardsTotal: boolean): void {
    if (isTowardsTotal) this.bytes += lengthBytes;
    this.allBytes += lengthBytes;
    this.requests++;
  }

  private *readBack(log: WriteLog): Generator<void> {
    for (const [offsetBytes, lengthBytes] of log.drain()) {
      this.output.add(Op.read, offsetBytes, lengthBytes);
      this.count(lengthBytes, false);
      if (this.output.isFull) yield;
    }
  }

  private goesOn(passes: number, ranOut: boolean): boolean {
    const { loopBytes, isExplicit, totalRequests } = this.limits;
    if (this.options.timeBased || passes < this.options.loops) return true;
    const mostBytes = Math.max(...this.layout.directions.map(({ sizes }) => sizes.most));
    return this.requests < totalRequests && loopBytes - this.allBytes >= mostBytes && (isExplicit || !ranOut);
  }

  private nextPass(): void {
    const { options, pass } = this;
    // fio forgets its last flush between loops, and so repeats it.
    if (!options.timeBased) this.hasJustFlushed = false;
    if (!options.repeatable || options.timeBased) pass.rewind();
    else {
      this.pass = new Pass(options, this.layout, this.output, this.space.seed);
      this.pass.turns.rewind(pass.turns);
    }
  }
}

export const fio: WorkloadGenerator<typeof fioOptions> = {
  name: 'fio',
  summary: "a job by fio's rules, which is what a job file becomes",
  options: fioOptions,
  endsItself: true,
  start(options, space) {
    const seed = options.randomSeed === undefined ? space.seed : `${space.seed}/${options.randomSeed}`;
    const job = new Job(options, { ...space, seed });
    return (batch) => job.fill(batch);
  },
};
