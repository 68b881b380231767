// node bench/calibrate.mjs [DRIVE...] fits twins to made-up drives at three depths, and judges them at five others.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const bin = fileURLToPath(new URL('../packages/cli/bin.js', import.meta.url));
const SIZES = [512, 4096, 8192, 16_384, 32_768, 65_536, 131_072];
const [FITTED, JUDGED] = [
  [1, 8, 64],
  [2, 4, 16, 32, 128],
];

const drive = ([channels, diesPerChannel, planes, pagesPerWordLine, pageSize], timing, [serial, delay], link) => ({
  device: {
    channels,
    diesPerChannel,
    planes,
    pagesPerWordLine,
    pageSize,
    timing,
    pagesPerBlock: 60,
    logicalSize: '4GiB',
    firmware: { read: { serial, delay } },
    link: { read: link },
  },
  ftl: { mappingUnit: '4KiB', superblocks: planes !== 3 },
  writeBuffer: '64MiB',
});
const DRIVES = {
  fast: drive([7, 3, 1, 1, '4KiB'], { command: '0.2us', read: '4us', transfer: '3us' }, ['1.7us', '1.5us'], '2650MB/s'),
  sata: drive(
    [4, 2, 2, 1, '16KiB'],
    { read: ['60us', '85us', '120us'], transfer: '45us' },
    ['10us', '25us'],
    '550MB/s',
  ),
  wide: drive(
    [16, 6, 4, 3, '16KiB'],
    { read: ['45us', '60us', '45us', '75us'], transfer: '14us' },
    ['0.9us', '9us'],
    '6900MB/s',
  ),
  // No twin has its planes, page types or layout.
  odd: drive(
    [6, 5, 3, 2, '16KiB'],
    { read: ['40us', '55us', '70us', '55us', '130us'], transfer: '24us' },
    ['2.6us', '20us'],
    '3200MB/s',
  ),
};

const folder = mkdtempSync(join(tmpdir(), 'flashlab-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));

function saved(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const REPORTS_CPU = `data:text/javascript,process.on('exit',()=>{const{user,system}=process.cpuUsage();console.error((user+system)/1e6)})`;

function calibrate(...args) {
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ['--import', REPORTS_CPU, bin, 'calibrate', ...args, '--json'],
    { encoding: 'utf8' },
  );
  if (status !== 0) throw new Error(stderr);
  return { ...JSON.parse(stdout), cpuSeconds: Number(stderr.trim().split('\n').at(-1)) };
}

const csv = (name, rows) =>
  saved(name, ['pattern,bytes,depth,iops,p99_us', ...rows.map((row) => `randread,${row}`)].join('\n'));
const percent = (share) => `${(100 * share).toFixed(1)}%`;

console.log('| Drive | IOPS, mean | IOPS, worst | Read p99, mean | CPU seconds |\n| --- | --- | --- | --- | --- |');
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(DRIVES)) {
  // A check against placeholders is the measurement.
  const loads = SIZES.flatMap((bytes) =>
    [...FITTED, ...JUDGED].map((depth) => [bytes, depth, 5000 * Math.sqrt(depth), '']),
  );
  const { points } = calibrate(csv('loads.csv', loads), '--check', saved('real.json', JSON.stringify(DRIVES[name])));
  const at = (depths) =>
    points
      .filter(({ depth }) => depths.includes(depth))
      .map(({ bytes, depth, simulated }) => [bytes, depth, simulated.iops, simulated.p99Us]);
  const twin = join(folder, 'twin.yaml');
  const { cpuSeconds } = calibrate(csv('fitted.csv', at(FITTED)), '-o', twin);
  const { accuracy } = calibrate(csv('judged.csv', at(JUDGED)), '--check', twin);
  const errors = [accuracy.meanIopsError, accuracy.worstIopsError, accuracy.meanReadP99Error].map(percent);
  console.log(`| ${[name, ...errors, cpuSeconds.toFixed(0)].join(' | ')} |`);
}
