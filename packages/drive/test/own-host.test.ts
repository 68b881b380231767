import { uniform, Workload } from '@flashlab/workload';
import { describe, expect, it } from 'vitest';
import { advanceTogether, createDrive, runTogether, simulate } from '../src/index.js';
import { oneDie } from './rig.js';

const PAGE = 4096;
const read = (page) => ({ op: 'read', offsetBytes: page * PAGE, lengthBytes: PAGE });
const filled = (value, bytes = PAGE) => new Uint8Array(bytes).fill(value);
const units = { device: { ...oneDie, channels: 2, pageSize: '16KiB', blocksPerDie: 24 }, ftl: { mappingUnit: '4KiB' } };

describe('a host that does what simulate does', () => {
  const requests = [...uniform({ requests: 1500, readRatio: 0.4, trimRatio: 0.02 }, { capacity: '128KiB' })];

  it.each([
    ['plain', {}],
    ['counting', { timed: false }],
    ['buffered', { writeBuffer: '32KiB' }],
    ['in units', units],
    ['with prefetch', { prefetch: 'adaptive' }],
    ['verified, with faults', { verify: true, faults: { powerCutEvery: 200 }, writeBuffer: '32KiB' }],
    ['with a warm-up', { ...units, warmup: '500 requests' }],
    ['for a time', { writeBuffer: '32KiB', duration: '20ms' }],
  ])('gets the same result: %s', async (_, keys) => {
    const scenario = { device: oneDie, ...keys };
    const drive = await createDrive(scenario);
    let next = 0;
    const issue = () => {
      if (next === 500 && keys.warmup) drive.startMeasuring();
      if (next < requests.length && !(keys.duration && drive.nowNs >= 20e6)) drive.submit(requests[next++], issue);
    };
    for (let place = 0; place < (keys.timed === false ? 1 : 16); place++) issue();
    drive.advance(keys.duration && 20e6);
    const figures = ({ warnings, verified, ...result }) => result;
    expect(figures(drive.result())).toEqual(figures((await createDrive(scenario)).run(Workload.from(requests))));
    expect(drive.result()).toEqual(drive.result());
  });

  it('gets idle GC too', async () => {
    const scenario = { device: oneDie, ftl: { idleGcBlocks: 3 }, host: { arrivals: 'timestamps' } };
    const paced = requests.map((request, index) => ({ ...request, timeNs: index * 5e6 }));
    const drive = await createDrive(scenario);
    for (const request of paced) drive.at(request.timeNs, () => drive.submit(request));
    drive.advance();
    const [own, usual] = [drive.result(), (await createDrive(scenario)).run(Workload.from(paced))];
    expect(own.ftl.idleCollections).toBeGreaterThan(50);
    expect([own.ftl, own.time]).toEqual([usual.ftl, usual.time]);
  });
});

it('calls timers and listeners in the order of their times, counting or not', async () => {
  for (const timed of [true, false]) {
    const drive = await createDrive({ device: oneDie, timed });
    const heard = [];
    const hear = (what) => () => heard.push([what, drive.nowNs]);
    drive.after(15_000, hear('later'));
    drive.at(5000, () => drive.submit(read(0), hear('read')));
    drive.at(5000, hear('also'));
    drive.advance(6000);
    expect(drive.nowNs).toBe(6000);
    drive.advance();
    const expected = [
      ['also', 5000],
      ['read', timed ? 15_000 : 5000],
      ['later', 15_000],
    ];
    expect(heard).toEqual(expected);
  }
});

it.each([
  ['a bus each', {}],
  ['a shared bus', { diesPerChannel: 2, timing: { ...oneDie.timing, transfer: '3us' } }],
  ['read priority', { channels: 2, suspend: {} }],
])('runs drives with %s on one clock as each would run alone', async (_, device) => {
  const create = () => createDrive({ device: { ...oneDie, ...device } });
  const requests = [...uniform({ requests: 600, readRatio: 0.5 }, { capacity: '128KiB' })];
  const drives = [await create(), await create()];
  const issued = [[], []];
  let next = 0;
  // Each completion sets off a command on the other drive.
  const issue = (which) => {
    if (next === requests.length) return;
    expect(drives[0].nowNs).toBe(drives[1].nowNs);
    const request = { ...requests[next++], timeNs: drives[which].nowNs };
    issued[which].push(request);
    drives[which].submit(request, ({ latencyNs }) => {
      request.latencyNs = latencyNs;
      issue(1 - which);
    });
  };
  for (const which of [0, 0, 0, 1]) issue(which);
  advanceTogether(drives);
  for (const own of issued) {
    const alone = await create();
    const latencies = [];
    for (const [index, request] of own.entries()) {
      alone.at(request.timeNs, () => alone.submit(request, ({ latencyNs }) => latencies.push([index, latencyNs])));
    }
    alone.advance();
    expect(latencies.sort(([a], [b]) => a - b).map(([, ns]) => ns)).toEqual(own.map(({ latencyNs }) => latencyNs));
  }
  expect(issued[0].length + issued[1].length).toBe(600);
});

describe('an async host', () => {
  it('waits in simulated time, in several tasks at once', async () => {
    const drive = await createDrive({ device: oneDie });
    const task = async (delayNs) => {
      await drive.sleep(delayNs);
      await drive.write(0, PAGE);
      await drive.read(0, PAGE);
      return drive.nowNs;
    };
    // The second write waits for the first, and the first read for the second write.
    expect(await Promise.all([task(0), task(50_000)])).toEqual([210_000, 220_000]);
    expect(drive.result().host).toMatchObject({ reads: 2, writes: 2 });
  });

  it('has one clock for the drives that it runs together, and only for those', async () => {
    const [a, b, apart] = await Promise.all([0, 1, 2].map(() => createDrive({ device: oneDie })));
    const together = runTogether([a, b], async () => {
      await a.write(0, PAGE);
      await b.read(0, PAGE);
    });
    await Promise.all([together, apart.read(0, PAGE)]);
    expect([a.nowNs, b.nowNs, apart.nowNs]).toEqual([110_000, 110_000, 10_000]);
  });

  it("is told of a zone's refusal, and of an FTL that throws", async () => {
    const zoned = await createDrive({ device: 'small', ftl: 'zoned', precondition: 'none' });
    await expect(zoned.write(PAGE, PAGE)).rejects.toMatchObject({ name: 'CommandError', status: 'zoneInvalidWrite' });
    const fail = () => {
      throw new Error('broken');
    };
    const scheme = { name: 'mine', create: () => ({ read: fail, write() {}, trim() {} }) };
    const drive = await createDrive({ device: { ...oneDie, firmware: { read: { delay: '1us' } } } }, { scheme });
    await expect(drive.read(0, PAGE)).rejects.toThrow('broken');
  });
});

describe('real bytes', () => {
  it.each([
    ['plain', {}],
    ['behind both buffers', { writeBuffer: '32KiB', prefetch: 'adaptive' }],
    ['in units, verified', { ...units, verify: true }],
    ['under FAST', { ftl: 'fast', device: { ...oneDie, blocksPerDie: 20 } }],
    [
      'through cuts, protected',
      { ...units, writeBuffer: { size: '64KiB', powerProtected: true }, faults: { powerCutEvery: 90 } },
    ],
    [
      'through cuts, verified',
      { writeBuffer: { size: '32KiB', powerProtected: true }, faults: { powerCutEvery: 90 }, verify: true },
    ],
  ])('come back as they were written: %s', async (_, keys) => {
    const drive = await createDrive({ device: oneDie, ...keys }, { keepsData: true });
    const model = new Uint8Array(drive.sizeBytes);
    const shape = { requests: 1200, readRatio: 0.4, requestSize: { min: 512, max: '12KiB' } };
    for (const [index, { op, offsetBytes, lengthBytes }] of [...uniform(shape, { capacity: model.length })].entries()) {
      const part = model.subarray(offsetBytes, offsetBytes + lengthBytes);
      if (op === 'read') expect(Buffer.from(part).equals((await drive.read(offsetBytes, lengthBytes)).data)).toBe(true);
      else {
        for (let at = 0; at < part.length; at++) part[at] = index + (at >> 7);
        await drive.write(offsetBytes, part);
      }
    }
    expect(drive.result().flash.erases).toBeGreaterThan(10);
  });

  it('outlast a cut if they were flushed, and a restart in any case', async () => {
    const drive = await createDrive({ device: oneDie, writeBuffer: '64KiB' }, { keepsData: true });
    const firstBytes = async () => [...(await drive.read(0, 2 * PAGE)).data.filter((_, at) => at % PAGE === 0)];
    await drive.write(0, filled(1, 2 * PAGE));
    await drive.flush();
    await drive.write(PAGE, filled(2));
    expect(await firstBytes()).toEqual([1, 2]);
    const inFlight = drive.read(9 * PAGE, PAGE).catch(({ status }) => status);
    await drive.cutPower();
    expect([await inFlight, await firstBytes()]).toEqual(['powerLoss', [1, 1]]);
    await drive.write(PAGE, filled(3));
    await drive.restart();
    expect(await firstBytes()).toEqual([1, 3]);
    expect(drive.result().faults).toMatchObject({ powerCuts: 1, restarts: 1 });
  });

  it('of writes that waited for room are not written after a cut', async () => {
    const drive = await createDrive({ device: oneDie, writeBuffer: '4KiB' }, { keepsData: true });
    const writes = Promise.allSettled([0, 1, 2].map((page) => drive.write(page * PAGE, filled(7))));
    await drive.cutPower();
    expect((await writes).map(({ status }) => status)).toEqual(['rejected', 'rejected', 'rejected']);
    expect((await drive.read(PAGE, 2 * PAGE)).data).toEqual(filled(0, 2 * PAGE));
  });

  it('land where an append does', async () => {
    const drive = await createDrive({ device: 'small', ftl: 'zoned', precondition: 'none' }, { keepsData: true });
    const appends = await Promise.all([1, 2].map((value) => drive.append(drive.zoneBytes, filled(value, 512))));
    await drive.flush();
    await drive.cutPower();
    expect((await drive.read(appends[1].landedBytes, 512)).data).toEqual(filled(2, 512));
  });
});

it.each([
  [{ op: 'write', offset: 0, length: 512 }, 'it is `offsetBytes`'],
  [{ op: 'append' }, 'a block drive has no command "append"'],
  [read(32), "within the drive's 131072"],
  [{ op: 'write', data: filled(1) }, 'keepsData'],
  [{ ...read(0), flow: 'other' }, 'has no flow "other"'],
])('refuses the command %j', async (command, message) => {
  const drive = await createDrive({ device: oneDie });
  expect(() => drive.submit(command)).toThrow(message);
});

describe('arbitration', () => {
  const reader = (keys) => ({ queueDepth: 8, workload: { readRatio: 1 }, ...keys });
  const run = (flows, host) =>
    simulate({
      device: { ...oneDie, commandSlots: 1 },
      host,
      warmup: '1ms',
      duration: '84ms',
      flows: flows.map(reader),
    });
  const iopsOf = ({ flows }) => flows.map(({ throughput }) => Math.round(throughput.iops / 100) / 10);

  // The die reads 100,000 pages a second.
  it.each([
    [[{}, {}], undefined, [50, 50]],
    [[{ weight: 3 }, {}], undefined, [75, 25]],
    [[{ priority: 'high' }, {}, { priority: 'low' }], undefined, [57.1, 28.6, 14.3]],
    [[{ priority: 'high' }, { priority: 'high' }, { priority: 'low' }], { weights: { high: 3 } }, [37.5, 37.5, 25]],
  ])('shares the drive among %j with %j as %j', async (flows, host, expected) => {
    expect(iopsOf(await run(flows, host))).toEqual(expected);
  });

  it('lets an urgent command wait only for the one in the drive, and counts the wait as queueing', async () => {
    const { flows } = await run([{ priority: 'urgent', queueDepth: 1, rate: '999iops' }, { queueDepth: 64 }]);
    expect(flows[0].latency.read.maxUs).toBeLessThanOrEqual(20);
    expect(flows[1].latency.read.breakdown.mean).toMatchObject({ flashUs: 10, otherUs: 0 });
  });
});

it('gives each flow a series, and they add up to that of the drive', async () => {
  const { flows, series } = await simulate({
    device: oneDie,
    host: { queueDepth: 2 },
    duration: '40ms',
    flows: [{ workload: { readRatio: 1 } }, { delay: '20ms', workload: { readRatio: 1 } }],
  });
  const iopsAt = (flow, seconds) => flows[flow].series.find((point) => point.seconds > seconds).iops;
  expect([iopsAt(0, 0.01), iopsAt(1, 0.01), iopsAt(0, 0.03), iopsAt(1, 0.03)].map(Math.round)).toEqual([
    1e5, 0, 5e4, 5e4,
  ]);
  for (const [at, { bytesPerSecond }] of series.entries()) {
    expect(flows[0].series[at].bytesPerSecond + flows[1].series[at].bytesPerSecond).toBeCloseTo(bytesPerSecond, 0);
  }
});

describe('a result', () => {
  it('counts writes that a cut caught as written, and the recovery in its time', async () => {
    const drive = await createDrive({ device: oneDie }, { keepsData: true });
    for (let page = 0; page < 10; page++) drive.submit({ ...read(page), op: 'write' });
    await drive.cutPower();
    const { waf, host, time, faults } = drive.result();
    expect([waf, host.writes, time.elapsedSeconds]).toEqual([1, 10, faults.recoveryTime.totalSeconds]);
  });

  it('waits for commands that were given no time, and after a run is that of the run', async () => {
    const drive = await createDrive({ device: oneDie, workload: { requests: 5 } });
    for (let page = 0; page < 10; page++) drive.submit(read(page));
    expect(drive.result().time.throughput.iops).toBe(100_000);
    expect(drive.run()).toBe(drive.result());
  });

  it('says if an earlier one wrote the buffer out, and keeps a shared clock whole', async () => {
    const [a, b] = await Promise.all([0, 1].map(() => createDrive({ device: oneDie, writeBuffer: '64KiB' })));
    await runTogether([a, b], async () => {
      await a.write(0, PAGE);
      expect(a.result().warnings.join()).not.toMatch(/earlier result/);
      expect([a.nowNs, b.nowNs]).toEqual([100_000, 100_000]);
      await a.write(0, PAGE);
      expect(a.result().warnings.join()).toMatch(/earlier result/);
    });
  });

  it("names the keys that are for the scenario's own host", async () => {
    const drive = await createDrive({ device: oneDie, flows: [{ rate: '10iops', delay: '1s' }] });
    await drive.read(0, PAGE);
    expect(drive.result().warnings).toEqual([expect.stringMatching(/^flows.0.rate, flows.0.delay had no effect/)]);
  });
});
