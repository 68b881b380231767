import { schemes } from '@flashlab/ftl';
import { describe, expect, it } from 'vitest';
import { simulate, sweep } from '../src/index.js';
import { figure, statement, table } from '../src/reproduce/claim.js';
import { comparisonOf } from '../src/sweep/comparison.js';
import { gridOf } from '../src/sweep/grid.js';
import { intervalOf } from '../src/sweep/metrics.js';
import { runGrids } from '../src/sweep/results.js';
import { comparisonTable, csvOf, sweepTable } from '../src/sweep/tables.js';
import { problemsOf } from '../src/sweep/warnings.js';

const base = { device: { preset: 'lab' }, timed: false, workload: { requests: 3000 } };
const inline = { jobs: 1 };

describe('a sweep', () => {
  it('has each point in grid order, as a run of its own would give it', async () => {
    const { results } = await sweep(
      { ...base, sweep: { vary: { 'ftl.gc': ['greedy', 'fifo'], seed: [1, 2] } } },
      inline,
    );
    expect(results.map(({ point }) => Object.values(point).join())).toEqual([
      'greedy,1',
      'greedy,2',
      'fifo,1',
      'fifo,2',
    ]);
    expect(results[3].flash).toEqual((await simulate({ ...base, ftl: { gc: 'fifo' }, seed: 2 })).flash);
  });

  it('gives schemes the same drive, and each its own options', async () => {
    const { results } = await sweep(
      { ...base, ftl: { scheme: 'bast', logBlocks: 20 }, sweep: { vary: { 'ftl.scheme': ['page', 'bast'] } } },
      inline,
    );
    expect(results.map(({ scenario }) => [scenario.device.blocksPerDie, scenario.ftl.logBlocks])).toEqual([
      [49, undefined],
      [49, 20],
    ]);
  });

  it('repeats over seeds', async () => {
    const { results } = await sweep({ ...base, seed: 5, sweep: { repeats: 3 } }, inline);
    const wafs = await Promise.all([5, 6, 7].map(async (seed) => (await simulate({ ...base, seed })).waf));
    expect(results[0].repeats).toMatchObject({ seeds: [5, 6, 7], metrics: { waf: { values: wafs } } });
  });

  it('reports a failing point and goes on, but refuses a fault that all share, and an absurd grid', async () => {
    const { results } = await sweep({ ...base, sweep: { vary: { 'device.spareFactor': [0, 0.2] } } }, inline);
    expect([results[0].error, results[1].waf]).toEqual([expect.stringMatching(/too little spare/), expect.any(Number)]);
    await expect(sweep({ sweep: { vary: { 'ftl.gcc': [1] } } })).rejects.toThrow(/Did you mean "gc"/);
    await expect(sweep({ sweep: { vary: { seed: [1, 2] }, repeats: 1e6 } })).rejects.toThrow(/2,000,000 runs/);
  });

  it("keeps users' text as text in CSV", async () => {
    const rows = csvOf(await sweep({ ...base, sweep: { vary: { seed: ['=1+1', 'a,"b"', -1] } } }, inline)).split('\n');
    expect(rows.map((row) => row.split(/,[\d.]+,/)[0]).slice(1, 4)).toEqual(["'=1+1", '"a,""b"""', '-1']);
  });
});

describe('the options of sweep()', () => {
  const grid = { ...base, sweep: { vary: { seed: [1, 2] } } };
  const scheme = { ...schemes.find(({ name }) => name === 'block'), name: 'mine' };

  it('include those of simulate()', async () => {
    const { results } = await sweep(grid, { scheme });
    // Block mapping rewrites a block of 32 pages for each page.
    expect(results.map(({ ftl, waf }) => [ftl.scheme, waf])).toEqual([
      ['mine', 32],
      ['mine', 32],
    ]);
  });

  it.each([
    [grid, { scheme, jobs: 2 }, /`scheme` cannot be sent/],
    [{ ...base, sweep: { vary: { 'ftl.scheme': ['page'] } } }, { scheme }, /takes the place of ftl.scheme/],
    [{ ...base, sweep: { vary: { ftl: [{ gc: 'fifo' }, {}] } } }, { gcPolicy: () => ({}) }, /the place of ftl.gc/],
    [grid, { jobs: 0 }, /jobs: 0/],
  ])('are refused where they could have no effect', (scenario, options, message) =>
    expect(sweep(scenario, options)).rejects.toThrow(message),
  );
});

it('repeats that no seed affects print no interval, and say so', async () => {
  const study = await sweep(
    { ...base, sweep: { vary: { 'workload.kind': ['sequential', 'uniform'] }, repeats: 3 } },
    inline,
  );
  expect(sweepTable(study, ['waf']).rows.map(([, waf]) => waf.includes('±'))).toEqual([false, true]);
  expect(problemsOf(study).warnings).toContainEqual(expect.stringMatching(/^Every seed.*\(1 of 2 points\)/));
});

describe('a comparison', () => {
  const compare = async (vary, more = {}) =>
    comparisonOf((await runGrids([gridOf({ ...base, ...more, sweep: { vary } }, { compared: true })], inline))[0]);
  const device = { preset: 'lab', logicalSize: '4MiB', spareFactor: 0.25 };
  const sameRequests = { device, workload: { kind: 'sequential', requestSize: '16KiB', volume: '64MiB' } };

  it.each([
    [{ 'device.pageSize': ['4KiB', '8KiB'] }, /one page/],
    [{ 'device.channelMode': ['independent', 'ganged'] }, /one page/],
    [{ 'device.logicalSize': ['4MiB', '5MiB'] }, /logical size/],
    [{ 'workload.kind': ['uniform', 'zipf'] }, /changes the workload/],
  ])('warns that %j changes the requests, though not their bytes', async (vary, cause) => {
    const { warnings } = await compare(vary, { device, workload: { volume: '8MiB' } });
    expect(warnings[0]).toMatch(/different requests/);
    expect(warnings[0]).toMatch(cause);
  });

  it('counts ganged erases by chip, and does not warn of requests that are the same', async () => {
    const comparison = await compare({ 'device.channelMode': ['independent', 'ganged'] }, sameRequests);
    expect(comparison.warnings).toEqual([]);
    // 64 MiB fill 512 blocks of 128 KiB, of which up to 12 were free at the start.
    for (const [, erases] of comparisonTable(comparison, ['flash.erases']).rows) {
      expect(Number.parseInt(erases, 10)).toBeGreaterThanOrEqual(500);
      expect(Number.parseInt(erases, 10)).toBeLessThanOrEqual(512);
    }
    expect(comparison.results[1].ratios['flash.erases']).toBeCloseTo(1, 1);
  });

  it('shows each flow by name, and says that a faster contender does more in the same time', async () => {
    const flows = [
      { name: 'reader', workload: { readRatio: 1 } },
      { name: 'writer', queueDepth: 1, rate: '100iops' },
    ];
    const comparison = await compare(
      { 'flows.0.queueDepth': [1, 8] },
      { timed: true, workload: undefined, duration: '1s', flows },
    );
    const { head, rows } = comparisonTable(comparison);
    expect(rows).toHaveLength(2);
    for (const row of rows) expect(Number.parseFloat(row[head.indexOf('writer: IOPS')])).closeTo(100, 1.6);
    // A second die can at most double the reads.
    expect(comparison.results[1].ratios['flows.0.throughput.iops']).toBeGreaterThan(1.5);
    expect(comparison.results[1].ratios['flows.0.throughput.iops']).toBeLessThan(2.2);
    expect(comparison.warnings).toEqual([expect.stringMatching(/cut by time/)]);
    expect(csvOf(comparison)).toContain(',flows.1.latency.write.p99Us,');
  });

  it('has one row for a scheme that lacks the varied option', async () => {
    const gc = { 'ftl.gc': ['greedy', 'fifo'] };
    const names = async (ftls) => (await compare({ 'ftl.scheme': ftls, ...gc })).results.map(({ name }) => name);
    expect(await names(['page', 'fast'])).toEqual(['page, greedy', 'page, fifo', 'fast']);
    expect((await compare({ 'ftl.scheme': ['fast'], ...gc })).warnings).toEqual([
      expect.stringMatching(/ftl.gc had no effect/),
    ]);
  });
});

describe('confidence intervals', () => {
  // Student's t at 95%, from a table.
  it.each([
    [2, 12.706],
    [6, 2.571],
    [12, 2.201],
    [31, 2.042],
    [121, 1.98],
  ])('over %d seeds use t = %d', (count, t) => {
    const values = Array.from({ length: count }, (_, index) => index);
    const { mean, low, high } = intervalOf(values);
    expect([mean, mean - low]).toEqual([(count - 1) / 2, expect.closeTo(high - mean, 9)]);
    expect((high - mean) / Math.sqrt((count + 1) / 12)).closeTo(t, 0.00079);
  });
});

describe('verdicts', () => {
  it('of a figure go by its tolerance, then by its side of neutral', () => {
    const verdict = (measured) => figure({ published: 20, measured, tolerance: { absolute: 5 }, neutral: 0 }).verdict;
    expect([25, 3, -1].map(verdict)).toEqual(['matches', 'same trend', 'differs']);
  });

  it('of a table go by every cell, then by their order', () => {
    const verdict = (values) =>
      table({
        tolerance: { relative: 0.1 },
        cells: values.map((measured, index) => ({ published: 10 * (index + 1), measured })),
      }).verdict;
    expect(
      [
        [11, 19, 30],
        [1, 2, 3],
        [10, 35, 30],
      ].map(verdict),
    ).toEqual(['matches', 'same trend', 'differs']);
  });

  it('of a statement go by its cases', () => {
    expect(
      [
        [true, true],
        [true, true, false],
        [true, false],
      ].map((cases) => statement({ cases }).verdict),
    ).toEqual(['matches', 'same trend', 'differs']);
  });
});
