import * as z from 'zod';
import { parseOptions, type Warn } from '../errors.js';
import { FileMeter, type FileTotals } from '../files/meter.js';
import { OP_NAMES, Op, type RequestBatch } from '../request.js';
import { bytesOf, pageSizeSchema } from '../units.js';
import type { Workload } from '../workload.js';
import { Footprint } from './footprint.js';
import { ByPowers } from './powers.js';
import { RunMeter, type Sequentiality } from './runs.js';
import { type Skew, SkewMeter } from './skew.js';

export const statsOptionsSchema = z.strictObject({
  pageSize: pageSizeSchema.default('4KiB').describe('the grain of the footprint, skew and runs'),
  pagesPerBlock: z.int().min(1).default(64).describe('for the block header ratio'),
  subBlockSize: z.int().min(1).default(16).describe('pages in a sub-block, for the sub-block header ratio'),
});

export interface WorkloadStats {
  /** Reads, writes and trims. Flushes are counted apart. */
  requests: number;
  reads: number;
  writes: number;
  trims: number;
  flushes: number;
  /** Only if there are any. Appends are among the writes too; the others are counted apart. */
  zones?: { appends: number; opens: number; closes: number; finishes: number; resets: number };
  bytesRead: number;
  bytesWritten: number;
  bytesTrimmed: number;
  /** Only if a file system sent the requests. */
  files?: FileTotals;
  /** 0 without times. */
  spanSeconds: number;
  readRatio: number | null;
  volumes: { id: number; requests: number; endBytes: number }[];
  /** Distinct pages that were read or written. */
  footprint: { pageBytes: number; bytes: number; bytesRead: number; bytesWritten: number };
  /** Requests by length: each class runs from `from` to just below twice that. */
  sizes: { from: number; count: number }[];
  /** Requests by the highest power of two, up to 1 MiB, that divides their offset. */
  alignments: { bytes: number; count: number }[];
  skew: Skew | null;
  sequentiality: Sequentiality;
}

const MOST_ALIGNED_BYTES = 2 ** 20;

class Tally {
  readonly counts = new Float64Array(OP_NAMES.length);
  readonly bytes = new Float64Array(4);
  readonly volumes = new Map<number, WorkloadStats['volumes'][number]>();
  readonly sizes = new ByPowers();
  readonly alignments = new ByPowers();
  readonly touched = new Footprint();
  readonly touchedBy = [new Footprint(), new Footprint()];
  readonly skew = new SkewMeter();
  /** Bytes appended since the last reset, by volume and zone. */
  private readonly appended = new Map<string, number>();

  constructor(
    private readonly pageBytes: number,
    readonly runs: RunMeter,
  ) {}

  add(batch: RequestBatch, index: number): void {
    let op = batch.op[index];
    this.counts[op]++;
    if (op === Op.flush) return;
    const id = batch.volume[index];
    let offset = batch.offsetBytes[index];
    const length = batch.lengthBytes[index];
    if (op === Op.reset) this.appended.delete(`${id} ${offset}`);
    if (op > Op.append) return;
    if (op === Op.append) {
      // It names its zone, and lands after the earlier ones.
      const earlier = this.appended.get(`${id} ${offset}`) ?? 0;
      this.appended.set(`${id} ${offset}`, earlier + length);
      offset += earlier;
      op = Op.write;
    }
    const volume = this.volumes.get(id) ?? { id, requests: 0, endBytes: 0 };
    if (volume.requests++ === 0) this.volumes.set(id, volume);
    volume.endBytes = Math.max(volume.endBytes, offset + length);
    this.bytes[op] += length;
    this.sizes.add(length);
    const low = offset | MOST_ALIGNED_BYTES;
    this.alignments.add(low & -low);
    if (op === Op.trim || length === 0) return;
    const firstPage = Math.floor(offset / this.pageBytes);
    const endPage = Math.ceil((offset + length) / this.pageBytes);
    this.touched.add(id, firstPage, endPage);
    this.touchedBy[op].add(id, firstPage, endPage);
    this.skew.add(id, firstPage, endPage);
    this.runs.add(op, id, offset, offset + length);
  }
}

/** Describes a workload in one walk. */
export function measure(
  workload: Workload,
  options: z.input<typeof statsOptionsSchema> = {},
  warn?: Warn,
): WorkloadStats {
  const { pageSize, ...shape } = parseOptions('stats', statsOptionsSchema, options);
  const pageBytes = bytesOf(pageSize);
  const tally = new Tally(pageBytes, new RunMeter({ pageBytes, ...shape }));
  const fileMeter = new FileMeter();
  let [firstNs, lastNs] = [Number.POSITIVE_INFINITY, 0];
  for (const batch of workload.batches(warn)) {
    for (let index = 0; index < batch.size; index++) tally.add(batch, index);
    fileMeter.add(batch, 0, batch.size);
    firstNs = Math.min(firstNs, batch.timeNs[0]);
    lastNs = Math.max(lastNs, batch.timeNs[batch.size - 1]);
  }
  const [reads, plainWrites, trims, flushes, appends, opens, closes, finishes, resets] = tally.counts;
  const writes = plainWrites + appends;
  const zones = { appends, opens, closes, finishes, resets };
  const [bytesRead, bytesWritten, bytesTrimmed] = tally.bytes;
  const [touched, read, written] = [tally.touched, ...tally.touchedBy].map(({ pages }) => pages * pageBytes);
  const files = fileMeter.totals();
  const requests = reads + writes + trims;
  return {
    requests,
    reads,
    writes,
    trims,
    flushes,
    ...(Object.values(zones).some(Boolean) && { zones }),
    bytesRead,
    bytesWritten,
    bytesTrimmed,
    ...(files && { files }),
    spanSeconds: Math.max(0, lastNs - firstNs) / 1e9,
    readRatio: requests > 0 ? reads / requests : null,
    volumes: [...tally.volumes.values()].sort((a, b) => a.id - b.id),
    footprint: { pageBytes, bytes: touched, bytesRead: read, bytesWritten: written },
    sizes: tally.sizes.classes(),
    alignments: tally.alignments.classes().map(({ from, count }) => ({ bytes: from, count })),
    skew: tally.skew.result(),
    sequentiality: tally.runs.result(),
  };
}
