// How a job hands its requests over.
import type { Job } from './job.js';
import { ASYNCHRONOUS, SYNCHRONOUS } from './vocabulary.js';

export function engineOf(job: Job): string {
  const engine = job.text('ioengine') ?? 'psync';
  if (/spdk/.test(engine)) return 'spdk';
  if (engine === 'cpp_null') return 'null';
  if (SYNCHRONOUS.includes(engine) || ASYNCHRONOUS.includes(engine)) return engine;
  return job.refuse('ioengine', 'does no I/O on a block device that can be simulated; libaio, io_uring and psync do');
}

export const depthOf = (job: Job): number =>
  SYNCHRONOUS.includes(engineOf(job)) ? 1 : (job.count('iodepth', 1, 2 ** 20) ?? 1);

/** Whether fio takes its requests for queued, and not for done at once. */
export const isQueued = (job: Job): boolean =>
  !SYNCHRONOUS.includes(engineOf(job)) && (engineOf(job) !== 'null' || depthOf(job) > 1);

export const isDirect = (job: Job): boolean =>
  job.last('direct', 'buffered')?.name === 'buffered' ? !job.flag('buffered') : job.flag('direct') === true;

export const isTimeBased = (job: Job): boolean => job.flag('time_based') === true && Boolean(job.time('runtime'));
