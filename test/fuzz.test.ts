import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { schemes } from '@flashlab/ftl';
import { assertFtl } from '@flashlab/ftl/testing';
import { describe, expect, it } from 'vitest';
import { file, flashlab, flashlabJson, root } from './cli.js';

it.each(schemes.map(({ name }) => name))('%s holds in a seeded campaign', (scheme) => {
  const { reached, runsWithoutErase } = assertFtl(scheme, { kinds: ['tiny'], runs: 100, seed: 1 });
  expect(reached.erases).toBeGreaterThan(5000);
  expect(runsWithoutErase).toBeLessThan(15);
});

it('a verified run says when no flush made a write last through its power cuts', () => {
  const run = ['run', '--ftl', join(root, 'examples/journal-ftl.js'), '--device', 'lab', '--requests', '300'];
  const warnings = (...more) => flashlabJson([...run, '--verify', '--power-cut-every', '100', ...more]).warnings.join();
  expect(warnings()).toContain('The workload has no flushes');
  expect(warnings('--set', 'warmup=40KiB')).toContain('The workload has no flushes');
  expect(
    warnings('--workload', 'fio', '--set', 'workload.rw=randwrite', '--set', 'workload.flushEvery=9'),
  ).not.toContain('no flushes');
});

it("a run bears a real chip's faults, and refuses them to a scheme that does not declare them", () => {
  const sets = ['faults.chip=mlc', 'faults.disturbReads=300', 'device.spareFactor=0.3', 'workload.readRatio=0.95'];
  const run = ['run', '--device', 'lab', '--requests', '20000', '--verify', ...sets.flatMap((each) => ['--set', each])];
  const { faults } = flashlabJson([...run, '--power-cut-every', '500']);
  expect([faults.powerCuts > 20, faults.recovery.erases > faults.powerCuts]).toEqual([true, true]);
  const uncut = flashlabJson([...run, '--set', 'workload.readRatio=1']);
  expect(uncut.ftl.scrubs).toBeGreaterThan(20);
  expect(uncut.warnings.join()).toContain('weak, paired-pages, garbled never came');
  expect(flashlab([...run, '--ftl', 'bast']).stderr).toMatch(/faults.chip.*bast does not declare half-erased/);
});

it('explains a zoned case step by step', () => {
  const drive = { channels: 1, diesPerChannel: 1, blocksPerDie: 6, pagesPerBlock: 4, sectorsPerPage: 2 };
  const write = { op: 'zone', command: 'write', zone: 1, sectors: 4 };
  const saved = {
    kind: 'fuzz-case',
    ftl: { scheme: 'zoned' },
    seed: 1,
    options: { zoneSize: '4KiB' },
    drive: { ...drive, logicalPages: 8, programOrder: 'sequential' },
    operations: [write, { ...write, skew: 1, sectors: 1 }, { op: 'zone', command: 'reset', zone: 1 }],
  };
  const { stdout } = flashlab(['run', '--explain', file('zoned-case.json', JSON.stringify(saved))]);
  expect(stdout.split('\n\n').slice(1)).toEqual([
    'At the start\n    empty: 2 zones',
    expect.stringMatching(/^Step 1: write 4 .*success.*2 programs.*zone 1 {2}implicitlyOpen, 4 of 8/s),
    expect.stringMatching(/^Step 2: .*zoneInvalidWrite.*0 programs.*4 of 8/s),
    expect.stringMatching(/^Step 3: reset zone 1.*1 erase\n {4}empty: 2 zones$/s),
    'The case passes.\n',
  ]);
});

describe('flashlab fuzz', () => {
  const example = readFileSync(join(root, 'examples/my-ftl.js'), 'utf8');
  const broken = (name, right, wrong) => file(name, example.replace(right, wrong));

  it('reports the same on one job and on two', () => {
    const [one, two] = ['1', '2'].map(
      (jobs) => flashlab(['fuzz', '--ftl', 'bast,fast', '--runs', '15', '--jobs', jobs, '--json']).stdout,
    );
    expect([JSON.parse(one).results.map(({ runs }) => runs), two]).toEqual([[15, 15], one]);
  });

  it('stops by time', () =>
    expect(flashlabJson(['fuzz', '--ftl', 'bast', '--time', '1ms']).results[0].runs).toBeGreaterThan(0));

  it("finds a bug in a user's FTL, and saves a case that can be replayed and explained", () => {
    broken('trim.mjs', 'this.map[page] = -1;', '');
    const found = flashlab(['fuzz', '--module', 'trim.mjs', '-o', 'case.json']);
    expect([found.status, found.stdout]).toEqual([
      1,
      expect.stringMatching(/1\. write page 0\n +2\. trim page 0\nBroken at operation 2: mapping consistency/),
    ]);
    expect(flashlab(['fuzz', '--replay', 'case.json']).status).toBe(1);
    expect(flashlab(['run', '--explain', 'case.json']).stdout).toMatch(/Step 2: trim page 0.*Broken at operation 2/s);
    expect(flashlab(['fuzz', '--replay', 'case.json', '--module', join(root, 'examples/my-ftl.js')]).status).toBe(0);
    const verified = flashlab([
      'run',
      '--ftl',
      './trim.mjs',
      '--device',
      'lab',
      '--set',
      'workload.trimRatio=0.1',
      '--verify',
    ]);
    expect([verified.status, verified.stderr]).toEqual([1, expect.stringContaining('mapping consistency')]);
  });

  it('saves and tells of a finding before it shrinks it, and says when the module has changed since', () => {
    broken('changing.mjs', 'this.map[page] = -1;', '');
    const { stderr } = flashlab(['fuzz', '--module', 'changing.mjs', '--jobs', '1', '-o', 'early.json']);
    expect(stderr).toMatch(
      /failed in run \d+ \(tiny\)\. Saved as early.json.\nBroken .*\n.*\nShrinking it, for up to 30 s/,
    );
    expect(flashlab(['fuzz', '--replay', 'early.json']).stderr).toBe('');
    file('changing.mjs', example);
    const mended = flashlab(['fuzz', '--replay', 'early.json']);
    expect([mended.status, mended.stderr]).toEqual([0, expect.stringContaining('The module has changed')]);
  });

  it.each(['1', '2'])('loads TypeScript on %s job(s), and quotes the line that threw', (jobs) => {
    file('marks.ts', 'export enum Mark {\n  None = -1,\n}\n');
    const typed = example
      .replace('trim(page) {', 'trim(page: number): void {')
      .replace('this.map[page] = -1;', 'throw new Error(Mark[-1]);');
    file('typed.ts', `import { Mark } from './marks.js';\ninterface Unused {\n  a: 1;\n}\n${typed}`);
    const line = typed.split('\n').findIndex((each) => each.includes('throw')) + 5;
    const { status, stdout } = flashlab(['fuzz', '--module', 'typed.ts', '--jobs', jobs, '--kinds', 'tiny']);
    expect([status, stdout]).toEqual([1, expect.stringContaining('threw Error: None')]);
    expect(stdout).toMatch(new RegExp(`typed.ts:${line}:\\d+\\)\\n +${line} \\| throw new Error\\(Mark`));
  });

  it.each([
    ['ends the process', 'process.exit(0);', /it called process.exit\(0\)\n.*\n +\d+ \| process.exit/, /Saved as/],
    [
      'leaves work to a timer',
      'setTimeout(() => this.nand.erase(-1));',
      /mapping consistency/,
      /FTL cannot do async work/,
    ],
  ])('reports on an FTL that %s', (_, code, found, told) => {
    const module = broken('stray.mjs', 'this.map[page] = -1;', code);
    const { status, stdout, stderr } = flashlab(['fuzz', '--module', module, '--runs', '5']);
    expect([status, stdout, stderr]).toEqual([1, expect.stringMatching(found), expect.stringMatching(told)]);
  });

  it.each(['1', '2'])("takes a user's GC policy by path, on %s job(s), and saves it with the case", (jobs) => {
    file(
      'lazy-gc.mjs',
      'export default () => { const all = []; return { add: (b) => all.push(b), remove() {}, choose: () => all[0] }; };',
    );
    const flags = ['--ftl', 'page', '--kinds', 'tiny', '--runs', '20', '--jobs', jobs, '--shrink-time', '1s'];
    expect(flashlab(['fuzz', ...flags, '--set', 'gc=./lazy-gc.mjs', '-o', 'gc.json']).stdout).toContain(
      'not one of its candidates',
    );
    expect(flashlab(['fuzz', '--replay', 'gc.json']).status).toBe(1);
    expect(flashlab(['fuzz', '--replay', 'gc.json', '--ftl', 'page']).status).toBe(0);
  });

  it('keeps to the drive that it is given', () => {
    const most = (...flags) =>
      flashlabJson(['fuzz', '--ftl', 'bast', '--runs', '3', ...flags]).results[0].reach.tiny.most;
    expect(most('--device', 'lab')).toMatchObject({ dies: 2, pagesPerBlock: 32, pageBytes: 4096 });
    expect(most('--set', 'device.pagesPerBlock=100', '--set', 'device.pageSize=2KiB')).toMatchObject({
      pagesPerBlock: 100,
      pageBytes: 2048,
    });
  });

  it.each([
    [['--faults', 'tron'], /"tron" is not known.*torn/],
    [['--set', 'device.spareBytes=many'], /device.spareBytes: /],
    [['--chip', 'tlc'], /"tlc" is not known/],
    [['--ftl', 'bast', '--chip', 'slc'], /bast does not declare half-erased/],
    [['--native', 'folder'], /--native needs a case/],
    [['--faults', 'none,cut'], /none cannot go with others/],
    [['--module', join(root, 'examples/my-ftl.js'), '--faults', 'cut'], /no `recover`/],
    [['--module', join(root, 'examples/journal-ftl.js'), '--faults', 'bad-blocks'], /does not declare bad-blocks/],
    [['--ftl', 'bast', '--set', 'device.blocksPerDie=1'], /nothing was tested/],
  ])('refuses %j', (flags, message) => {
    const { status, stderr } = flashlab(['fuzz', '--jobs', '1', ...flags]);
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  });

  it('takes an endless loop for a finding', () => {
    const { status, stdout } = flashlab([
      'fuzz',
      '--module',
      broken('loop.mjs', 'this.map[page] = -1;', 'for (;;);'),
      '--runs',
      '20',
      '--json',
    ]);
    expect([status, JSON.parse(stdout).results[0].finding]).toMatchObject([
      1,
      { invariant: 'termination', case: { operations: [{ op: 'trim' }] } },
    ]);
  });
});
