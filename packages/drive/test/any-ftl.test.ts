import { schemes, zoned } from '@flashlab/ftl';
import { describe, expect, it } from 'vitest';
import greedy from '../../../examples/greedy-ftl.js';
import journal from '../../../examples/journal-ftl.js';
import ring from '../../../examples/my-ftl.js';
import { createDrive, simulate } from '../src/index.js';

/** Program units of 2 planes x 2 pages x 8 KiB, which take 1 ms on each of 4 dies. */
const device = {
  channels: 2,
  diesPerChannel: 2,
  planes: 2,
  pagesPerWordLine: 2,
  pageSize: '8KiB',
  pagesPerBlock: 4,
  blocksPerDie: 100,
  logicalSize: '7MiB',
  timing: { program: '1ms' },
};
const DIES_BYTES_PER_SECOND = (4 * 32_768) / 0.001;
const LAYER = { mappingUnit: '4KiB', superblocks: true };
const writeBuffer = { size: '1MiB', watermark: 0, powerProtected: true };
const named = (name) => schemes.find((scheme) => scheme.name === name);

describe('a plain greedy FTL on superblocks', () => {
  const both = (more) => {
    const scenario = { device, writeBuffer, host: { queueDepth: 8 }, ...more };
    return Promise.all([
      simulate({ ...scenario, ftl: { ...LAYER, separateCopies: true } }),
      simulate({ ...scenario, ftl: LAYER }, { scheme: greedy }),
    ]);
  };

  it("has page's WAF and speed, within what the dies can program", async () => {
    const [ours, theirs] = await both({
      warmup: '3x',
      workload: { kind: 'uniform', requestSize: '4KiB', volume: '9x' },
    });
    const speedOf = ({ time }) => time.throughput.bytesPerSecond;
    expect(Math.abs(theirs.waf / ours.waf - 1)).toBeLessThan(0.02);
    expect(Math.abs(speedOf(theirs) / speedOf(ours) - 1)).toBeLessThan(0.02);
    expect(speedOf(theirs) * theirs.waf).toBeLessThan(DIES_BYTES_PER_SECOND);
  });

  it("has page's read times", async () => {
    const [ours, theirs] = await both({
      workload: { kind: 'uniform', readRatio: 1, requestSize: '32KiB', requests: 500 },
    });
    expect([theirs.flash, theirs.time.latency.read]).toEqual([ours.flash, ours.time.latency.read]);
  });

  it('pays a program unit for each flush, as page does', async () => {
    const [ours, theirs] = await both({
      precondition: 'none',
      writeBuffer: { ...writeBuffer, powerProtected: false },
      host: { queueDepth: 1 },
      workload: { kind: 'fio', rw: 'randwrite', blockSize: '4KiB', flushEvery: 1, ios: 80 },
    });
    expect([ours.waf, theirs.waf, ours.ftl.paddingPages, theirs.ftl.paddingPages]).toEqual([8, 8, 560, 560]);
  });
});

const plain = [ring, journal, ...['dftl', 'block', 'bast', 'fast', 'sbfast'].map(named)];

describe.each(plain)('$name on superblocks', (scheme) => {
  const workload = { kind: 'uniform', requestSize: '12KiB', readRatio: 0.3, trimRatio: 0.05, requests: 600 };
  const scenario = { device, ftl: LAYER, workload, verify: true, host: { queueDepth: 4 } };

  it('finishes every request behind the least buffer that it takes', async () => {
    const refusal = await simulate({ ...scenario, writeBuffer: '4KiB' }, { scheme }).catch((error) => error.message);
    const [, size] = /the least is (\w+)/.exec(refusal);
    const { host, time, flash } = await simulate({ ...scenario, writeBuffer: { size, watermark: 0.5 } }, { scheme });
    expect(host.requests).toBe(600);
    expect((flash.programs * 8192) / time.elapsedSeconds).toBeLessThan(DIES_BYTES_PER_SECOND);
  });

  const declared = scheme.recover ? [true, false] : [];
  it.each(declared)('keeps its data through its faults, with powerProtected %s', async (powerProtected) => {
    const bad = scheme.faults.includes('grown-bad-blocks') && { badBlocks: 2, grownBadBlocks: 2, failureEvery: 100 };
    const faults = { powerCutEvery: 70, ...bad };
    const result = await simulate({ ...scenario, faults, writeBuffer: { ...writeBuffer, powerProtected } }, { scheme });
    expect(result.faults.powerCuts).toBeGreaterThan(5);
    expect(result.waf).toBeCloseTo((result.flash.programs * 8192) / (result.host.sectorsWritten * 512), 9);
  });
});

it('rewrites a block once for a request that covers it, under block mapping', async () => {
  const workload = { kind: 'sequential', requestSize: '256KiB', requests: 20 };
  expect((await simulate({ device, ftl: { scheme: 'block', ...LAYER }, writeBuffer, workload })).waf).toBe(1);
});

it.each([...schemes, zoned])('gives a copy of $name the result of the original', async (scheme) => {
  const workload = { kind: scheme === zoned ? 'zones' : 'uniform', requests: 300 };
  for (const each of [device, { channels: 2, blocksPerDie: 64, pagesPerBlock: 8, spareFactor: 0.3 }]) {
    const textOf = async (chosen) => {
      const result = await simulate({ device: each, workload }, { scheme: chosen });
      return JSON.stringify(result).replaceAll(chosen.name === 'mine' ? 'mine' : '\0', scheme.name);
    };
    expect(await textOf({ ...scheme, name: 'mine' })).toBe(await textOf(scheme));
  }
});

it('gets a flush through a protected buffer, if it caches writes itself', async () => {
  const drive = await createDrive({ device, writeBuffer, ftl: LAYER }, { scheme: journal, keepsData: true });
  await drive.write(0, new Uint8Array(4096).fill(7));
  await drive.flush();
  await drive.cutPower();
  expect((await drive.read(0, 4096)).data[0]).toBe(7);
});

it('says that the padding of a plain FTL wears nothing', async () => {
  const workload = { kind: 'fio', rw: 'randwrite', requests: 200, flushEvery: 2 };
  const { warnings } = await simulate({ device, ftl: LAYER, workload }, { scheme: greedy });
  expect(warnings.join()).toMatch(/backup area that takes no room and no erases/);
});
