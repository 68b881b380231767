import { availableParallelism } from 'node:os';
import { InputError, messageOf } from '../errors.js';
import { tell } from '../files/stderr.js';
import type { DriveOptions } from '../scenario/simulate.js';
import runTask, { type Executor } from './task.js';

export type { Executor };

export interface ExecutorOptions {
  /** Worker threads. Default: one for each core. */
  jobs?: number | undefined;
  /** A Redis URL. The tasks then go to `flashlab worker` processes. */
  queue?: string | undefined;
  /** Told what is no part of the results, such as a resumption or a wait for workers. */
  onNote?: ((sentence: string) => void) | undefined;
}

/** Runs tasks on this thread, which alone can be given functions. */
export const inline = (parts?: DriveOptions): Executor => ({
  width: 1,
  run: (task, places) => runTask({ task, places, parts }),
  close: async () => {},
});

export async function threadPool(threads: number): Promise<Executor & { renewThreads(): void }> {
  const { Tinypool } = await import('tinypool');
  const pool = new Tinypool({
    filename: new URL('./thread.js', import.meta.url).href,
    minThreads: 0,
    maxThreads: threads,
    idleTimeout: 60_000,
  });
  // A thread that dies between tasks is replaced, and is nobody's failure.
  pool.on('error', () => {});
  return {
    width: threads,
    run: (task, places) =>
      pool
        .run({ task, places })
        .catch((error: unknown) => ({ error: `its thread died: ${messageOf(error)}`, badInput: false })),
    // Each goes once it has finished its task.
    renewThreads: () => void pool.recycleWorkers(),
    close: () => pool.destroy(),
  };
}

export function checkJobs(jobs: number | undefined): void {
  if (jobs !== undefined && !(Number.isInteger(jobs) && jobs >= 1))
    throw new InputError(`jobs: ${jobs} is no number of threads; give a whole number from 1`);
}

export async function withExecutor<Result>(
  { jobs, queue, onNote = tell }: ExecutorOptions,
  tasks: number,
  work: (executor: Executor) => Promise<Result>,
): Promise<Result> {
  checkJobs(jobs);
  const threads = Math.min(jobs ?? availableParallelism(), tasks);
  let executor = inline();
  if (queue !== undefined) executor = await (await import('./queue-client.js')).queueExecutor(queue, onNote, jobs);
  else if (threads > 1) executor = await threadPool(threads);
  try {
    return await work(executor);
  } finally {
    await executor.close();
  }
}

/** Takes the items in order, `width` at a time. */
export async function forEachAtOnce<Item>(
  items: IterableIterator<Item>,
  width: number,
  work: (item: Item) => Promise<void>,
): Promise<void> {
  const takeItems = async (): Promise<void> => {
    for (const item of items) await work(item);
  };
  await Promise.all(Array.from({ length: width }, takeItems));
}
