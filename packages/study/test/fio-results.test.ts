import { describe, expect, it } from 'vitest';
import { fioPoints } from '../src/calibrate/read-fio.js';

function read(text) {
  const warnings = [];
  const points = fioPoints('out', text, (sentence) => warnings.push(sentence)).map(([point]) => point);
  return { points, warnings: warnings.join('\n') };
}

describe("fio's JSON", () => {
  /** Ten seconds with so many requests in flight, at 100 us each. */
  const side = (inFlight) => ({
    iops: inFlight * 1e4,
    runtime: 10_000,
    lat_ns: { mean: 1e5 },
    clat_ns: { percentile: { '99.000000': 3e5 } },
  });
  const job = (jobname, options, more = {}) => ({
    jobname,
    groupid: 0,
    'job options': options,
    read: side(1),
    ...more,
  });
  const output = (jobs, more = {}) =>
    JSON.stringify({ 'global options': { ioengine: 'libaio', direct: '1', rw: 'randread' }, jobs, ...more });
  const disks = (...names) => ({ disk_util: names.map((name) => ({ name, read_ios: 1000 })) });
  const writer = (options) => job('a', { rw: 'randwrite', ...options }, { read: undefined, write: side(1) });

  it.each([
    [output([job('a', { filename: '/dev/a:/dev/b' })]), /2 drives at once/],
    [output([job('a', { filename: '/dev/a' }), job('b', { filename: '/dev/b' })]), /2 drives at once/],
    [output([job('a', { filename: '/dev/md0' })], disks('md0', 'sda', 'sdb')), /2 drives at once \(sda, sdb\)/],
    [output([writer({ sync: '1' })]), /sync=1/],
    [output([writer({ sync: 'dsync' })]), /sync=dsync/],
    [output([writer({ writefua: '1' })]), /writefua=1/],
    [output([job('a', {})]).replace('"rw":"randread"', '"rw":"randread","rw":"read"'), /\[global\] sections set rw/],
    [output([job('a', { iodepth: '32' }, { read: side(33), job_runtime: 20_000 })]), /those of 2 jobs/],
    [output([job('a', { iodepth: '32' }, { iodepth_level: { 1: 50, 2: 0, 4: 0, 8: 0, 16: 0, 32: 50 } })]), /only 50%/],
    [output([job('a', {}), job('b', { startdelay: '5' })]), /only a part of their time/],
    // The second has ended when the first's ramp does.
    [output([job('a', { ramp_time: '10' }), job('b', {})]), /only a part of their time/],
    [output([job('a', { rw: 'read' }, { read: side(2), job_runtime: 20_000 })]), /2 jobs, whose patterns/],
  ])('leaves out what is no point of one drive: %#', (text, warning) =>
    expect(read(text)).toEqual({ points: [], warnings: expect.stringMatching(warning) }),
  );

  it.each([
    [output([job('a', {}), job('b', { startdelay: '11' })]), [1, 1]],
    [output([job('a', {}), job('b', { wait_for: 'a' })]), [1, 1]],
    [output([job('a', {}, { job_start: 5 }), job('b', {}, { job_start: 10_010 })]), [1, 1]],
    [output([job('a', { ramp_time: '30' }), job('b', { ramp_time: '30' })]), [2]],
    [output([job('a', { ramp_time: '5' }), job('b', { startdelay: '5' })]), [2]],
    // The delay has passed by the time that the second group starts.
    [output([job('a', {}), job('b', {}, { groupid: 1 }), job('c', { startdelay: '9' }, { groupid: 1 })]), [1, 2]],
    [output([job('a', { iodepth: '8' }, { read: side(24), job_runtime: 30_000 })]), [24]],
    [output([job('a', { sync: '1', filename: '/dev/mapper/x' })], disks('dm-0', 'sda')), [1]],
    [output([job('a', { rw: 'read' })]).replace('"rw":"randread"', '"rw":"randread","rw":"write"'), [1]],
  ])('adds up only the jobs that met: %#', (text, depths) => {
    const { points, warnings } = read(text);
    expect([points.map(({ depth }) => depth), warnings]).toEqual([depths, '']);
  });

  it('keeps the first of several drives that were measured in turn', () => {
    const jobs = [job('a', { filename: '/dev/sda' }), job('b', { filename: '/dev/sdb' }, { groupid: 1 })];
    const { points, warnings } = read(output(jobs, disks('sda', 'sdb')));
    expect([points.length, warnings]).toEqual([1, expect.stringMatching(/b was left out: it measured \/dev\/sdb/)]);
  });

  it('takes the mix of unlike mixed jobs from their figures', () => {
    const mixed = (name, share) =>
      job(name, { rw: 'randrw', rwmixread: `${100 * share}` }, { read: side(share), write: side(1 - share) });
    expect(read(output([mixed('a', 0.9), mixed('b', 0.3)])).points).toMatchObject([{ depth: 2, readRatio: 0.6 }]);
  });

  it('reads a unified report', () => {
    const unified = (options) =>
      read(output([job('a', options, { read: undefined, mixed: side(1) })])).points[0].measured;
    expect(unified({})).toEqual({ iops: 1e4, meanUs: 100, p99Us: 300 });
    expect(unified({ rw: 'randrw' })).toEqual({ iops: 1e4, meanUs: 100, p99Us: null });
  });
});

describe("fio's text", () => {
  const TEXT = `my_job: (g=0): rw=randrw, bs=(R) 16.0KiB-16.0KiB, (W) 16.0KiB-16.0KiB, (T) 16.0KiB-16.0KiB, ioengine=libaio, iodepth=4
...
fio-3.33
my_job: (groupid=0, jobs=2): err= 0: pid=7: Mon Jan  1 00:00:10 2024
  read: IOPS=60.0k, BW=938MiB/s (983MB/s)(9377MiB/10000msec)
    slat (nsec): min=900, max=9000, avg=2000.00, stdev=20.00
    clat (usec): min=60, max=900, avg=118.00, stdev=20.00
     lat (usec): min=62, max=902, avg=120.00, stdev=20.00
    clat percentiles (usec):
     |  1.00th=[   70], 50.00th=[   95],
     | 99.00th=[  180], 99.90th=[  400]
  write: IOPS=20.0k, BW=313MiB/s (328MB/s)(3125MiB/10000msec); 0 zone resets
     lat (nsec): min=9000, max=902k, avg=40000.00, stdev=20.00
    clat percentiles (msec):
     | 99.00th=[    2]
  lat (usec)   : 100=50.00%, 250=50.00%
  IO depths    : 1=0.1%, 2=0.1%, 4=100.0%, 8=0.0%, 16=0.0%, 32=0.0%, >=64=0.0%
     issued rwts: total=600120,200040,0,0 short=0,0,0,0 dropped=0,0,0,0

Disk stats (read/write):
  sda: ios=600000/200000, merge=0/0, ticks=1/1, in_queue=2, util=99.00%`;
  const POINT = {
    pattern: 'randrw',
    bytes: 16384,
    depth: 8,
    writerMibPerSecond: 0,
    readRatio: 0.75,
    measured: { iops: 80_016, meanUs: 100, p99Us: 180 },
  };

  it.each([
    ['as it is', TEXT],
    ['in a fence', `# My drive\n\n\`\`\`console\n${TEXT}\n\`\`\`\n\n{ a remark }`],
    ['quoted and escaped', TEXT.replace(/^/gm, '> ').replace(/[[\]_]/g, '\\$&')],
    ['from Windows, with blank lines', TEXT.replaceAll('\n', ' \r\n\r\n')],
  ])('is read %s', (_, text) =>
    expect(read(text)).toEqual({ points: [POINT], warnings: expect.stringMatching(/does not show/) }),
  );

  it('takes the options of the command above each run', () => {
    const command = (more) => `$ sudo fio --name=my_job --direct=1 \\\n --rw=randrw ${more}\n${TEXT}\n`;
    expect(read(command('--bs=$BS') + command('--sync=1'))).toEqual({
      points: [POINT],
      warnings: 'out: my_job was left out: it has sync=1, which is not fitted.',
    });
  });

  it.each([
    ['--name=other --sync=1 --name=my_job', ''],
    ['--name=other --name=my_job --sync=1', 'out: my_job was left out: it has sync=1, which is not fitted.'],
  ])('gives each job of a command its own options: %s', (jobs, warnings) =>
    expect(read(`fio --direct=1 ${jobs}\n${TEXT}`).warnings).toBe(warnings),
  );

  it('is read from version 2', () => {
    const text = `old: (g=0): rw=read, bs=128K-128K/128K-128K/128K-128K, ioengine=libaio, iodepth=2
old: (groupid=0, jobs=1): err= 0: pid=7
  read : io=5000.0MB, bw=512000KB/s, iops=4000 , runt= 10000msec
     lat (usec): min=62, max=902, avg=500.00, stdev=20.00`;
    expect(read(text).points).toMatchObject([
      { pattern: 'seqread', bytes: 131072, depth: 2, measured: { iops: 4000, meanUs: 500 } },
    ]);
  });

  it.each([
    [TEXT.replace(/.*\n/, ''), /"my_job: \(g=0\): rw=..." is missing/],
    [`${TEXT.split('\n')[0].replace('iodepth=4', 'iodepth=1')}\n${TEXT}`, /reported as one/],
    [TEXT.replace('200040,0,0', '200040,0,5000'), /fsync/],
    [TEXT.replace('err= 0', 'err= 5'), /an error/],
    [TEXT.replace('(R) 16.0KiB', '(R) 4096B'), /differ in size/],
    [`${TEXT}\n  sdb: ios=600000/200000, merge=0/0`, /2 drives/],
  ])('leaves out what it cannot vouch for: %#', (text, warning) =>
    expect(read(text)).toEqual({ points: [], warnings: expect.stringMatching(warning) }),
  );
});
