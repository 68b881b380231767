// Figures from the three sources and from public simulators, through the whole drive.
import { Workload } from '@flashlab/workload';
import { describe, expect, it } from 'vitest';
import { createDrive, simulate } from '../src/index.js';

describe("the lab report's greedy FTL", () => {
  it.each([
    [1, 29_695, 42_384, 127, 108, '1.46'],
    [10, 297_668, 423_104, 34_233, 2661, '2.34'],
    [100, 2_950_614, 4_204_192, 2_448_968, 92_891, '8.06'],
  ])('gives every digit of Run %d', async (run, ...published) => {
    const { host, ftl, waf } = await simulate({
      device: { preset: 'lab' },
      ftl: { tieBreak: 'lowest-block' },
      precondition: 'none',
      workload: { kind: 'lab', requests: 1792 * run },
    });
    expect([host.sectorsWritten, host.pagesWritten * 8, ftl.copies, ftl.collections, waf.toFixed(2)]).toEqual(
      published,
    );
  });
});

describe("the thesis's interleaving", () => {
  const microseconds = async (dies, pagesByRequest, device = {}) => {
    const timing = { command: '1us', read: '100us', transfer: '30us' };
    const drive = await createDrive({
      device: { channels: 1, diesPerChannel: dies, blocksPerDie: 64, pageSize: 2048, timing, ...device },
      host: { queueDepth: 1 },
    });
    let offsetBytes = 0;
    const requests = pagesByRequest.map((pages) => {
      offsetBytes += pages * 2048;
      return { op: 'read', offsetBytes: offsetBytes - pages * 2048, lengthBytes: pages * 2048 };
    });
    return Math.round(drive.run(Workload.from(requests)).time.elapsedSeconds * 1e6);
  };

  it.each([
    [1, [16], 2096],
    [2, [16], 1079],
    [4, [16], 617],
    [8, [16], 589],
    [3, [1, 1, 1], 393],
    [3, [3], 191],
    [4, [4, 4], 442],
    [4, [8], 355],
  ])('on %d dies, %j pages take %d us', async (dies, requests, expected) =>
    expect(await microseconds(dies, requests)).toBe(expected),
  );

  it('ganged channels read a page from each in the time of one', async () => {
    expect(await microseconds(4, [8 * 16], { channels: 8, channelMode: 'ganged' })).toBe(617);
  });
});

describe('steady-state WAF', () => {
  const steady = (device, ftl, workload) =>
    simulate({
      device: { channels: 1, spareFactor: 0.125, ...device },
      ftl,
      timed: false,
      warmup: '12x',
      workload: { volume: '18x', ...workload },
    });

  it('is what ftlsim and ssdiq agree on, and close to the prediction beside it', async () => {
    const { waf, predictedWaf } = await steady({ blocksPerDie: 4096 });
    expect(waf).toBeGreaterThan(3.945);
    expect(waf).toBeLessThan(3.965);
    expect(predictedWaf).toBeCloseTo(waf, 1);
  });

  it('falls as in an independent model, from 6.09 to 3.63, when hot and cold data have a stream each', async () => {
    const wafs = await Promise.all(
      [{}, { scheme: 'multistream', streams: 2 }].map(
        async (ftl) => (await steady({ blocksPerDie: 1024 }, ftl, { kind: 'hotcold', volume: '30x' })).waf,
      ),
    );
    expect(wafs[0] / 6.09).closeTo(1, 0.03);
    expect(wafs[1] / 3.63).closeTo(1, 0.03);
  });
});

describe("the slides' capture metrics", () => {
  it('are min(1, length / sub-block size) and 1 / sub-block size', async () => {
    const { capture, time } = await simulate({
      device: { preset: 'sbfast' },
      ftl: { scheme: 'sbfast', subBlockSize: 16 },
      workload: { kind: 'substreams', subStreamLength: 4, requests: 200_000 },
    });
    expect(capture.hitRatio).closeTo(4 / 16, 0.01);
    expect(capture.errorRatio).toBeCloseTo(1 / 16, 2);
    // A header falls on each of the four pages equally often, and it and the pages after it are caught.
    expect(capture.hitQuality).closeTo((4 + 3 + 2 + 1) / 16, 0.01);
    expect(time.elapsedSeconds / 2153).closeTo(1, 0.035);
  });
});
