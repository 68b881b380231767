// Where on the drive each job's files lie. No file is ever opened.

import { Random, SECTOR_BYTES } from '@flashlab/workload';
import type { Data } from '../data.js';
import { DEFAULT_DEVICE } from '../scenario/presets.js';
import type { Job } from './job.js';
import { leastOf, patternOf } from './pattern.js';

export interface Copy {
  job: Job;
  /** Which of the job's `numjobs` it is. */
  copy: number;
}

export interface Extent {
  start: number;
  size: number;
}

/** The files of one copy. None means the whole drive. */
export interface Place {
  files: Extent[];
  /** Whether `filesize` gave their sizes, so that `size` only limits the bytes that are moved. */
  hasFileSize: boolean;
}

export interface Placement {
  places: Place[];
  /** The highest address that a job names. */
  endBytes: number;
  files: number;
}

const [PAGE_BYTES, FILE_ALIGN_BYTES] = [4096, 2 ** 20];
export const DEFAULT_DRIVE_BYTES = 896 * 2 ** 20;

/** The default drive at another size. With its page it is a whole drive, which a chosen one replaces and does not inherit from. */
export const driveOfSize = (logicalSize: number): Data => ({ logicalSize, pageSize: DEFAULT_DEVICE.pageSize });
const MOST_FILES = 100_000;
/** The name of every device. */
const DRIVE = '';
const roundUp = (bytes: number, step: number): number => Math.ceil(bytes / step) * step;

export const isDevice = (name: string): boolean =>
  /^(\/dev\/(?!shm\/|null$|zero$)|\\\\\.\\|trtype=|iscsi:|\w{4}:\w\w:\w\w\.\w$)/.test(name);

/** Colons part names, unless they have a backslash before them or follow the letter of a Windows drive. */
const namesIn = (text: string): string[] =>
  text
    .split(/(?<!\\):(?!(?<=(?:^|:)[a-z]:)[\\/])(?!\/\/)/i)
    .filter(Boolean)
    .map((name) => name.replaceAll('\\:', ':'));

function inDirectory({ job, copy }: Copy, name: string, section: number = Number.POSITIVE_INFINITY): string {
  const setting = job.settings.findLast((each) => each.name === 'directory' && each.section <= section);
  const folders = namesIn(job.lenientText(setting) ?? '');
  const path = folders.length > 0 && !isDevice(name) ? `${folders[copy % folders.length]}/${name}` : name;
  return path.replace(/(?<=^|\/)\.\/+/g, '').replace(/(?<!:)\/{2,}/g, '/');
}

/** Each `filename` adds to those before it, also to those of a global section. A later `nrfiles` keeps only the first. */
export function fileNamesOf(at: Copy): string[] {
  const { job, copy } = at;
  const count = job.count('nrfiles', 1, MOST_FILES);
  const given = job.settings.filter(({ name }) => name === 'filename');
  const names = given.flatMap((setting) =>
    namesIn(job.lenientText(setting) ?? '').map((name) => ({ name, section: setting.section })),
  );
  if (given.length > 0) {
    // Within a section, fio reads `filename` last.
    const { section = 0 } = job.last('nrfiles') ?? {};
    const isCut = count !== undefined && section > given[0].section;
    const kept = isCut ? count + names.filter((each) => each.section >= section).length : names.length;
    return names.slice(0, kept).map((each) => inDirectory({ job, copy: 0 }, each.name, each.section));
  }
  if ((count ?? 1) === 1 && job.name.startsWith('/dev/')) return [job.name];
  const format = job.lenient('filename_format') || '$jobname.$jobnum.$filenum';
  return Array.from({ length: count ?? 1 }, (_, file) => {
    const words: Record<string, unknown> = { jobname: job.name, jobnum: copy, filenum: file, clientuid: '' };
    return inDirectory(
      at,
      format.replace(/\$(jobname|jobnum|filenum|clientuid)/gi, (_, word) => `${words[word.toLowerCase()]}`),
    );
  });
}

/** The size of each of a copy's files. Undefined if it depends on what is there. */
function sizesOf({ job, copy }: Copy, files: number, random: Random): number[] | undefined {
  const least = (): number => Math.min(...patternOf(job).sizes.map(leastOf));
  const [low, high] = job.span('filesize', 'a whole size, or a range such as 4k-1m', (text, amount) =>
    amount(text),
  ) ?? [0, 0];
  if (high > 0) {
    return Array.from({ length: files }, () =>
      low === high ? low : Math.floor((low + random.below(high - low)) / least()) * least(),
    );
  }
  const [offset = 0, step = 0, size] = ['offset', 'offset_increment', 'size'].map((name) => job.extent(name));
  if (typeof offset !== 'number' || typeof step !== 'number' || typeof size !== 'number' || size === 0)
    return undefined;
  return Array.from({ length: files }, () => offset + copy * step + Math.floor(size / files));
}

/** A job with no size has the rest of the drive. If it starts past the default one, it needs a step's worth, or that much again. */
function reachOf({ job, copy }: Copy): number {
  const [offset = 0, step = 0] = ['offset', 'offset_increment'].map((name) => job.extent(name));
  const start = Number(offset) + copy * Number(step);
  return start >= DEFAULT_DRIVE_BYTES ? start + (Number(step) || DEFAULT_DRIVE_BYTES) : 0;
}

/** A device is the drive. So is a file whose size no job gives, since fio would take that from what is there. */
export function placeFiles(copies: readonly Copy[]): Placement {
  let device: string | undefined;
  const random = new Random(1, 'file sizes');
  const files = new Map<string, Extent & { alignBytes: number }>();
  let [endBytes, count] = [0, 0];
  const wanted = copies.map((at) => {
    const { job } = at;
    const given = job.last('read_iolog') ? [] : fileNamesOf(at);
    const zoneBytes = job.text('zonemode') === 'zbd' ? (job.count('zonesize') ?? 0) : undefined;
    for (const name of given.filter(isDevice)) {
      device ??= name;
      if (name !== device) job.refuse('filename', `one drive is simulated, and that is ${device}`);
      if (given.some((other) => !isDevice(other)))
        job.refuse('filename', 'a job that names a device can have no other file');
    }
    // Only a device can tell fio the size of its zones.
    const names = given.length === 0 || isDevice(given[0]) || zoneBytes === 0 ? [DRIVE] : given;
    count += names.length;
    if (count > MOST_FILES) job.refuse('nrfiles', `the jobs have more files than the limit, ${MOST_FILES}`);
    const sizes = sizesOf(at, names.length, random);
    if (!sizes) endBytes = Math.max(endBytes, reachOf(at));
    for (const [index, size] of sizes?.entries() ?? []) {
      endBytes = Math.max(endBytes, size);
      const file = files.get(names[index]) ?? { start: 0, size: 0, alignBytes: PAGE_BYTES };
      file.size = Math.max(file.size, size);
      file.alignBytes = zoneBytes || Math.max(file.alignBytes, names.length > 1 ? PAGE_BYTES : FILE_ALIGN_BYTES);
      if (names[index] !== DRIVE) files.set(names[index], file);
    }
    return { job, names, sizes };
  });
  let nextBytes = 0;
  for (const file of files.values()) {
    file.start = roundUp(nextBytes, file.alignBytes);
    nextBytes = file.start + file.size;
  }
  const places = wanted.map(({ job, names, sizes }): Place => {
    const hasFileSize = sizes !== undefined && !/^0*$/.test(job.lenient('filesize') ?? '');
    if (names.length === 1 && !files.has(names[0]))
      return { files: hasFileSize ? [{ start: 0, size: sizes[0] }] : [], hasFileSize };
    const own = names.map((name, index) => {
      const { start, size } =
        files.get(name) ?? job.refuse('size', 'a job with several files needs it in bytes, or a filesize');
      return {
        start,
        size: (hasFileSize || names.length > 1 ? sizes?.[index] : undefined) ?? roundUp(size, SECTOR_BYTES),
      };
    });
    return { files: own, hasFileSize };
  });
  return { places, endBytes: roundUp(Math.max(nextBytes, endBytes), PAGE_BYTES), files: files.size };
}
