import { sum } from '../data.js';
import type { Job } from './job.js';
import { leastOf, meanOf, type Pattern } from './pattern.js';

export interface Pace {
  /** The cap, as a flow takes it. */
  rate: string;
  iops: number;
  readRatio: number;
  isPoisson: boolean;
}

/** fio caps each op apart. A mixed job that keeps up therefore has the mix of its caps, whatever `rwmixread` says. */
export function paceOf(job: Job, { rw, ops, sizes, readRatio }: Pattern): Pace | undefined {
  const [bytes, requests] = ['rate', 'rate_iops'].map((name) => {
    const caps = job.amounts(name, 'a whole amount a second, such as 250m or 10000');
    return ops.map((op) => caps[rw.endsWith('trimwrite') ? 1 : op] ?? 0);
  });
  if (sum(bytes) > 0 && sum(requests) > 0) job.refuse('rate_iops', 'fio takes rate or rate_iops, not both');
  const [name, caps] = sum(bytes) > 0 ? ['rate', bytes] : ['rate_iops', requests];
  if (sum(caps) === 0) return undefined;
  if (caps.includes(0))
    job.refuse(name, 'a cap on only the reads or the writes of a job is not simulated; write two jobs');
  const isPoisson = job.choice('rate_process', ['linear', 'poisson']) === 'poisson';
  const iopsByOp = sizes.map((size, at) => {
    // fio keeps every cap in bytes, as if each request had the least size. Only bssplit and Poisson count requests again.
    const bytesPerSecond = name === 'rate' ? caps[at] : caps[at] * leastOf(size);
    const countsRequests = isPoisson || (name === 'rate_iops' && Array.isArray(size));
    return bytesPerSecond / (countsRequests ? leastOf(size) : meanOf(size));
  });
  const twice = rw.endsWith('trimwrite') ? 2 : 1;
  const iops = twice * sum(iopsByOp);
  return {
    rate: name === 'rate' ? `${twice * sum(caps)}B/s` : `${iops}iops`,
    iops,
    readRatio: ops.length > 1 ? iopsByOp[0] / iops : readRatio,
    isPoisson,
  };
}
