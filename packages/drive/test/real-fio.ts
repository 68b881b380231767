// Runs a job file under the real fio, on scratch files, and under flashlab. Both give requests by file and offset.
import { execFile, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { planWorkload } from '@flashlab/workload';
import { fileNamesOf } from '../src/fio/files.js';
import { Job } from '../src/fio/job.js';
import { sectionsOf } from '../src/fio/syntax.js';
import { scenarioFromFio } from '../src/index.js';

/** Undefined without fio. */
export const fioVersion = spawnSync('fio', ['--version'], { encoding: 'utf8' }).stdout?.trim();

const FLUSH = { op: 'flush', file: '', offsetBytes: 0, lengthBytes: 0 };

/** Undefined if fio refuses the job, or fails in it. The job's section must be the last. */
export async function underFio(text) {
  const folder = mkdtempSync(join(existsSync('/dev/shm') ? '/dev/shm' : tmpdir(), 'flashlab-fio-'));
  try {
    mkdirSync(join(folder, 'sub'));
    writeFileSync(join(folder, 'job.fio'), `${text}\nwrite_iolog=io.log\ndisk_util=0\n`);
    // fio emulates zones only on a file that exists.
    if (text.includes('zbd'))
      writeFileSync(join(folder, 'job.0.0'), Buffer.alloc(scenarioFromFio(text).scenario.flows[0].workload.range.size));
    await promisify(execFile)('fio', ['job.fio'], { cwd: folder, timeout: 20_000, killSignal: 'SIGKILL' });
    const rows = readFileSync(join(folder, 'io.log'), 'utf8').matchAll(
      /(\S+) (read|write|trim|sync|datasync) (\d+) (\d+)$/gm,
    );
    return [...rows].map(([, file, op, offset, length]) =>
      op.endsWith('sync') ? FLUSH : { op, file, offsetBytes: Number(offset), lengthBytes: Number(length) },
    );
  } catch {
    return undefined;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Zone commands are left out, as in fio's log. Throws if a write misses its zone's write pointer. */
export function underFlashlab(text, seed) {
  const { flows, ftl } = scenarioFromFio(text).scenario;
  const [{ workload: spec }] = flows;
  const names = fileNamesOf({ job: new Job(sectionsOf('job.fio', text)[0], {}), copy: 0 });
  const starts = (spec.files ?? [spec.range]).map(({ start }) => start);
  const zones = ftl && {
    sizeBytes: ftl.zoneSize,
    capacityBytes: ftl.zoneCapacity,
    writtenBytes: () => 0,
    isUsed: () => false,
  };
  const drive = {
    seed,
    pageBytes: 4096,
    pagesPerBlock: 64,
    regionBytes: 2 ** 20,
    defaultCapacityBytes: 2 ** 30,
    zones,
  };
  const pointers = new Map();
  const requests = [];
  for (const { op, offsetBytes, lengthBytes } of planWorkload(spec, drive).workload) {
    if (zones && (op === 'write' || op === 'reset')) {
      const start = offsetBytes - (offsetBytes % zones.sizeBytes);
      if (
        op === 'write' &&
        (offsetBytes !== (pointers.get(start) ?? start) || offsetBytes + lengthBytes > start + zones.capacityBytes)
      )
        throw new Error(`a write at ${offsetBytes} misses the write pointer`);
      pointers.set(start, offsetBytes + lengthBytes);
    }
    const file = starts.findLastIndex((start) => start <= offsetBytes);
    if (op === 'flush') requests.push(FLUSH);
    else if (lengthBytes > 0)
      requests.push({ op, file: names[file], offsetBytes: offsetBytes - starts[file], lengthBytes });
  }
  return requests;
}

export function statistics(requests) {
  const data = requests.filter(({ op }) => op !== 'flush');
  const mean = (of) => data.reduce((sum, each, at) => sum + Number(of(each, at)), 0) / data.length;
  const visits = new Map();
  for (const { file, offsetBytes } of data)
    visits.set(`${file} ${offsetBytes}`, (visits.get(`${file} ${offsetBytes}`) ?? 0) + 1);
  const hottest = [...visits.values()].sort((a, b) => b - a).slice(0, 20);
  const follows = (one, other) => other?.file === one.file && other.offsetBytes + other.lengthBytes === one.offsetBytes;
  // Amounts are compared by their logarithms, so that one tolerance suits them and the shares.
  return {
    requests: Math.log(data.length),
    flushes: 1 - data.length / requests.length,
    length: Math.log(mean(({ lengthBytes }) => lengthBytes)),
    reads: mean(({ op }) => op === 'read'),
    trims: mean(({ op }) => op === 'trim'),
    distinct: visits.size / data.length,
    hottest: hottest.reduce((sum, count) => sum + count, 0) / data.length,
    following: mean((each, at) => follows(each, data[at - 1])),
    sameFile: mean(({ file }, at) => file === data[at - 1]?.file),
    aligned: [...visits.keys()].filter((key) => key.split(' ')[1] % 8192 === 0).length / visits.size,
  };
}
