import { randomBytes } from 'node:crypto';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Queue, QueueEvents } from 'bullmq';
import type { Redis } from 'ioredis';
import { VERSION } from '../version.js';
import {
  type Answer,
  addressOf,
  connect,
  disconnect,
  faultOf,
  QUEUE_NAME,
  type QueuedTask,
  settlesWithin,
  workerCommand,
} from './redis.js';
import type { Executor, Outcome, Places, Task } from './task.js';
import { digest, hashesOf, neededFiles } from './task-files.js';

/** Tasks on the queue at once. It also bounds what a killed sender leaves behind. */
const DEFAULT_WIDTH = 64;
/** Events can be lost with the server, so each task is also looked up this often. */
const LOOK_MS = 1000;
const PATIENCE_SECONDS = 30;
const MAX_WRONG_ANSWERS = 3;
const KEEP = { age: 600 };

/**
 * Sends tasks to workers. It trusts Redis with nothing: a restart may have emptied it, or put it back to an older state.
 * So a task that is no longer there is sent again, and an answer counts only if it names the task's content.
 */
class QueueClient implements Executor {
  private readonly queue: Queue<QueuedTask, Answer>;
  private readonly events: QueueEvents;
  /** By job id: what ends that task's wait for its next look. */
  private readonly inFlight = new Map<string, () => void>();
  private readonly closing = new AbortController();
  /** Rejects when Redis is gone for good, or takes no writes. */
  private readonly lost: Promise<never>;
  private resent = false;

  constructor(
    private readonly connection: Redis,
    private readonly url: string,
    readonly width: number,
    private readonly note: (sentence: string) => void,
  ) {
    // Each event holds a whole result, so a long list of them would fill Redis.
    this.queue = new Queue(QUEUE_NAME, { connection, streams: { events: { maxLen: 200 } } });
    this.events = new QueueEvents(QUEUE_NAME, { connection, lastEventId: '$' });
    // Faults surface through `lost`.
    this.queue.on('error', () => {});
    this.events.on('error', () => {});
    const wake = ({ jobId }: { jobId: string }): void => this.inFlight.get(jobId)?.();
    this.events.on('completed', wake).on('failed', wake);
    this.lost = this.watch();
    this.lost.catch(() => {});
  }

  async run(task: Task, { baseDir = '.' }: Places = {}): Promise<Outcome<unknown>> {
    const hashes = await hashesOf(task, baseDir);
    const missing = neededFiles(task).find((path) => hashes[path] === undefined);
    if (missing !== undefined) return { error: `${missing}: no such file`, badInput: true };
    const queued = { version: VERSION, task, folder: resolve(baseDir), hashes };
    return Promise.race([this.obtain(queued), this.lost]).catch((error: unknown) => {
      throw new Error(`${addressOf(this.url)}: ${faultOf(error)}`);
    });
  }

  async close(): Promise<void> {
    this.closing.abort();
    const unwanted = [...this.inFlight].map(([id, wake]) => {
      wake();
      return this.queue.remove(id);
    });
    const tidy = Promise.allSettled([...unwanted, this.events.close()]).then(() => this.queue.close());
    await settlesWithin(2000, tidy);
    disconnect(this.connection);
  }

  private async obtain(queued: QueuedTask): Promise<Outcome<unknown>> {
    const content = digest(queued);
    for (let wrong = 0; wrong < MAX_WRONG_ANSWERS; wrong++) {
      const id = `${content.slice(0, 12)}-${randomBytes(8).toString('hex')}`;
      const job = await this.finished(id, queued);
      await this.queue.remove(id).catch(() => {});
      this.inFlight.delete(id);
      if (job.failedReason) return { error: job.failedReason, badInput: false };
      const { answers, ...outcome } = job.returnvalue ?? {};
      if (answers === content) return outcome as Outcome<unknown>;
    }
    return { error: 'the answers were not to this task; is a worker from another release?', badInput: false };
  }

  private async finished(id: string, queued: QueuedTask): Promise<{ failedReason?: string; returnvalue?: Answer }> {
    for (let sent = false; ; sent = true) {
      this.closing.signal.throwIfAborted();
      const woken = new Promise<void>((wake) => this.inFlight.set(id, wake));
      const job = sent ? await this.queue.getJob(id) : undefined;
      if (job?.finishedOn) return job;
      if (!job) {
        if (sent && !this.resent) this.note('Redis has lost tasks, so they are sent again.');
        this.resent ||= sent;
        await this.queue.add(queued.task.kind, queued, { jobId: id, removeOnComplete: KEEP, removeOnFail: KEEP });
      }
      await settlesWithin(LOOK_MS, woken);
    }
  }

  private async watch(): Promise<never> {
    const { signal } = this.closing;
    let [hinted, looksAlone] = [false, 0];
    for (let look = 0; ; look++) {
      await this.checkWritable();
      looksAlone = (await this.hasWorker()) ? 0 : looksAlone + 1;
      // After a restart, workers take a moment to come back.
      if (looksAlone > Math.min(look, 5) && !hinted)
        this.note(`No worker is connected. Start one with: ${workerCommand(this.url)}`);
      hinted = looksAlone > Math.min(look, 5) || (hinted && looksAlone > 0);
      await sleep(LOOK_MS, undefined, { signal });
    }
  }

  /** A Redis that has filled up since the tasks were sent refuses only the workers, and the sender would wait for ever. */
  private async checkWritable(): Promise<void> {
    const probe = this.connection.set(`${QUEUE_NAME}:probe`, '', 'PX', LOOK_MS);
    if (!(await settlesWithin(2 * LOOK_MS, probe))) {
      if (!this.closing.signal.aborted) this.note(`Redis does not answer; waiting up to ${PATIENCE_SECONDS} s for it.`);
      if (!(await settlesWithin(PATIENCE_SECONDS * 1000, probe))) throw new Error('the connection to Redis was lost');
    }
    await probe;
  }

  /** Redis lists the clients of all its databases, and some servers list none. */
  private async hasWorker(): Promise<boolean> {
    const ours = String(this.connection.options.db ?? 0);
    const listing = this.queue.getWorkers().then(
      (workers) => workers.some(({ db = ours }) => db === ours),
      () => true,
    );
    return (await settlesWithin(LOOK_MS, listing)) ? listing : true;
  }
}

export async function queueExecutor(
  url: string,
  note: (sentence: string) => void,
  width: number = DEFAULT_WIDTH,
): Promise<Executor> {
  return new QueueClient(await connect(url), url, width, note);
}
