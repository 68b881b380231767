import { schemes } from '@flashlab/ftl';
import { Workload } from '@flashlab/workload';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createDrive, simulate } from '../src/index.js';
import { oneDie, play } from './rig.js';

describe('the host', () => {
  it('keeps its queue full', async () => {
    const { time } = await play({ host: { queueDepth: 2 } }, 'w0 w1 w2 w3');
    expect(time).toMatchObject({
      elapsedSeconds: 400e-6,
      latency: { write: { meanUs: 175, maxUs: 200, p50Us: 200 }, read: null },
      dieUtilisation: [1],
    });
    expect(time.throughput).toMatchObject({ iops: 10_000, writeBytesPerSecond: 4096e4, readBytesPerSecond: 0 });
  });

  it('replays timestamps, and counts the wait for a place in the queue', async () => {
    const { time } = await play({ host: { queueDepth: 1, arrivals: 'timestamps' } }, 'w0@5000 r1@5050 r2@6000');
    expect(time).toMatchObject({ elapsedSeconds: 1010e-6, latency: { read: { meanUs: 35, maxUs: 60 } } });
  });

  it('counts flushes apart, and rounds requests out to sectors and pages', async () => {
    const requests = [
      { op: 'write', offsetBytes: 4000, lengthBytes: 200 },
      { op: 'flush', offsetBytes: 0, lengthBytes: 0 },
      { op: 'write', offsetBytes: 100, lengthBytes: 0 },
    ];
    const result = (await createDrive({ device: oneDie })).run(Workload.from(requests));
    expect(result).toMatchObject({
      host: { requests: 2, flushes: 1, sectorsWritten: 2, pagesWritten: 2 },
      flash: { reads: 2, programs: 2 },
      waf: 8,
      wafParts: { padding: 8, gc: 1 },
    });
  });

  it('gives percentiles that a sort would', async () => {
    const drive = await createDrive({ device: oneDie, host: { queueDepth: 1000 } });
    const { write, read } = drive.run(
      Workload.from(new Array(1000).fill({ op: 'read', offsetBytes: 0, lengthBytes: 512 })),
    ).time.latency;
    expect([write, read.count, read.meanUs, read.maxUs]).toEqual([null, 1000, 5005, 10_000]);
    for (const [key, us] of Object.entries({ p50Us: 5000, p99Us: 9900, p999Us: 9990 }))
      expect(read[key] / us).closeTo(1, 0.002);
  });

  it('collects in idle time, so that fewer requests wait behind GC', async () => {
    const workload = { volume: '3x', arrivals: { model: 'bursts', iops: 2000, on: '20ms', off: '500ms' } };
    const run = (idleGcBlocks) =>
      simulate({ device: { preset: 'small' }, ftl: { idleGcBlocks }, host: { arrivals: 'timestamps' }, workload });
    const [never, idle] = [await run(0), await run(4)];
    expect(never.time.waitedBehindGc).toBeGreaterThan(10_000);
    expect([idle.time.waitedBehindGc, idle.ftl.idleCollections]).toEqual([0, idle.ftl.collections]);
  });
});

describe('the result', () => {
  const small = {
    device: { preset: 'small' },
    workload: { volume: '2x', readRatio: 0.2, trimRatio: 0.05, requestSize: { min: 512, max: '20KiB' } },
  };

  it.each(schemes.map(({ name }) => name))(
    'of %s has the same counts timed, untimed and verified, and adds up',
    async (scheme) => {
      const scenario = { ...small, ftl: { scheme }, workload: { ...small.workload, volume: '0.5x' } };
      const [timed, ...others] = await Promise.all(
        [{}, { timed: false }, { verify: true }].map((more) => simulate({ ...scenario, ...more })),
      );
      for (const other of others)
        expect([other.flash, other.ftl, other.host, other.pages]).toEqual([
          timed.flash,
          timed.ftl,
          timed.host,
          timed.pages,
        ]);
      expect(others[1].time).toEqual(timed.time);
      const { pages, wafParts, waf, wear, series, host, flash } = timed;
      expect(pages.valid + pages.invalid + pages.free).toBe(2 * 256 * 64);
      expect(wafParts.padding * wafParts.gc).toBeCloseTo(waf, 9);
      expect(wear.distribution.reduce((blocks, bin) => blocks + bin.blocks, 0)).toBe(512);
      expect(series.at(-1)).toMatchObject({ requests: host.requests, seconds: timed.time.elapsedSeconds });
      expect(flash.erases).toBeGreaterThan(0);
    },
  );

  it('comes again from its own resolved scenario', async () => {
    const first = await simulate({ ...small, prefetch: 'adaptive', seed: 'x' });
    expect(await simulate(JSON.parse(JSON.stringify(first.scenario)))).toEqual(first);
  });

  it('has the same workload under another GC policy', async () => {
    const [greedy, random] = await Promise.all(
      ['greedy', 'd-choices'].map((gc) => simulate({ ...small, ftl: { gc } })),
    );
    expect(random.host).toEqual(greedy.host);
  });

  it('has null where nothing was written, and warns where no GC ran', async () => {
    expect(await play({}, 'r0')).toMatchObject({ waf: null, wear: { lifetimeDriveWrites: null }, warnings: [] });
    expect((await play({}, 'w0')).warnings).toEqual([expect.stringMatching(/No garbage collection/)]);
  });

  it('leaves out preconditioning and warm-up', async () => {
    const run = (more) => simulate({ device: oneDie, workload: { requests: 100 }, ...more });
    expect((await run({ warmup: '2x' })).host.writes).toBe(100 - 64);
    expect((await run({ warmup: '30 requests' })).time.latency.write.count).toBe(70);
    const steady = await run({ precondition: 'steady', workload: { requests: 8 } });
    expect([steady.host.writes, steady.flash.programs - steady.ftl.copies, steady.flash.erases > 0]).toEqual([
      8,
      8,
      true,
    ]);
    expect((await run({ precondition: 'none', workload: { requests: 1 } })).pages.valid).toBe(1);
  });

  it('projects a lifetime from the wear of the measured part', async () => {
    // Sequential writes on twice the flash wear every block once in two drive writes.
    const { wear } = await simulate({
      device: { ...oneDie, endurance: 100 },
      warmup: '4x',
      workload: { kind: 'sequential', volume: '404x' },
    });
    expect(wear.evenLifetimeDriveWrites).toBe(200);
    expect(wear.lifetimeDriveWrites).toBeLessThanOrEqual(200);
  });

  it('merges at the end only when asked', async () => {
    const merges = async (mergeAtEnd) =>
      (await play({ ftl: { scheme: 'bast', logBlocks: 2 }, mergeAtEnd }, 'w0 w5')).flash.erases;
    expect([await merges(false), await merges(true)]).toEqual([0, 3]);
  });
});

describe('the write buffer', () => {
  const buffered = { writeBuffer: { size: '8KiB', watermark: 1 }, host: { queueDepth: 1 } };

  it('coalesces writes and serves reads, and is written out after the time has ended', async () => {
    const { flash, time, writeBuffer, waf } = await play(buffered, 'w0 w0 w0 w0 r0');
    expect([flash.reads, flash.programs, waf, time.latency.write.maxUs, time.elapsedSeconds]).toEqual([
      0, 1, 0.25, 0, 0,
    ]);
    expect(writeBuffer).toEqual({ pagesAccepted: 4, pagesCoalesced: 3, pagesReadFromBuffer: 1, stalls: 0 });
  });

  it('makes a write wait while it is full', async () => {
    const { time, writeBuffer } = await play(buffered, 'w0 w9 w5');
    expect([time.latency.write.maxUs, writeBuffer.stalls]).toEqual([100, 1]);
  });

  it('honours a flush, and never programs a page that was trimmed', async () => {
    const { time, flash } = await play(buffered, 'w0 w9 f0 w0 t0');
    expect([time.latency.flush.maxUs, flash.programs]).toEqual([200, 2]);
  });
});

describe('prefetch', () => {
  const thesis = (policy, workload, more) =>
    simulate({
      device: { preset: 'thesis', logicalSize: '1GiB', ...more },
      host: { queueDepth: 1 },
      prefetch: { policy },
      workload: { requests: 8000, ...workload },
    });

  it('gains on readers, adaptive most, and nothing passes the bound', async () => {
    const [none, threshold, lookahead, adaptive] = await Promise.all(
      ['none', 'threshold', 'lookahead', 'adaptive'].map((policy) => thesis(policy, { kind: 'readers' })),
    );
    const seconds = [none, threshold, adaptive].map(({ time }) => time.elapsedSeconds);
    expect(seconds).toEqual(seconds.toSorted((a, b) => b - a));
    expect(lookahead.prefetch.accuracy).toBeGreaterThan(0.99);
    for (const { time } of [lookahead, adaptive])
      expect(time.elapsedSeconds).toBeGreaterThan(none.prefetch.bound.leastSeconds);
  });

  it('has a bound that a long sequential read reaches', async () => {
    // 4,000 units of 16 KiB on 4 dies, at 131 us each.
    const { prefetch } = await thesis('adaptive', { kind: 'sequential', readRatio: 1, requests: 4000 });
    expect(prefetch.bound.leastSeconds).toBeCloseTo(0.131, 9);
    expect(prefetch.bound.gain).toBeLessThan(0.02);
  });

  it.each([{}, { channels: 2 }, { diesPerChannel: 2 }])(
    'adaptive loses under a hundredth on random reads with %j',
    async (device) => {
      const [none, adaptive] = await Promise.all(
        ['none', 'adaptive'].map((policy) => thesis(policy, { readRatio: 1, requestSize: '8KiB' }, device)),
      );
      expect(adaptive.time.elapsedSeconds / none.time.elapsedSeconds).toBeLessThan(1.01);
    },
  );
});

it('returns the last data written through any stack of buffers, FTL, channels and queue', async () => {
  const scenario = fc.record({
    seed: fc.nat(),
    device: fc.record({
      channels: fc.integer({ min: 1, max: 3 }),
      diesPerChannel: fc.integer({ min: 1, max: 3 }),
      channelMode: fc.constantFrom('independent', 'ganged'),
    }),
    ftl: fc.constantFrom(...schemes.map(({ name }) => ({ scheme: name })), { idleGcBlocks: 1, allocation: 'dynamic' }),
    prefetch: fc.option(
      fc.record({
        policy: fc.constantFrom('none', 'threshold', 'lookahead', 'adaptive'),
        buffer: fc.constantFrom(0, '12KiB', '64KiB'),
        trigger: fc.constant(0),
        size: fc.constant('8KiB'),
      }),
      { nil: undefined },
    ),
    writeBuffer: fc.option(
      fc.record({ size: fc.constantFrom('3KiB', '40KiB'), watermark: fc.constantFrom(0, 0.5, 1) }),
      { nil: undefined },
    ),
    host: fc.record({ queueDepth: fc.constantFrom(1, 4, 64), arrivals: fc.constantFrom('closed', 'timestamps') }),
    timed: fc.boolean(),
    precondition: fc.constantFrom('none', 'fill'),
    warmup: fc.constantFrom(0, '100 requests'),
  });
  const mixed = {
    kind: 'readers',
    requests: 600,
    readRatio: 0.6,
    trimRatio: 0.1,
    runLength: '24KiB',
    requestSize: { min: 512, max: '5KiB' },
    arrivals: { model: 'poisson', iops: 800 },
  };
  await fc.assert(
    fc.asyncProperty(scenario, async (keys) => {
      const { host, verified } = await simulate({
        ...keys,
        device: { ...keys.device, pageSize: '1KiB', pagesPerBlock: 4, logicalSize: '96KiB' },
        verify: true,
        workload: mixed,
      });
      expect(host.requests).toBe(keys.warmup === 0 ? 600 : 500);
      expect(verified.readsChecked).toBeGreaterThanOrEqual(host.reads);
    }),
    { seed: 7, numRuns: 300 },
  );
});

it('fails a verified run whose FTL returns the wrong page, also through the read buffer', async () => {
  const [page] = schemes;
  const create = (context, options) => {
    const ftl = page.create(context, options);
    return {
      read: (wanted) => ftl.read(wanted === 5 ? 6 : wanted),
      write: (...args) => ftl.write(...args),
      trim: () => {},
    };
  };
  for (const prefetch of [undefined, 'threshold']) {
    const run = simulate(
      { device: oneDie, prefetch, verify: true, workload: { kind: 'sequential', readRatio: 1 } },
      { scheme: { ...page, create } },
    );
    await expect(run).rejects.toThrow('read-back: sector 40 (page 5): expected stamp 41, found stamp 49');
  }
});
