// node bench/applications.mjs prints the speed of the application models and the strace reader, and a terabyte's memory.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { BASELINE_WRITES, node, scratch, spawn } from './measure.mjs';

const WORKLOAD = new URL('../packages/workload/dist/index.js', import.meta.url);
const ROUNDS = 3;

/** Walks a workload in a process of its own. The time is the CPU's, of all threads, without the start. */
function walk(expression) {
  const source = `import * as flashlab from '${WORKLOAD}';
    const start = process.cpuUsage();
    let requests = 0;
    for (const batch of flashlab.${expression}.batches()) requests += batch.size;
    const { user, system } = process.cpuUsage(start);
    console.log(JSON.stringify({ requests, seconds: (user + system) / 1e6, peakKib: process.resourceUsage().maxRSS }));`;
  return JSON.parse(node('--input-type=module', '-e', source).stdout);
}

function baselineSeconds() {
  const script = `TIMEFORMAT=%U; { time ./baseline 4096 64 229376 ${BASELINE_WRITES} >/dev/null; } 2>&1`;
  return Number(spawn('bash', ['-c', script]).stdout);
}

/** A log like SQLite's: for each commit, locks, a read, a frame of the write-ahead log, and a sync. */
function straceLog(lines) {
  const path = join(scratch, 'app.strace');
  const lock = 'fcntl(5</srv/app.db-shm>, F_SETLK, {l_type=F_WRLCK, l_whence=SEEK_SET, l_start=120, l_len=1}) = 0';
  const line = (index) => {
    const commit = Math.floor(index / 6);
    const frame = 32 + (commit % 1000) * 4120;
    const call = [
      lock,
      `pread64(3</srv/app.db>, ""..., 4096, ${((commit * 7919) % 50_000) * 4096}) = 4096`,
      `pwrite64(4</srv/app.db-wal>, ""..., 24, ${frame}) = 24`,
      `pwrite64(4</srv/app.db-wal>, ""..., 4096, ${frame + 24}) = 4096`,
      'fdatasync(4</srv/app.db-wal>) = 0',
      lock,
    ][index % 6];
    return `4242 ${(1_700_000_000 + index / 20_000).toFixed(6)} ${call}\n`;
  };
  writeFileSync(path, Array.from({ length: lines }, (_, index) => line(index)).join(''));
  return path;
}

export function applications() {
  const short = (value) => Number(value.toPrecision(3)).toLocaleString('en-US');
  function row(name, expression, lines, rounds = ROUNDS) {
    const results = Array.from({ length: rounds }, () => ({ ...walk(expression), base: baselineSeconds() }));
    const { requests, seconds, peakKib, base } = results.sort((a, b) => a.seconds / a.base - b.seconds / b.base)[
      rounds >> 1
    ];
    const count = lines ?? requests;
    const figures = [count / seconds / 1e6, (seconds / count / base) * BASELINE_WRITES, (peakKib * 1024) / 1e6];
    console.log(`| ${name} | ${count.toLocaleString('en-US')} | ${figures.map(short).join(' | ')} |`);
  }
  console.log(
    '\n| Into batches | requests or lines | million a second of CPU | time each, in baseline writes | peak MB |',
  );
  console.log('| --- | --- | --- | --- | --- |');
  for (const model of ['lsm', 'database', 'cache']) row(`\`${model}\`, on 1 GiB`, `${model}({ requests: 1e7 })`);
  row(
    '`lsm` with 1 TB of data, for 1 TiB of writes',
    "lsm({ keys: 8.7e9, volume: '1TiB' }, { capacity: '2TiB' })",
    undefined,
    1,
  );
  const onLog = "lsm({ keys: 8.7e9, volume: '1TiB', files: { layout: 'log' } }, { capacity: '2TiB' })";
  row('the same, on a log', onLog, undefined, 1);
  row('a strace log', `readTrace(${JSON.stringify(straceLog(2e6))})`, 2e6);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) applications();
