import type { Warn } from '../errors.js';
import { isZoneOp, NO_RUN, Op, type RequestBatch, SECTOR_BYTES } from '../request.js';
import type { Writer } from './formats.js';

/** Fits requests to what a format can carry, and counts what that costs. */
export class Losses {
  private readonly counts = {
    trims: 0,
    flushes: 0,
    appends: 0,
    zones: 0,
    empty: 0,
    streams: 0,
    runs: 0,
    addresses: 0,
    times: 0,
  };
  private trimsKept = 0;

  constructor(private readonly writer: Writer) {}

  /** Rounds the request in place. Returns false if it must be left out. */
  admit(batch: RequestBatch, index: number): boolean {
    const { counts } = this;
    const { carries, grain } = this.writer;
    const { op, offsetBytes, lengthBytes, timeNs } = batch;
    const lost = this.lossOf(op[index], lengthBytes[index]);
    if (lost) {
      counts[lost]++;
      return false;
    }
    if (op[index] === Op.trim) this.trimsKept++;
    if (!carries.labels && batch.stream[index] !== 0) counts.streams++;
    if (!carries.labels && batch.run[index] !== NO_RUN) counts.runs++;
    const early = offsetBytes[index] % grain.offsetBytes;
    const length = Math.ceil((lengthBytes[index] + early) / grain.lengthBytes) * grain.lengthBytes;
    if (length !== lengthBytes[index]) counts.addresses++;
    offsetBytes[index] -= early;
    lengthBytes[index] = length;
    const time = Math.round(timeNs[index] / grain.timeNs) * grain.timeNs;
    if (time !== timeNs[index]) counts.times++;
    timeNs[index] = time;
    return true;
  }

  report(warn: Warn): void {
    const { name, grain } = this.writer;
    const sentences = {
      trims: 'trims: # were left out',
      flushes: 'flushes: # were left out',
      appends: 'zone appends: # were left out, with their data',
      zones: 'zone opens, closes, finishes and resets: # were left out',
      empty: 'requests of length 0: # were left out',
      streams: 'stream ids: # request(s) lost theirs',
      runs: 'run labels: # request(s) lost theirs',
      addresses: `parts of ${Math.max(grain.offsetBytes, grain.lengthBytes) === SECTOR_BYTES ? 'sectors' : 'its units'}: # request(s) were widened`,
      times: `times finer than ${grain.timeNs} ns: # were rounded`,
    };
    for (const [loss, count] of Object.entries(this.counts)) {
      if (count > 0)
        warn(
          `The ${name} format cannot carry ${sentences[loss as keyof typeof sentences].replace('#', String(count))}.`,
        );
    }
    if (name === 'fio' && this.counts.streams > 0)
      warn('The fio-streams format keeps stream ids, as placement handles.');
    if (name === 'fio' && this.trimsKept > 0) warn('The log has trims, which fio replays from version 3.34.');
  }

  private lossOf(op: number, lengthBytes: number): keyof Losses['counts'] | undefined {
    const { carries } = this.writer;
    if (op === Op.flush) return carries.flushes ? undefined : 'flushes';
    if (isZoneOp(op)) return carries.zones ? undefined : op === Op.append ? 'appends' : 'zones';
    if (op === Op.trim && !carries.trims) return 'trims';
    return lengthBytes === 0 && !carries.empty ? 'empty' : undefined;
  }
}
