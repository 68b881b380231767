import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, vi } from 'vitest';

export const root = fileURLToPath(new URL('..', import.meta.url));
export const bin = join(root, 'packages/cli/bin.js');

/** A folder of this test file's own, and the program's working directory. */
export const scratch = mkdtempSync(join(tmpdir(), 'flashlab-test-'));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

/** Sweeps keep their state in the cache folder. */
export const env = { ...process.env, XDG_CACHE_HOME: join(scratch, 'cache') };

export function file(name, content) {
  const path = join(scratch, name);
  if (content !== undefined) writeFileSync(path, content);
  return path;
}

/** Runs the built program as a user would. */
export const flashlab = (args, options = {}) =>
  spawnSync(process.execPath, [bin, ...args], { cwd: scratch, env, encoding: 'utf8', maxBuffer: 2 ** 28, ...options });

export function flashlabJson(args, options = {}) {
  const { status, stdout, stderr } = flashlab([...args, '--json'], options);
  if (status !== 0) throw new Error(`flashlab ${args.join(' ')} exited ${status}: ${stderr}`);
  return JSON.parse(stdout);
}

export const hasProgram = (name) => spawnSync('sh', ['-c', 'command -v "$0"', name]).status === 0;

/** Starts the program in the background. `says` waits for text on its stderr. */
export function start(args, options = {}) {
  const child = spawn(process.execPath, [bin, ...args], { cwd: scratch, env, ...options });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].on('data', (chunk) => {
      output[name] += chunk;
    });
  }
  const exited = once(child, 'close').then(([status]) => ({ status, ...output }));
  return { child, exited, output, says: (text) => until(() => output.stderr.includes(text)) };
}

export const until = (holds) => vi.waitUntil(holds, { timeout: 120_000, interval: 10 });
