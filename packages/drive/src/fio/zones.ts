// `zonemode`: zones with write pointers, and plain stretches of addresses.
import type { Data } from '../data.js';
import { type Copy, driveOfSize, type Place } from './files.js';
import type { Note } from './job.js';
import { type Job, ZN540 } from './job.js';
import { patternOf } from './pattern.js';
import type { Scheduled } from './timing.js';

const LEAST_ZONES = 14;

/** A copy's part among those that change the same zones at once, and how many change any zones then. */
export interface ZoneShare {
  part: number;
  parts: number;
  writers: number;
}

const modeOf = (job: Job): string =>
  job.choice('zonemode', ['none', 'strided', 'zbd']) ?? (job.count('zonesize') ? 'strided' : 'none');

export const isZbd = (job: Job): boolean => modeOf(job) === 'zbd';

export function stridedOf(job: Job, { files }: Place): Data | undefined {
  const [size, range, skip] = ['zonesize', 'zonerange', 'zoneskip'].map((name) => job.count(name) || undefined);
  if (isZbd(job) && skip) job.refuse('zoneskip', 'is not simulated with zonemode=zbd');
  // fio drops the mode when several files are open.
  if (modeOf(job) !== 'strided' || Math.min(files.length, job.count('openfiles') || files.length) > 1) return undefined;
  return { size: size ?? job.refuse('zonemode', 'needs a zonesize'), range, skip };
}

/** The drive that a job describes, or else a small ZN540. */
export function zonedDriveOf(job: Job, endBytes: number): Data {
  const zoneSize = job.count('zonesize') || undefined;
  if (zoneSize === undefined) {
    const percent = Math.ceil((100 * endBytes) / ZN540.zoneBytes / ZN540.zones);
    return { device: { preset: 'zn540', scale: Math.min(100, Math.max(2, percent)) / 100 } };
  }
  const zoneCapacity = job.count('zonecapacity') || zoneSize;
  const zones = Math.max(LEAST_ZONES, 4 * (job.count('max_open_zones') ?? 0), Math.ceil(endBytes / zoneSize));
  return {
    device: driveOfSize(zoneCapacity * zones),
    ftl: { scheme: 'zoned', zoneSize, zoneCapacity, maxOpenZones: job.count('max_open_zones') || undefined },
  };
}

/** Where a copy's region starts and ends, if that does not depend on the drive, and a key that like regions share. */
function spanOf({ job, copy }: Copy, { files: [file] }: Place): { key: string; start: number; end: number } {
  const [offset = 0, step = 0, size] = ['offset', 'offset_increment', 'size'].map(
    (name) => job.extent(name) || undefined,
  );
  const start = (file?.start ?? 0) + Number(offset) + copy * Number(step);
  const last = file ? file.start + file.size : Number.POSITIVE_INFINITY;
  const end = Math.min(last, start + Number(size ?? last));
  return { key: [file?.start, offset, step && copy, size].join(), start, end };
}

/** fio's jobs take turns at a zone's lock. Flows know nothing of each other, so those that would meet get zones of their own. */
export function shareOutZones(
  copies: readonly Scheduled[],
  places: readonly Place[],
  note: Note,
): (ZoneShare | undefined)[] {
  const all = copies.map((at, index) => {
    const { job, stage } = at;
    const writes = isZbd(job) && patternOf(job).readRatio < 1;
    return { job, writes, time: `${stage} ${job.lenient('wait_for')}`, ...spanOf(at, places[index]) };
  });
  return all.map((own) => {
    if (!own.writes) return isZbd(own.job) ? { part: 0, parts: 1, writers: 1 } : undefined;
    const writers = all.filter(({ writes, time }) => writes && time === own.time);
    const alike = writers.filter(({ key }) => key === own.key);
    const other = writers.find(({ key, start, end }) => key !== own.key && start < own.end && own.start < end);
    if (other)
      own.job.refuse(
        'zonemode',
        `its zones overlap those of ${other.job.name}; give both the same ones, or different ones`,
      );
    if (alike.length > 1)
      note('Jobs that write or reset the same zones at once were each given a part of those zones.');
    return { part: alike.indexOf(own), parts: alike.length, writers: writers.length };
  });
}

export function zonedOf(job: Job, { part, parts, writers }: ZoneShare): Data {
  const shared = job.count('max_open_zones') || undefined;
  return {
    maxOpen: job.count('job_max_open_zones') || (shared && Math.max(1, Math.floor(shared / writers))),
    ...(writers > 1 && { writers, part, parts }),
    resetThreshold: job.fraction('zone_reset_threshold', 1),
    resetFrequency: job.fraction('zone_reset_frequency', 1),
    readsAnywhere: job.flag('read_beyond_wp'),
  };
}
