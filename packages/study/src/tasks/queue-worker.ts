import { availableParallelism } from 'node:os';
import { Worker } from 'bullmq';
import { InputError } from '../errors.js';
import { checkJobs, threadPool } from './executor.js';
import {
  type Answer,
  addressOf,
  connect,
  disconnect,
  faultOf,
  QUEUE_NAME,
  type QueuedTask,
  settlesWithin,
} from './redis.js';
import { digest, hashOfModule } from './task-files.js';
import { placesFor } from './worker-places.js';

/** A killed worker's task goes to another after about this long. Tasks run in threads, so a live one always renews. */
const LOCK_MS = 6000;
const MAX_DEATHS = 3;
/** How long a stopping worker waits for Redis to take its last results. */
const FAREWELL_MS = 3000;

export interface WorkerOptions {
  /** The URL of the Redis to serve. */
  queue: string;
  /** Tasks at once. Default: one for each core. */
  jobs?: number;
  /** The modules that tasks may use. No other is loaded. */
  allowedModules?: readonly string[];
  /** Told of each task, and of trouble with Redis. */
  onNote?(sentence: string): void;
}

export async function startWorker(options: WorkerOptions): Promise<() => Promise<void>> {
  const { queue: url, jobs = availableParallelism(), allowedModules = [], onNote: log = () => {} } = options;
  checkJobs(jobs);
  for (const path of allowedModules) if (!(await hashOfModule(path))) throw new InputError(`${path}: no such module`);
  const connection = await connect(url);
  const pool = await threadPool(jobs);
  const inHand = new Set<Promise<unknown>>();
  const versions = async (): Promise<string> => digest(await Promise.all(allowedModules.map(hashOfModule)));
  let loaded = await versions();

  const answer = async (id: string | undefined, queued: QueuedTask): Promise<Answer> => {
    const places = await placesFor(queued, allowedModules);
    // A thread keeps a module as it first read it, and would run the old text under the new one's hash.
    const current = await versions();
    if (current !== loaded) pool.renewThreads();
    loaded = current;
    log(`started task ${id}`);
    return { ...(await pool.run(queued.task, places)), answers: digest(queued) };
  };
  const worker = new Worker<QueuedTask, Answer>(
    QUEUE_NAME,
    ({ id, data }) => {
      const work = answer(id, data);
      inHand.add(work);
      return work.finally(() => inHand.delete(work));
    },
    {
      connection,
      concurrency: jobs,
      lockDuration: LOCK_MS,
      stalledInterval: LOCK_MS / 3,
      maxStalledCount: MAX_DEATHS,
      runRetryDelay: 1000,
    },
  );

  // A fault that lasts is reported once, not at every attempt.
  let lastFault = '';
  const warn = (fault: string): void => {
    if (fault !== lastFault) log(`warning: ${addressOf(url)}: ${fault}`);
    lastFault = fault;
  };
  connection.on('reconnecting', () => warn('the connection to Redis was lost; trying again until it is back'));
  connection.on('ready', () => {
    lastFault = '';
    log('connected to Redis again');
  });
  worker.on('completed', ({ id }) => log(`finished task ${id}`));
  worker.on('failed', (job, error) => log(`refused task ${job?.id}: ${error.message}`));
  worker.on('error', (error) => {
    if (connection.status === 'ready' && !('syscall' in error)) warn(faultOf(error));
  });
  await worker.waitUntilReady();

  return async () => {
    const down = new Promise((resolve) =>
      connection.status === 'ready' ? connection.once('reconnecting', resolve) : resolve(undefined),
    );
    const closed = worker.close();
    while (inHand.size > 0 && connection.status === 'ready') await Promise.race([Promise.allSettled(inHand), down]);
    await settlesWithin(FAREWELL_MS, Promise.race([closed, down]));
    await pool.close();
    disconnect(connection);
  };
}
