import { bytesOf, readTrace } from '@flashlab/workload';
import type { Data } from '../data.js';
import { isBadInput, messageOf } from '../errors.js';
import { type Copy, fileBytesOf } from './files.js';
import type { Job } from './job.js';
import { beside } from './node.js';
import { type Pattern, patternOf, randomnessOf } from './pattern.js';
import { paceOf } from './rates.js';
import { ASYNCHRONOUS, SYNCHRONOUS } from './vocabulary.js';
import { isZbd, zonesWorkload } from './zones.js';

export type Note = (sentence: string) => void;

export function engineOf(job: Job): string {
  const engine = job.text('ioengine') ?? 'psync';
  if (/spdk/.test(engine)) return 'spdk';
  if (SYNCHRONOUS.includes(engine) || ASYNCHRONOUS.includes(engine)) return engine;
  return job.refuse('ioengine', 'does no I/O on a block device that can be simulated; libaio, io_uring and psync do');
}

export const depthOf = (job: Job): number =>
  SYNCHRONOUS.includes(engineOf(job)) ? 1 : (job.count('iodepth', 1, 2 ** 20) ?? 1);

export const isDirect = (job: Job): boolean =>
  job.last('direct', 'buffered')?.name === 'buffered' ? !job.flag('buffered') : job.flag('direct') === true;

export const isTimeBased = (job: Job): boolean => job.flag('time_based') === true && Boolean(job.time('runtime'));

function flushEveryOf(job: Job): number | undefined {
  const isSynced = !['0', 'none', undefined].includes(job.choice('sync', ['', '0', '1', 'none', 'sync', 'dsync']));
  const periods = [job.count('fsync'), job.count('fdatasync'), Number(isSynced)].filter(Boolean) as number[];
  return periods.length > 0 ? Math.min(...periods) : undefined;
}

function generated({ job, copy }: Copy, pattern: Pattern, readRatio: number): Data {
  const { rw, isRandom, sizes, step } = pattern;
  const [size, ioSize, offsetStep] = ['size', 'io_size', 'offset_increment'].map(
    (name) => job.extent(name) || undefined,
  );
  const offset = job.extent('offset') || undefined;
  const fileBytes = fileBytesOf(job);
  // With a `filesize`, `size` only limits the bytes that are moved.
  const limitsOnly = fileBytes !== undefined && typeof size === 'number' && typeof offset !== 'string';
  const restBytes =
    fileBytes === undefined || typeof offset === 'string' || offsetStep ? undefined : fileBytes - (offset ?? 0);
  if (restBytes !== undefined && restBytes <= 0) job.refuse('offset', 'lies past the filesize');
  // `size` also limits a percentage, which is of the file from the copy's offset on.
  const limited = (mostBytes: number, fileBytes: number): number => {
    const ownBytes = fileBytes - Number(offset ?? 0) - copy * bytesOf(offsetStep ?? 0, fileBytes);
    return ownBytes > 0 ? Math.min(mostBytes, bytesOf(ioSize ?? '100%', ownBytes)) : mostBytes;
  };
  return {
    ...{ kind: 'fio', rw, blockSize: sizes[0] },
    ...(sizes.length > 1 && { readRatio, writeBlockSize: sizes[1] }),
    ...(offsetStep && { offsetStep, copy }),
    offset,
    size: limitsOnly ? restBytes : (size ?? restBytes),
    ioSize: limitsOnly && typeof ioSize !== 'number' ? limited(size, fileBytes) : ioSize,
    ios: job.count('number_ios') || undefined,
    loops: job.count('loops', 1),
    timeBased: isTimeBased(job) || undefined,
    repeatable: job.flag('randrepeat'),
    randomSeed: job.count('randseed'),
    ...(isRandom ? randomnessOf(job, pattern) : { skip: step || undefined }),
    flushEvery: flushEveryOf(job),
    flushAtEnd: job.flag('end_fsync') || job.flag('fsync_on_close'),
  };
}

const SKIPPED: Record<string, string> = { read: 'read', write: 'write', trim: 'trim', sync: 'flush' };

function replayed({ job, copy }: Copy, jobPath: string): Data {
  const names = (job.text('read_iolog') as string).split(':');
  if (names.includes('-')) job.refuse('read_iolog', 'name a file');
  const path = beside(jobPath, names[copy % names.length]);
  const paced = ['rate', 'rate_iops'].find((name) => job.last(name));
  if (paced) job.refuse(paced, 'is not simulated with read_iolog; replay_time_scale is');
  let hasTimes: boolean;
  try {
    ({ hasTimes } = readTrace(path));
  } catch (error) {
    throw isBadInput(error) ? job.refuse('read_iolog', messageOf(error)) : error;
  }
  const skipped = job.value('replay_skip', 'some of read, write, trim and sync', (text) =>
    text.split(',').every((op) => Object.hasOwn(SKIPPED, op)) ? text.split(',').map((op) => SKIPPED[op]) : undefined,
  );
  const waits = hasTimes && !job.flag('replay_no_stall');
  const speed = job.count('replay_time_scale', 1) ?? 100;
  return {
    ...(waits && { arrivals: 'timestamps', latencyFromIssue: true }),
    workload: {
      ...{ kind: 'trace', path },
      ops: skipped && Object.values(SKIPPED).filter((op) => !skipped.includes(op)),
      transforms: waits && speed !== 100 ? [{ scaleTime: 100 / speed }] : undefined,
    },
  };
}

/** The requests of one copy of a job, and what paces them. */
export function flowOf(at: Copy, range: Data | undefined, jobPath: string, note: Note): Data {
  const { job } = at;
  if (job.last('read_iolog')) return replayed(at, jobPath);
  const pattern = patternOf(job);
  const verifies = !['0', 'none', undefined].includes(job.text('verify')) && job.flag('do_verify') !== false;
  if (verifies && pattern.rw.match(/write|rw/) && !isTimeBased(job))
    job.refuse('verify', 'reading back is not simulated; add do_verify=0. `flashlab run --verify` checks the drive');
  const pace = paceOf(job, pattern);
  const readRatio = pace?.readRatio ?? pattern.readRatio;
  if (Math.abs(readRatio - pattern.readRatio) > 0.005)
    note(`${job.name} has ${Math.round(100 * readRatio)}% reads, since fio caps reads and writes apart.`);
  const workload = isZbd(job)
    ? zonesWorkload(at, pattern, readRatio, isTimeBased(job))
    : { ...generated(at, pattern, readRatio), range };
  if (!pace?.isPoisson) return { rate: pace?.rate, workload };
  // A flush takes an arrival too.
  const iops = pace.iops * (1 + (pattern.rw.endsWith('trim') ? 0 : 1 - readRatio) / (flushEveryOf(job) ?? Infinity));
  return {
    arrivals: 'timestamps',
    latencyFromIssue: true,
    workload: { ...workload, arrivals: { model: 'poisson', iops } },
  };
}
