// Users' modules in TypeScript, through the program and through the library. Their folder has no package.json.
import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { file, flashlab, root } from './cli.js';

mkdirSync(file('parts'));
file('parts/index.ts', 'export const fromFolder: number = 1;');
file('named.ts', 'export enum Named {\n  Value = 2,\n}');
file('bare.ts', 'export class Bare {\n  constructor(readonly value: number) {}\n}');
file('plain.js', 'exports.plain = 8;');
file('module.mts', 'export const fromMts: number = await Promise.resolve(16);');
file('common.cts', 'export const fromCts: number = 32;');
const map = file(
  'map.ts',
  `import { Bare } from './bare';
import { fromCts } from './common.cjs';
import { fromMts } from './module.mjs';
import { Named } from './named.js';
import { fromFolder } from './parts';
import { plain } from './plain';
const pages = fromFolder + Named.Value + new Bare(4).value + plain + fromMts + fromCts;
export default (request: object) => ({ ...request, offsetBytes: 0, lengthBytes: 4096 * pages });`,
);
const scenario = { device: 'small', workload: { kind: 'uniform', requests: 1, transforms: [{ map }] } };

it('the program loads every form of import', () => {
  const { stdout } = flashlab(['run', file('typed.json', JSON.stringify(scenario)), '--json']);
  expect(JSON.parse(stdout).host.pagesWritten).toBe(63);
});

it('and so does the library', () => {
  const source = `import { simulate } from '@flashlab/study'; console.log((await simulate(${JSON.stringify(scenario)})).host.pagesWritten);`;
  const options = { cwd: join(root, 'test'), encoding: 'utf8', env: { ...process.env, FORCE_COLOR: undefined } };
  expect(execFileSync(process.execPath, ['--input-type=module', '-e', source], options).trim()).toBe('63');
});

it('a syntax error is bad input, with its line', () => {
  const { status, stderr } = flashlab(['run', '--ftl', file('broken.ts', 'const a = 1;\nconst b: = 2;')]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/broken\.ts:2: /)]);
});
