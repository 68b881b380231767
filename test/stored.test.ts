// Files as a release saved them. They must open in every later one, so they are never made again.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { flashlab, flashlabJson, root } from './cli.js';

const stored = (name) => join(root, 'test/stored/v1', name);

it('a scenario and its native trace give the stored counts', () => {
  const { host, flash, waf } = JSON.parse(readFileSync(stored('run.json'), 'utf8'));
  expect(flashlabJson(['run', stored('scenario.yaml')])).toMatchObject({ host, flash, waf });
});

it.each(['run', 'compare', 'sweep'])('the result of %s makes a report', (kind) => {
  expect(flashlab(['report', stored(`${kind}.json`), '-o', '-'])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('<svg'),
  });
});

it('a fuzz case replays', () => {
  expect(flashlabJson(['fuzz', '--replay', stored('case.json')])).toMatchObject({ scheme: 'page', finding: null });
});
