import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { schemes } from '@flashlab/ftl';
import { assertFtl } from '@flashlab/ftl/testing';
import { describe, expect, it } from 'vitest';
import { file, flashlab, flashlabJson, root } from './cli.js';

it.each(schemes.map(({ name }) => name))('%s holds in a seeded campaign', (scheme) => {
  const { reached, runsWithoutErase } = assertFtl(scheme, { runs: 150, seed: 1 });
  expect(reached.erases).toBeGreaterThan(10_000);
  expect(runsWithoutErase).toBeLessThan(10);
});

describe('flashlab fuzz', () => {
  const example = readFileSync(join(root, 'examples/my-ftl.js'), 'utf8');
  const broken = (name, right, wrong) => file(name, example.replace(right, wrong));

  it('reports the same on one job and on two', () => {
    const [one, two] = ['1', '2'].map(
      (jobs) => flashlab(['fuzz', '--ftl', 'page,fast', '--runs', '50', '--jobs', jobs, '--json']).stdout,
    );
    expect([JSON.parse(one).results.map(({ runs }) => runs), two]).toEqual([[50, 50], one]);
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
