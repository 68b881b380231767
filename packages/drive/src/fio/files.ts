// Where on the drive each job's file lies. No file is ever opened.
import type { Job } from './job.js';

export interface Copy {
  job: Job;
  /** Which of the job's `numjobs` it is. */
  copy: number;
}

export interface Placement {
  /** For each copy. Undefined for one that has the whole drive. */
  ranges: ({ start: number; size: number } | undefined)[];
  /** The highest address that a job names. */
  endBytes: number;
  files: number;
}

const [PAGE_BYTES, FILE_ALIGN_BYTES] = [4096, 2 ** 20];
const roundUp = (bytes: number, step: number): number => Math.ceil(bytes / step) * step;
const isDevice = (name: string): boolean => /^(\/dev\/|\\\\\.\\|trtype=)/.test(name);

export const fileBytesOf = (job: Job): number | undefined =>
  job.value('filesize', 'one size; a range is not simulated', job.amount) || undefined;

/** Undefined if it depends on the size of the drive. */
function endOf({ job, copy }: Copy): number | undefined {
  const [offset = 0, step = 0, size] = ['offset', 'offset_increment', 'size'].map((name) => job.extent(name));
  const isAbsolute = typeof offset === 'number' && typeof step === 'number' && typeof size === 'number' && size > 0;
  return fileBytesOf(job) ?? (isAbsolute ? offset + copy * step + size : undefined);
}

/** A device is the drive. So is a file whose size no job gives, since fio would take that from what is there. */
export function placeFiles(copies: readonly Copy[]): Placement {
  let device: string | undefined;
  const keys = copies.map(({ job, copy }) => {
    const name = job.lenient('filename');
    if (name === '' || (job.text('zonemode') === 'zbd' && name === undefined)) return undefined;
    if (name === undefined) return JSON.stringify([job.lenient('directory'), job.name, copy]);
    if (/(?<!\\|^[a-z]):/i.test(name)) job.refuse('filename', 'several files for one job are not simulated');
    if (!isDevice(name) && job.text('zonemode') !== 'zbd') return JSON.stringify([job.lenient('directory'), name]);
    device ??= name;
    return name === device ? undefined : job.refuse('filename', `one drive is simulated, and that is ${device}`);
  });
  const ends = copies.map(endOf);
  const files = new Map<string | undefined, { start: number; size: number }>();
  let nextBytes = 0;
  for (const key of new Set(keys)) {
    const own = ends.filter((end, at): end is number => keys[at] === key && end !== undefined);
    if (key === undefined || own.length === 0) continue;
    const file = { start: roundUp(nextBytes, FILE_ALIGN_BYTES), size: roundUp(Math.max(...own), PAGE_BYTES) };
    files.set(key, file);
    nextBytes = file.start + file.size;
  }
  const endBytes = Math.max(nextBytes, ...ends.map((end) => roundUp(end ?? 0, PAGE_BYTES)));
  return { ranges: keys.map((key) => files.get(key)), endBytes, files: files.size };
}
