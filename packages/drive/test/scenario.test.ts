import { schemes } from '@flashlab/ftl';
import { Ajv2020 } from 'ajv/dist/2020.js';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { scenarioJsonSchema, simulate } from '../src/index.js';
import { checkScenario, planRun } from '../src/internal.js';

const maybe = (...values) => fc.constantFrom(undefined, ...values);
const plain = (value) => JSON.parse(JSON.stringify(value));
const brief = { workload: { requests: 1 } };

describe('too little spare', () => {
  const drives = fc.record({
    ftl: fc.constantFrom(...schemes.map(({ name }) => ({ scheme: name })), { separateCopies: true, reserveBlocks: 5 }),
    device: fc.record({
      preset: maybe('small', 'lab', 'tiny', 'thesis'),
      channels: maybe(1, 3),
      pagesPerBlock: maybe(4, 33),
      blocksPerDie: maybe(3, 12, 40, 257),
      logicalSize: maybe('1MiB', '37MiB'),
      spareFactor: maybe(0, 0.001, 0.03),
    }),
    over: fc.boolean(),
  });

  it('is refused with advice, every piece of which works when followed', async () => {
    let pieces = 0;
    const property = fc.asyncProperty(drives, async ({ ftl, device: drawn, over }) => {
      const device = plain(over ? { ...drawn, spareFactor: undefined, overProvisioning: drawn.spareFactor } : drawn);
      const message = await planRun({ ...brief, ftl, device }).then(
        () => '',
        ({ message }) => message,
      );
      const [, advice = ''] = message.split('What would do: ');
      if (/too little spare/.test(message)) expect(advice).not.toBe('');
      const base = advice.endsWith('no spare given')
        ? { ...device, spareFactor: undefined, overProvisioning: undefined }
        : device;
      for (const piece of advice.split(', or ').filter(Boolean)) {
        const keys = [...piece.matchAll(/(\w+) ([\d.]+\w*)/g)].map(([, key, text]) => [key, Number(text) || text]);
        pieces++;
        await planRun(plain({ ...brief, ftl, device: { ...base, ...Object.fromEntries(keys) } }));
      }
    });
    await fc.assert(property, { seed: 1, numRuns: 250 });
    expect(pieces).toBeGreaterThan(80);
  });

  it('is raised where it is a default, even with the blocks given', async () => {
    const { scenario, warnings } = await planRun({ ...brief, ftl: 'fast', device: { channels: 1, blocksPerDie: 32 } });
    // FAST keeps 11 blocks for its logs and its merges.
    expect(scenario.device).toMatchObject({ blocksPerDie: 32, logicalSize: 21 * 64 * 4096 });
    expect(warnings).toEqual([expect.stringMatching(/raised from 0.125 to 0.3438/)]);
  });
});

it('takes shares as percentages', async () => {
  const plans = await Promise.all(
    [0.07, '7%'].map((spareFactor) => planRun({ device: { spareFactor }, writeBuffer: { watermark: spareFactor } })),
  );
  expect(plans[1].scenario).toEqual(plans[0].scenario);
});

describe('the JSON Schema', () => {
  const accepts = new Ajv2020({ strict: false }).compile(scenarioJsonSchema());

  it.each([
    {},
    { device: 'small', ftl: 'fast', prefetch: 'adaptive', writeBuffer: '4MiB', workload: 'zipf' },
    { device: null, ftl: null, writeBuffer: 8192, prefetch: './mine.js', seed: 'x', warmup: '1ms' },
    { workload: { requests: 5, readRatio: '30%' }, device: { spareFactor: '7%', suspend: false } },
    { workload: { path: 'a.csv', ops: ['read'] }, writeBuffer: false },
    { ftl: { gc: './gc.js', placement: './lanes.js', mappingUnit: '4KiB' } },
    { ftl: { module: './ftl.js', anything: 1 }, workload: { kind: 'module', path: './gen.js', own: 1 } },
    { flows: [{ workload: 'sequential', rate: '1MiB/s' }, { workload: { readRatio: 1 } }, {}], duration: '1s' },
    { workload: { kind: 'mix', parts: [{ kind: 'zipf' }, { kind: 'phases', parts: [{ kind: 'uniform' }] }] } },
  ])('accepts %j, as the parser does', (scenario) => {
    expect(checkScenario(scenario)).toBeTruthy();
    expect(accepts(scenario)).toBe(true);
  });

  it.each([
    { device: 'smal' },
    { ftl: { gc: 'gredy' } },
    { workload: { reqests: 5 } },
    { flows: [{ depth: 1 }] },
    { timed: 1 },
  ])('refuses %j, as the parser does', (scenario) => {
    expect(() => checkScenario(scenario)).toThrow(expect.objectContaining({ code: 'FLASHLAB_BAD_INPUT' }));
    expect(accepts(scenario)).toBe(false);
  });
});

describe('an option either changes the result or says that it cannot', () => {
  const workload = { readRatio: 0.5, requests: 1500, requestSize: '8KiB' };
  const bases = {
    timed: { device: { channels: 1, diesPerChannel: 3, logicalSize: '3MiB', pagesPerBlock: 16 }, workload },
    'with a bus for each die': { device: { channels: 2, logicalSize: '3MiB', pagesPerBlock: 16 }, workload },
    untimed: { device: { channels: 2, logicalSize: '3MiB', pagesPerBlock: 16 }, workload, timed: false },
  };
  const OPTIONS = [
    { device: { busOrder: 'transfers-first' } },
    { device: { readPriority: {} } },
    { device: { suspend: {} } },
    { device: { firmware: { read: { delay: '1us' } } } },
    { device: { link: { write: '10MB/s' } } },
    { device: { planes: 2 } },
    { device: { pagesPerWordLine: 2 } },
    { host: { queueDepth: 3 } },
    { host: { idleAfter: '5ms' } },
    { host: { rate: '100iops' } },
    { host: { arrivals: 'timestamps' } },
    { ftl: { idleGcBlocks: 2 } },
    { ftl: { choices: 2 } },
    { ftl: { wearThreshold: 2 } },
    { ftl: { gcSteps: true } },
    { ftl: { softBlocks: 3 } },
    { ftl: { superblocks: true } },
    { ftl: { metadata: 0.1 } },
    { writeBuffer: {} },
    { prefetch: { policy: 'none', trigger: 0 } },
    { duration: '10ms' },
    { warmup: '10ms' },
    { mergeAtEnd: true },
    { faults: { failureEvery: 5 } },
    { faults: { powerCutEvery: 1e6 } },
    { workload: { arrivals: { iops: 10 } } },
  ];
  const figures = ({ flash, time, host }) => JSON.stringify([flash, time, host]);

  it.each(Object.entries(bases))('%s', async (_, base) => {
    const before = await simulate(base);
    const silent = [];
    const refused = [];
    for (const option of OPTIONS) {
      const [[key, value]] = Object.entries(option);
      const after = await simulate({ ...base, [key]: base[key] ? { ...base[key], ...value } : value }).catch(
        (error) => error,
      );
      if (after instanceof Error) refused.push(after.code);
      else if (figures(after) === figures(before) && after.warnings.length === before.warnings.length)
        silent.push(option);
    }
    expect(silent).toEqual([]);
    expect(refused.filter((code) => code !== 'FLASHLAB_BAD_INPUT')).toEqual([]);
    // A drive that refused everything would also be silent about nothing.
    expect(refused.length).toBeLessThan(OPTIONS.length / 3);
  });
});
