import { PRESET_NAMES } from '@flashlab/drive';
import { PRESETS, planRun } from '@flashlab/drive/internal';
import { describe, expect, it } from 'vitest';
import { simulate } from '../src/index.js';

const MIB = 2 ** 20;
const deviceOf = async (device, more) => (await planRun({ device, ...more })).scenario.device;

describe('the device', () => {
  it.each([
    [{}, 1024, 896 * MIB],
    [{ blocksPerDie: 100, spareFactor: 0.2 }, 100, 80 * MIB],
    [{ blocksPerDie: 100, overProvisioning: 0.25 }, 100, 80 * MIB],
    [{ logicalSize: '80MiB', spareFactor: 0.2 }, 100, 80 * MIB],
    [{ logicalSize: '70MiB' }, 80, 70 * MIB],
    [{ blocksPerDie: 100, logicalSize: '50MiB' }, 100, 50 * MIB],
    [{ blocksPerDie: 100, logicalSize: '50MiB', spareFactor: 0.5 }, 100, 50 * MIB],
    [{ preset: 'lab' }, 32, 7 * MIB],
    [{ preset: 'lab', spareFactor: 0.25 }, 32, 6 * MIB],
    [{ preset: 'lab', logicalSize: '14MiB' }, 64, 14 * MIB],
    [{ preset: 'sbfast' }, 16_386, 2048 * MIB],
  ])('%j has %d blocks per die and %d logical bytes', async (device, blocksPerDie, logicalSize) => {
    expect(await deviceOf(device)).toMatchObject({ blocksPerDie, logicalSize });
  });

  it('has every preset on offer', async () => {
    expect(Object.keys(PRESETS)).toEqual(PRESET_NAMES);
    const workload = { kind: 'sequential', requests: 1 };
    for (const preset of PRESET_NAMES)
      expect((await deviceOf({ preset }, { workload })).blocksPerDie).toBeGreaterThan(0);
  });

  it('takes the program order that the scheme needs, unless it has its own', async () => {
    const order = async (device, scheme) => (await deviceOf(device, { ftl: { scheme } })).programOrder;
    expect([await order({}, 'page'), await order({}, 'sbfast'), await order({ preset: 'tlc' }, 'sbfast')]).toEqual([
      'sequential',
      'any',
      'sequential',
    ]);
  });

  it('gets more spare where the user chose none, and says so', async () => {
    const { scenario, warnings } = await planRun({ device: 'lab', ftl: 'fast' });
    expect([scenario.device.blocksPerDie, warnings]).toEqual([
      39,
      [expect.stringMatching(/raised from 0.125 to 0.2821/)],
    ]);
  });

  it('is refused with too little, and what the refusal offers is accepted', async () => {
    const scenario = { device: { blocksPerDie: 32, spareFactor: 0.01 }, ftl: 'fast' };
    await expect(planRun(scenario)).rejects.toThrow('blocksPerDie 1100, or spareFactor 0.3437');
    expect((await planRun({ ...scenario, device: { blocksPerDie: 32, spareFactor: 0.3438 } })).logicalPages).toBe(5375);
  });
});

describe('bad input', () => {
  it.each([
    [{ device: { pagesPerBlok: 64 } }, 'device: unknown key "pagesPerBlok". Did you mean "pagesPerBlock"?'],
    [{ ftl: { gc: 'gredy' } }, 'ftl.gc: "gredy" is not known. Did you mean "greedy"?'],
    [{ ftl: { logBlocks: 3 } }, 'ftl.logBlocks: is an option of bast, not of page'],
    [{ ftl: { scheme: 'page', module: 'x.js' } }, 'not both'],
    [{ workload: { kind: 'zip' } }, 'workload.kind: "zip" is not known. Did you mean "zipf"?'],
    [
      { workload: { kind: 'mix', parts: [{ kind: 'uniform', requestSize: { min: 512 } }] } },
      'workload.parts.0.requestSize.max',
    ],
    [{ host: { queueDepth: 0 } }, 'host.queueDepth: is 0; it must be at least 1'],
    [{ device: { pageSize: '4KB' } }, '4KB is 4,000 bytes'],
    [{ device: { timing: { read: 25 } } }, 'device.timing.read: 25 is not a time with a unit'],
    [{ device: { blocksPerDie: 100, logicalSize: '50MiB', spareFactor: 0.1 } }, 'give only two of the three'],
    [{ device: { spareFactor: 0.1, overProvisioning: 0.1 } }, 'not both'],
    [{ device: { blocksPerDie: 1e9 } }, /needs 1.95 TiB of memory.*over the limit/],
    [{ device: { pageSize: '1MiB', blocksPerDie: 1e6 }, verify: true }, /needs .* of memory, and .* is free/],
    [{ device: 'small', warmup: '5x' }, 'warmup: 5x takes the whole workload'],
    [{ device: 'small', host: { arrivals: 'timestamps' } }, 'has no times to replay'],
    [{ schemaVersion: 2 }, 'from a later one'],
  ])('%j is refused with its place and cause', async (scenario, message) => {
    const error = await simulate(scenario).catch((thrown) => thrown);
    expect(error.message).toMatch(message);
    expect(error.code).toBe('FLASHLAB_BAD_INPUT');
  });

  it('that has no effect is warned of', async () => {
    const { warnings } = await planRun({
      ftl: { idleGcBlocks: 2, choices: 2 },
      prefetch: { policy: 'none', size: '1MiB' },
      mergeAtEnd: true,
      workload: { arrivals: { iops: 5 } },
    });
    expect(warnings).toEqual(
      [/workload.arrivals/, /idleGcBlocks/, /ftl.choices/, /prefetch.size/, /mergeAtEnd/].map((pattern) =>
        expect.stringMatching(pattern),
      ),
    );
  });
});
