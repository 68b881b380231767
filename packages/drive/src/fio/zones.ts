// Jobs with `zonemode=zbd`, which the `zones` generator serves.
import { bytesOf } from '@flashlab/workload';
import type { Data } from '../data.js';
import type { Copy } from './files.js';
import { type Job, ZN540 } from './job.js';
import type { Pattern } from './pattern.js';

const NOT_WITH_ZONES = [
  'random_distribution',
  'percentage_random',
  'percentage_sequential',
  'blockalign',
  'fsync',
  'fdatasync',
];
const LEAST_ZONES = 14;

export function isZbd(job: Job): boolean {
  const mode = job.choice('zonemode', ['none', 'strided', 'zbd']);
  if (mode === 'strided') job.refuse('zonemode', 'is not simulated; zbd is');
  if (mode === undefined && job.count('zonesize'))
    job.refuse('zonesize', 'implies zonemode=strided, which is not simulated');
  return mode === 'zbd';
}

/** The drive that a job describes, or else a small ZN540. */
export function zonedDriveOf(job: Job, endBytes: number): Data {
  const zoneSize = job.count('zonesize') || undefined;
  if (zoneSize === undefined) {
    const percent = Math.ceil((100 * endBytes) / ZN540.zoneBytes / ZN540.zones);
    return { device: { preset: 'zn540', scale: Math.min(100, Math.max(2, percent)) / 100 } };
  }
  const zoneCapacity = job.count('zonecapacity') || zoneSize;
  return {
    device: {
      logicalSize:
        zoneCapacity * Math.max(LEAST_ZONES, 4 * (job.count('max_open_zones') ?? 0), Math.ceil(endBytes / zoneSize)),
    },
    ftl: { scheme: 'zoned', zoneSize, zoneCapacity, maxOpenZones: job.count('max_open_zones') || undefined },
  };
}

/** Copies that write get zones of their own, where fio has them take turns at a lock. */
function rangeOf({ job, copy }: Copy, writes: boolean): { start: number | string; size: number | string | undefined } {
  const [offset = 0, step = 0, size] = ['offset', 'offset_increment', 'size'].map(
    (name) => job.extent(name) || undefined,
  );
  const sharers = writes && step === 0 ? (job.count('numjobs', 1) ?? 1) : 1;
  if (step === 0 && sharers === 1) return { start: offset, size };
  const given = [offset, step, size ?? (sharers > 1 ? '100%' : 0)];
  const inShares = given.some((extent) => typeof extent === 'string');
  if (inShares && given.some((extent) => typeof extent === 'number' && extent > 0))
    job.refuse('numjobs', 'with zones, give offset, offset_increment and size all in bytes or all in percent');
  const [start, stride, length] = given.map((extent) => Number.parseFloat(String(extent)));
  const part = (size === undefined && sharers > 1 ? length - start : length) / sharers;
  const spelled = (amount: number): number | string => (inShares ? `${amount}%` : amount - (amount % 4096));
  return { start: spelled(start + copy * (stride || part)), size: part > 0 ? spelled(part) : undefined };
}

/** One pass fills the capacity of its zones, which may be less than their size. */
function lengthOf(job: Job, size: number | string | undefined): Data {
  const loops = job.count('loops', 1) ?? 1;
  const requests = job.count('number_ios');
  if (requests) return { requests: loops * requests };
  const ioSize = job.extent('io_size') || '100%';
  if (typeof ioSize === 'number') return { volume: loops * ioSize };
  const passes = (loops * Number.parseFloat(ioSize)) / 100;
  if (typeof size !== 'number') return { volume: `${(passes * Number.parseFloat(size ?? '100')) / 100}x` };
  const zoneSize = job.count('zonesize');
  const filled = zoneSize ? (job.count('zonecapacity') || zoneSize) / zoneSize : ZN540.capacityBytes / ZN540.zoneBytes;
  return { volume: bytesOf(Math.round(passes * size * Math.min(1, filled))) };
}

export function zonesWorkload(
  at: Copy,
  { rw, isRandom, sizes, step }: Pattern,
  readRatio: number,
  timeBased: boolean,
): Data {
  const { job } = at;
  const lacking = NOT_WITH_ZONES.find((name) => job.last(name)) ?? (rw.includes('trim') || step > 0 ? 'rw' : undefined);
  if (lacking) job.refuse(lacking, 'is not simulated with zonemode=zbd');
  if (new Set(sizes.map((size) => JSON.stringify(size))).size > 1)
    job.refuse('bs', 'with zonemode=zbd, reads and writes must have the same size');
  const writes = readRatio < 1;
  const range = rangeOf(at, writes);
  const shared = Math.floor((job.count('max_open_zones') ?? 1) / (job.count('numjobs', 1) ?? 1));
  return {
    kind: 'zones',
    op: writes ? (job.flag('zone_append') ? 'append' : 'write') : 'read',
    order: isRandom ? 'random' : 'sequential',
    openZones: writes && isRandom ? job.count('job_max_open_zones') || Math.max(1, shared) : undefined,
    requestSize: sizes[0],
    readRatio: writes && readRatio > 0 ? readRatio : undefined,
    range,
    ...(!timeBased && lengthOf(job, range.size)),
  };
}
