import { Redis } from 'ioredis';
import { InputError, messageOf } from '../errors.js';
import type { Outcome, Task } from './task.js';

export const QUEUE_NAME = 'flashlab';

/** A task on the queue, with what a worker needs to know that it has the same inputs. */
export interface QueuedTask {
  version: string;
  task: Task;
  /** Where the sender's relative paths start. */
  folder: string;
  hashes: Record<string, string | undefined>;
}

/** `answers` is the digest of the queued task as the worker read it. */
export type Answer = Outcome<unknown> & { answers: string };

const RETRY_MS = 500;

function parsed(url: string): URL {
  const address = URL.canParse(url) ? new URL(url) : undefined;
  if (!address?.hostname || !['redis:', 'rediss:'].includes(address.protocol) || !/^\/?\d*$/.test(address.pathname)) {
    throw new InputError('--queue takes a URL with a host, such as redis://HOST:PORT or redis://HOST:PORT/DATABASE');
  }
  return address;
}

/** The whole URL, with the word PASSWORD for its password. */
export function addressOf(url: string): string {
  const address = parsed(url);
  if (address.password) address.password = 'PASSWORD';
  for (const key of [...address.searchParams.keys()]) if (/pass/i.test(key)) address.searchParams.set(key, 'PASSWORD');
  return address.href;
}

export function workerCommand(url: string): string {
  const address = addressOf(url);
  return `flashlab worker --queue ${/^[\w:/@.%-]+$/.test(address) ? address : `'${address.replaceAll("'", "'\\''")}'`}`;
}

/** Redis's refusals to write, which reach us wrapped in the error of a script. */
const REFUSALS: [RegExp, string][] = [
  [/\bOOM\b/, 'Redis is full; raise its maxmemory, or free some of it'],
  [/\bREADONLY\b/, 'Redis is a replica, which takes no writes; use its primary'],
  [/\bMISCONF\b/, 'Redis takes no writes, because it cannot save to its disk'],
  [/\bNOPERM\b/, 'this user of Redis may not use the queue'],
];

export function faultOf(error: unknown): string {
  const message = messageOf(error);
  return REFUSALS.find(([pattern]) => pattern.test(message))?.[1] ?? message;
}

const duplicates = new WeakMap<Redis, Redis[]>();

/** BullMQ blocks on duplicates of the connection. One that a restart caught half open outlives its `close`. */
function keepDuplicates(redis: Redis): void {
  const all: Redis[] = [];
  const duplicate = redis.duplicate.bind(redis);
  duplicates.set(redis, all);
  redis.duplicate = ((...options: Parameters<typeof duplicate>) => {
    const another = duplicate(...options);
    all.push(another);
    return another;
  }) as typeof redis.duplicate;
}

/** Closes the connection and all its duplicates for good, so that none keeps the process alive. */
export function disconnect(redis: Redis): void {
  for (const each of [redis, ...(duplicates.get(redis) ?? [])]) {
    each.options.retryStrategy = null;
    each.disconnect();
  }
}

/** Fails at once if nothing answers. A connection that is lost later is tried again until it is closed. */
export async function connect(url: string): Promise<Redis> {
  const address = addressOf(url);
  let [connected, fault] = [false, 'no answer'];
  const redis = new Redis(url, {
    lazyConnect: true,
    maxRetriesPerRequest: null,
    retryStrategy: () => (connected ? RETRY_MS : null),
  });
  redis.on('error', (error) => {
    fault = messageOf(error);
  });
  const silence = setTimeout(() => redis.disconnect(), 10_000);
  try {
    await redis.connect();
    // The client would go on in database 0 if there were no such database.
    await (redis.options.db ? redis.select(redis.options.db) : redis.ping());
  } catch {
    redis.disconnect();
    throw new InputError(`${address}: cannot reach Redis (${fault})`);
  } finally {
    clearTimeout(silence);
  }
  connected = true;
  keepDuplicates(redis);
  return redis;
}

/** Waits for the promise, but no longer than this. Returns whether it settled. */
export async function settlesWithin(ms: number, promise: Promise<unknown>): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<boolean>((resolve) => {
    timer = setTimeout(resolve, ms, false);
  });
  const settled = await Promise.race([Promise.allSettled([promise]).then(() => true), late]);
  clearTimeout(timer);
  return settled;
}
