import { Queue, QueueEvents } from 'bullmq';
import { messageOf } from '../errors.js';
import { tell } from '../output/print.js';
import { VERSION } from '../version.js';
import type { Executor } from './executor.js';
import { addressOf, connect, QUEUE_NAME, type QueuedTask } from './redis.js';
import type { Outcome } from './task.js';
import { hashesOf } from './task-files.js';

/** Tasks on the queue at once. It also bounds what a killed sender leaves behind. */
const DEFAULT_WIDTH = 64;
const RETRIES = 20;
const KEEP = { age: 600 };

export async function queueExecutor(url: string, width: number = DEFAULT_WIDTH): Promise<Executor> {
  const connection = await connect(url, RETRIES);
  const queue = new Queue<QueuedTask, Outcome<unknown>>(QUEUE_NAME, { connection });
  const events = new QueueEvents(QUEUE_NAME, { connection, lastEventId: '$' });
  // Faults of the connection surface through `lost`.
  queue.on('error', () => {});
  events.on('error', () => {});
  queue.setMaxListeners(0);
  events.setMaxListeners(0);
  const lost = new Promise<never>((_, reject) =>
    connection.once('end', () => reject(new Error(`${addressOf(url)}: the connection to Redis was lost`))),
  );
  lost.catch(() => {});
  await events.waitUntilReady();
  let unattended = (await queue.getWorkersCount().catch(() => 1)) === 0;

  const send = async (queued: QueuedTask): Promise<Outcome<unknown>> => {
    const job = await queue.add(queued.task.kind, queued, { removeOnComplete: KEEP, removeOnFail: KEEP });
    if (unattended) tell(`No worker is connected yet. Start one with: flashlab worker --queue ${addressOf(url)}`);
    unattended = false;
    const outcome = await job
      .waitUntilFinished(events)
      .catch((error: unknown) => ({ error: messageOf(error), badInput: false }));
    await job.remove().catch(() => {});
    return outcome;
  };
  return {
    width,
    async run(task) {
      const hashes = await hashesOf(task);
      const missing = Object.keys(hashes).find((path) => hashes[path] === undefined);
      if (missing !== undefined) return { error: `${missing}: no such file`, badInput: true };
      return Promise.race([send({ version: VERSION, task, folder: process.cwd(), hashes }), lost]);
    },
    async close() {
      await Promise.race([Promise.allSettled([events.close(), queue.close()]), lost.catch(() => {})]);
      connection.disconnect();
    },
  };
}
