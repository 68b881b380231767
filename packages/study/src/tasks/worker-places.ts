import { resolve } from 'node:path';
import { VERSION } from '../version.js';
import type { QueuedTask } from './redis.js';
import type { Places } from './task.js';
import { filesOf, hashOf, hashOfModule } from './task-files.js';

async function firstWhere(
  candidates: readonly string[],
  holds: (candidate: string) => Promise<boolean>,
): Promise<string | undefined> {
  for (const candidate of candidates) if (await holds(candidate)) return candidate;
  return undefined;
}

/** Finds this machine's copies of the task's files, by their hashes. Throws if it has none that it may use. */
export async function placesFor(
  { version, task, folder, hashes }: QueuedTask,
  allowedModules: readonly string[],
): Promise<Places> {
  if (version !== VERSION) throw new Error(`the worker has flashlab ${VERSION}, and the task is from ${version}`);
  const { data, modules, optional } = filesOf(task);
  const isSame = (hash: string | undefined, path: string): boolean => hash !== undefined && hash === hashes[path];
  const baseDir = await firstWhere([process.cwd(), folder], async (base) =>
    (await Promise.all(data.map(async (path) => isSame(await hashOf(resolve(base, path)), path)))).every(Boolean),
  );
  if (baseDir === undefined)
    throw new Error(`the worker has no trace or profile with the same content as ${data.join(', ')}`);
  const copies: [string, string][] = [];
  for (const path of [...modules, ...optional]) {
    const copy = await firstWhere(allowedModules, async (allowed) => isSame(await hashOfModule(allowed), path));
    if (copy !== undefined) copies.push([path, resolve(copy)]);
    else if (modules.includes(path))
      throw new Error(
        `the worker may not load ${path}; start it with --allow-module and a copy of that file, with the files that it imports`,
      );
  }
  return { baseDir, modules: Object.fromEntries(copies) };
}
