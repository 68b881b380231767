import { resolve } from 'node:path';
import { Worker } from 'bullmq';
import { InputError } from '../errors.js';
import { VERSION } from '../version.js';
import { threadPool } from './executor.js';
import { connect, QUEUE_NAME, type QueuedTask } from './redis.js';
import type { Outcome, Places, Task } from './task.js';
import { filesOf, hashOf } from './task-files.js';

/** A killed worker's task goes to another after about this long. Tasks run in threads, so a live one always renews. */
const LOCK_MS = 6000;
const MAX_DEATHS = 3;

export interface WorkerSettings {
  url: string;
  jobs: number;
  allowedModules: readonly string[];
  log(sentence: string): void;
}

async function firstWhere(
  candidates: readonly string[],
  holds: (candidate: string) => Promise<boolean>,
): Promise<string | undefined> {
  for (const candidate of candidates) if (await holds(candidate)) return candidate;
  return undefined;
}

/** Finds this machine's copies of the task's files, by their hashes. Throws if it has none that it may use. */
async function placesFor(
  { version, task, folder, hashes }: QueuedTask,
  allowedModules: readonly string[],
): Promise<Places> {
  if (version !== VERSION) throw new Error(`the worker has flashlab ${VERSION}, and the task is from ${version}`);
  const { traces, module: wanted } = filesOf(task);
  const isSame = async (here: string, there: string): Promise<boolean> =>
    hashes[there] !== undefined && (await hashOf(here)) === hashes[there];
  const baseDir = await firstWhere([process.cwd(), folder], async (base) =>
    (await Promise.all(traces.map((path) => isSame(resolve(base, path), path)))).every(Boolean),
  );
  if (baseDir === undefined) throw new Error(`the worker has no trace with the same content as ${traces.join(', ')}`);
  if (wanted === undefined) return { baseDir };
  const module = await firstWhere(allowedModules, (path) => isSame(path, wanted));
  if (module === undefined)
    throw new Error(`the worker may not load ${wanted}; start it with --allow-module and a copy of that file`);
  return { baseDir, module };
}

/** The schemes that a task is compared with may name modules too, which would be loaded to ask what they need. */
function withoutOtherModules(task: Task): Task {
  return task.kind === 'fuzz'
    ? task
    : { ...task, comparedWith: task.comparedWith?.filter(({ module }) => module === undefined) };
}

/** Serves the queue. Returns what stops it, after the tasks in hand. */
export async function startWorker({ url, jobs, allowedModules, log }: WorkerSettings): Promise<() => Promise<void>> {
  for (const path of allowedModules) if (!(await hashOf(path))) throw new InputError(`${path}: no such module`);
  const connection = await connect(url, Number.POSITIVE_INFINITY);
  const pool = await threadPool(jobs);
  const worker = new Worker<QueuedTask, Outcome<unknown>>(
    QUEUE_NAME,
    async ({ id, data }) => {
      const places = await placesFor(data, allowedModules);
      log(`started task ${id}`);
      return pool.run(withoutOtherModules(data.task), places);
    },
    { connection, concurrency: jobs, lockDuration: LOCK_MS, stalledInterval: LOCK_MS / 3, maxStalledCount: MAX_DEATHS },
  );
  worker.on('completed', ({ id }) => log(`finished task ${id}`));
  worker.on('failed', (job, error) => log(`refused task ${job?.id}: ${error.message}`));
  worker.on('error', (error) => log(`warning: ${error.message}`));
  await worker.waitUntilReady();
  return async () => {
    await worker.close();
    await pool.close();
    connection.disconnect();
  };
}
