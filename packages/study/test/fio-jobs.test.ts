import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { scenarioFromFio } from '@flashlab/drive';
import { isJobFile } from '@flashlab/drive/internal';
import { afterAll, describe, expect, it } from 'vitest';
import { issuedBy } from '../src/scenario/issued.js';
import { simulate } from '../src/scenario/simulate.js';

const scratch = mkdtempSync(join(tmpdir(), 'flashlab-fio-'));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

const KIB = 1024;
const MIB = 2 ** 20;
/** Spaces stand for line ends. */
const read = (text, environment = {}) =>
  scenarioFromFio(text.replaceAll(' ', '\n'), { path: join(scratch, 'job.fio'), environment });
const flow = (options) => read(`[a] ${options}`).scenario.flows[0];
const ours = async (text) => [...(await issuedBy(read(text).scenario, {})).workloads[0]];

function fios(options) {
  const log = join(scratch, 'io.log');
  rmSync(log, { force: true });
  writeFileSync(join(scratch, 'real.fio'), `[a] ioengine=null write_iolog=${log} ${options}`.replaceAll(' ', '\n'));
  expect(spawnSync('fio', ['real.fio'], { cwd: scratch }).status).toBe(0);
  const rows = readFileSync(log, 'utf8').matchAll(/ (read|write|trim|sync|datasync) (\d+) (\d+)$/gm);
  return [...rows].map(([, op, offset, length]) =>
    op.endsWith('sync')
      ? { op: 'flush', offsetBytes: 0, lengthBytes: 0 }
      : { op, offsetBytes: +offset, lengthBytes: +length },
  );
}

function statistics(requests) {
  const share = (holds) => requests.filter(holds).length / requests.length;
  const visits = new Map();
  for (const { offsetBytes } of requests) visits.set(offsetBytes, (visits.get(offsetBytes) ?? 0) + 1);
  const hottest = [...visits.values()].sort((a, b) => b - a).slice(0, 200);
  const end = ({ offsetBytes, lengthBytes }) => offsetBytes + lengthBytes;
  return {
    reads: share(({ op }) => op === 'read'),
    small: share(({ lengthBytes }) => lengthBytes <= 4 * KIB),
    large: share(({ lengthBytes }) => lengthBytes >= 16 * KIB),
    distinct: visits.size / requests.length,
    hottest: hottest.reduce((sum, each) => sum + each, 0) / requests.length,
    following: share(({ offsetBytes }, at) => at > 0 && offsetBytes === end(requests[at - 1])),
    // The random map makes a late request likely to lie just after one that came shortly before.
    clustered: share(({ offsetBytes }, at) =>
      requests.slice(Math.max(0, at - 64), at).some((each) => end(each) === offsetBytes),
    ),
  };
}

describe.skipIf(spawnSync('fio', ['--version']).status !== 0)("against fio's own log (skipped without fio)", () => {
  it.each([
    'rw=write size=30k bs=8k offset=16k',
    'rw=read size=32k io_size=48k loops=2',
    'rw=write size=32k io_size=16k loops=3',
    'rw=write size=32k io_size=80k loops=2',
    'rw=write:8k size=32k',
    'rw=write:8k size=32k offset=8k',
    'rw=trimwrite size=16k',
    'rw=write size=32k fsync=3 bs=2k',
    'rw=read size=16k filesize=64k offset=8k',
    'rw=read filesize=64k offset=16k io_size=50%',
    'rw=read filesize=64k size=16k io_size=50%',
    'rw=read filesize=64k size=32k io_size=100%',
    'rw=read filesize=64k size=48k offset=16k io_size=25%',
    'rw=read filesize=64k size=16k io_size=50% loops=2',
    'rw=read filesize=64k size=16k io_size=50% offset_increment=16k',
    'rw=read filesize=64k size=50% io_size=50%',
    'rw=read filesize=64k size=50% offset=16k io_size=50%',
    'rw=write kb_base=1000 bs=4KiB size=64k number_ios=9',
  ])('issues the same requests for %s', async (options) => {
    expect(await ours(`[a] ${options}`)).toEqual(fios(options));
  });

  it.each([
    'rw=randwrite',
    'rw=randwrite loops=2',
    'rw=randwrite norandommap',
    'rw=randread random_generator=lfsr',
    'rw=randrw rwmixwrite=30',
    'rw=randwrite bsrange=4k-16k size=128m',
    'rw=randread bssplit=4k/50:8k/:32k/20 norandommap size=128m',
    'rw=randrw bs=4k,16k norandommap size=128m',
    'rw=randread random_distribution=zipf:1.2',
    'rw=randread random_distribution=pareto:0.9',
    'rw=randread random_distribution=normal:20',
    'rw=randread random_distribution=zoned:80/10:20/90',
    'rw=randread percentage_random=40',
    'rw=randread:4',
    'rw=randwrite blockalign=512',
  ])('has the statistics of %s', async (options) => {
    const [real, own] = [fios(`size=32m ${options}`), await ours(`[a] size=32m ${options}`)];
    expect(Math.abs(own.length / real.length - 1)).toBeLessThan(0.03);
    const [wanted, found] = [real, own].map(statistics);
    for (const key of Object.keys(wanted)) expect(Math.abs(found[key] - wanted[key]), key).toBeLessThan(0.03);
  });
});

describe('the random map', () => {
  it('visits each block once, and a second loop repeats the order unless randrepeat is off', async () => {
    const blocks = (requests) => requests.map(({ offsetBytes }) => offsetBytes / 4096);
    const twice = blocks(await ours('[a] rw=randwrite size=4100k loops=2'));
    expect(twice.slice(0, 1025).sort((a, b) => a - b)).toEqual([...Array(1025).keys()]);
    expect(twice.slice(1025)).toEqual(twice.slice(0, 1025));
    const fresh = blocks(await ours('[a] rw=randwrite size=4100k loops=2 randrepeat=0'));
    expect(new Set(fresh.slice(1025)).size).toBe(1025);
    expect(fresh.slice(1025)).not.toEqual(fresh.slice(0, 1025));
  });
});

describe('a job file', () => {
  it('is told from a scenario by its first line', () => {
    expect(isJobFile('a.txt', '; remark\n\n[global] # all\nbs=4k')).toBe(true);
    expect(isJobFile('a.txt', '[global]\rbs=4k\r')).toBe(true);
    expect(isJobFile('a.yaml', '# remark\ndevice: small')).toBe(false);
  });

  it("has fio's units", () => {
    expect(flow('bs=4KB size=1GiB').workload).toMatchObject({ blockSize: 4096, size: 1e9 });
    expect(flow('kb_base=1000 bs=4KiB size=1g').workload).toMatchObject({ blockSize: 4096, size: 1e9 });
    expect(flow('bs=(2^10*(3+1))').workload.blockSize).toBe(4096);
    expect(flow('bs=0x1000 size=$pagesize*16').workload).toMatchObject({ blockSize: 4096, size: 64 * KIB });
    expect(read('[a] runtime=2m ramp_time=500ms').scenario).toMatchObject({ duration: '120s', warmup: '500ms' });
    expect(flow('rw=write rate=,250m').rate).toBe(`${250 * MIB}B/s`);
  });

  it('gives a global section to the jobs below it, and reads variables and included files', () => {
    writeFileSync(join(scratch, 'more.inc'), 'iodepth=8\n');
    const text = ['[global]', 'ioengine=libaio', '[a]', '[global]', 'bs=$' + '{BS}', 'include more.inc', '[b]'].join(
      '\n',
    );
    const { flows } = scenarioFromFio(text, { path: join(scratch, 'job.fio'), environment: { BS: '16k' } }).scenario;
    expect(flows.map(({ queueDepth, workload }) => [queueDepth, workload.blockSize])).toEqual([
      [1, 4096],
      [8, 16 * KIB],
    ]);
  });

  it('has depth 1 with a synchronous engine, and lists what it ignores', () => {
    const { scenario, notes } = read('[a] iodepth=32 direct=1 cpus_allowed=0 exec_prerun=anything');
    expect(scenario.flows[0].queueDepth).toBe(1);
    expect(notes.join()).toMatch(/ignored: cpus_allowed, exec_prerun.*depth 1, not 32/);
  });

  it('lays unnamed files end to end, and shares named ones', async () => {
    const starts = async (text) => (await ours(text)).map(({ offsetBytes }) => offsetBytes / MIB);
    expect(await starts('[a] bs=1m size=2m numjobs=2')).toEqual([0, 2, 1, 3]);
    expect(await starts('[global] bs=1m size=2m filename=x [a] [b] stonewall')).toEqual([0, 1, 0, 1]);
    expect(await starts('[a] bs=1m size=1m filename=/dev/x numjobs=3 offset_increment=25%')).toEqual([0, 224, 448]);
    expect(read('[a] size=3g offset=1g').scenario.device.logicalSize).toBe(4096 * MIB);
  });

  it('caps reads and writes apart, so that the caps decide the mix', async () => {
    const requests = await ours('[a] rw=randrw rwmixread=90 size=1m time_based runtime=2 rate_iops=500,1500');
    expect(Math.abs(requests.length - 4000)).toBeLessThanOrEqual(1);
    expect(statistics(requests).reads).toBeCloseTo(0.25, 1);
  });

  it('has exponential gaps under a Poisson rate', async () => {
    const requests = await ours('[a] size=1m time_based runtime=4 rate_iops=1000 rate_process=poisson');
    const long = requests.filter(({ timeNs }, at) => at > 0 && timeNs - requests[at - 1].timeNs > 1e6);
    expect(requests.length / 4000).toBeCloseTo(1, 1);
    expect(long.length / requests.length).toBeCloseTo(Math.exp(-1), 1);
  });

  it('runs stages in turn, each measured after its own ramp', async () => {
    const { scenario } = read(
      '[global] size=1m time_based runtime=100ms ramp_time=50ms rate_iops=1000 [a] [b] stonewall',
    );
    const { flows, time } = await simulate({ ...scenario, device: 'small' });
    expect(time.elapsedSeconds).toBeCloseTo(0.3, 2);
    expect(flows).toHaveLength(2);
    for (const { elapsedSeconds, latency } of flows) {
      expect(elapsedSeconds).toBeCloseTo(0.1, 3);
      expect(Math.abs(latency.read.count - 100)).toBeLessThanOrEqual(1);
    }
  });

  it('replays an iolog at its times', async () => {
    writeFileSync(
      join(scratch, 'a.log'),
      'fio version 3 iolog\n0 f add\n0 f open\n0 f write 0 4096\n9000 f read 0 4096\n',
    );
    expect((await ours('[a] read_iolog=a.log replay_time_scale=200')).map(({ op, timeNs }) => [op, timeNs])).toEqual([
      ['write', 0],
      ['read', 4.5e6],
    ]);
  });

  it('fills the zones of the drive that it describes', async () => {
    const { scenario } = read('[a] zonemode=zbd zonesize=2m zonecapacity=1m rw=write bs=64k size=4z numjobs=2');
    const { host } = await simulate({ ...scenario, precondition: 'none' });
    expect([host.writes, host.zoneResets]).toEqual([128, 0]);
  });

  it("counts the zn540's zones when it gives no size for them, on a drive with enough", async () => {
    const { scenario, notes } = read(
      '[a] zonemode=zbd rw=write bs=1m offset=30z size=2z offset_increment=2z numjobs=2',
    );
    expect(scenario.flows[1].workload).toMatchObject({
      offset: 30 * 2 ** 31,
      offsetStep: 2 ** 32,
      copy: 1,
      size: 2 ** 32,
    });
    expect([scenario.device.scale, notes]).toEqual([0.04, expect.arrayContaining([expect.stringMatching(/of 2 GiB/)])]);
    const { host } = await simulate({ ...scenario, precondition: 'none', duration: '20ms' });
    expect([host.writes > 0, Object.values(host.errors).some(Boolean)]).toEqual([true, false]);
  });

  it.each([
    ['[a] file_append=1', /job.fio:2: file_append=1: would change the I\/O/],
    ['[a] iodeph=4', /job.fio:2: iodeph=4: .*Did you mean "iodepth"/],
    ['[a] bs=4KiB', /4000 bytes .* 4k is 4,096/],
    ['[a] size=1.5g', /size=1.5g: expected a whole size/],
    ['[a] ioengine=exec', /ioengine=exec: does no I\/O/],
    ['[a] nrfiles=2', /several files needs it in bytes/],
    ['[a] wait_for=b [b]', /must stand above/],
    ['[a] rw=randrw rate=1m,', /rate=1m,: a cap on only/],
    ['[a] filename=/dev/a [b] filename=/dev/b', /job.fio:4: .*one drive/],
    ['bs=4k [a]', /job.fio:1: bs stands before/],
    ['[global] bs=4k', /has no job/],
  ])('refuses %s', (text, message) => expect(() => read(text)).toThrow(message));

  it('names the job that a drive is too small for', async () => {
    const { scenario, locate } = read('[a] size=1m [big] size=1g');
    const error = await simulate({ ...scenario, device: 'small' }).catch(locate);
    expect(error.message).toMatch(/job.fio:3: big: .*--set device.logicalSize=1074790400/);
  });
});
