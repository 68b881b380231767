import { linkSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { afterAll, afterEach, expect, it, vi } from 'vitest';
import { checkWritable } from '../src/files/index.js';

/** File numbers by name, in place of the file system's own. */
const numbers = vi.hoisted(() => new Map());
vi.mock('node:fs', async (original) => {
  const fs = await original();
  const statSync = (path, options) => {
    const ino = numbers.get(basename(path));
    return Object.assign(fs.statSync(path, options), ino !== undefined && { ino: options?.bigint ? ino : Number(ino) });
  };
  return { ...fs, statSync };
});

const folder = mkdtempSync(join(tmpdir(), 'flashlab-files-'));
const [input, output, link] = ['input', 'output', 'link'].map((name) => join(folder, name));
writeFileSync(input, 'a trace');
writeFileSync(output, 'an old result');
linkSync(input, link);
afterEach(() => numbers.clear());
afterAll(() => rmSync(folder, { recursive: true }));

it('refuses to replace an input under another name', () => {
  expect(() => checkWritable(link, [input])).toThrow('is an input of this command');
});

it.each([
  ['differ only past the bits of a double, as on NTFS', 2n ** 60n, 2n ** 60n + 1n],
  ['are all zero', 0n, 0n],
])('tells files apart whose numbers %s', (_, first, second) => {
  numbers.set('input', first).set('output', second);
  expect(() => checkWritable(output, [input])).not.toThrow();
});
