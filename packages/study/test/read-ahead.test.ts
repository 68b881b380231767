import { describe, expect, it } from 'vitest';
import { simulate } from '../src/index.js';

describe('adaptive on a drive of one die', () => {
  const reader = { rate: '500iops', queueDepth: 1, workload: { kind: 'sequential', readRatio: 1 } };
  const run = (policy, ...more) =>
    simulate({
      device: { preset: 'small', channels: 1 },
      prefetch: { policy },
      duration: '1s',
      flows: [reader, ...more],
    });

  it('hides nearly all the time of reads that leave it idle', async () => {
    // A read is a command of 1 us, a sensing of 25 and a transfer of 30.
    expect((await run('none')).time.latency.read.meanUs).toBeCloseTo(56, 6);
    const { meanUs, count } = (await run('adaptive')).time.latency.read;
    const misses = (meanUs * count) / 56;
    expect(misses).toBeGreaterThanOrEqual(1.99);
    expect(misses).toBeLessThan(10);
  });

  it('fetches nothing while writes keep it busy', async () => {
    const { prefetch } = await run('adaptive', {
      queueDepth: 2,
      workload: { kind: 'sequential', range: { start: '32MiB' } },
    });
    expect(prefetch.reads).toBeGreaterThan(100);
    // When the writer has stopped, one window of four pages may still follow the last read.
    expect(prefetch.unitsPrefetched).toBeLessThanOrEqual(4);
  });
});

describe('on a drive with four units in a page, and two planes', () => {
  const timing = { command: 0, read: '100us', transfer: '40us' };
  const run = (prefetch, requestSize, requests) =>
    simulate({
      device: {
        channels: 1,
        planes: 2,
        pageSize: '16KiB',
        pagesPerBlock: 8,
        blocksPerDie: 64,
        spareFactor: 0.3,
        timing,
      },
      ftl: { mappingUnit: '4KiB' },
      prefetch,
      verify: true,
      host: { queueDepth: 1 },
      workload: { kind: 'sequential', readRatio: 1, requestSize, requests },
    });

  it.each([undefined, 'none'])('senses once for a read of both pages, with the policy %s', async (prefetch) => {
    const { time, flash } = await run(prefetch, '32KiB', 10);
    expect([time.latency.read.meanUs, flash.reads]).toEqual([100 + 2 * 40, 20]);
  });

  // A unit takes 110 us alone, and 180 / 8 with the rest of its sensing. On one die, adaptive's window is four units.
  it.each([
    ['lookahead', 1.25 * (180 / 8)],
    ['adaptive', 110 / 2],
  ])('lets %s share sensings', async (policy, mostUs) => {
    const { meanUs } = (await run(policy, '4KiB', 1000)).time.latency.read;
    expect(meanUs).toBeGreaterThanOrEqual(180 / 8);
    expect(meanUs).toBeLessThan(mostUs);
  });
});
