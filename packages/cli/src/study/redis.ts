import { Redis } from 'ioredis';
import { InputError, messageOf } from '../errors.js';
import type { Task } from './task.js';

export const QUEUE_NAME = 'flashlab';

/** A task on the queue, with what a worker needs to know that it has the same inputs. */
export interface QueuedTask {
  version: string;
  task: Task;
  /** The sender's working directory. */
  folder: string;
  hashes: Record<string, string | undefined>;
}

const RETRY_MS = 500;

/** Without its password. */
export function addressOf(url: string): string {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (!parsed?.hostname || !['redis:', 'rediss:'].includes(parsed.protocol)) {
    throw new InputError('--queue takes a URL with a host, such as redis://HOST:PORT');
  }
  return `${parsed.protocol}//${parsed.host}`;
}

/** Fails at once if nothing answers. A connection that is lost later is tried again `retries` times. */
export async function connect(url: string, retries: number): Promise<Redis> {
  const address = addressOf(url);
  let [connected, fault] = [false, 'no answer'];
  const redis = new Redis(url, {
    lazyConnect: true,
    maxRetriesPerRequest: null,
    retryStrategy: (attempt) => (connected && attempt <= retries ? RETRY_MS : null),
  });
  redis.on('error', (error) => {
    fault = messageOf(error);
  });
  const silence = setTimeout(() => redis.disconnect(), 10_000);
  try {
    await redis.connect();
    await redis.ping();
  } catch {
    redis.disconnect();
    throw new InputError(`${address}: cannot reach Redis (${fault})`);
  } finally {
    clearTimeout(silence);
  }
  connected = true;
  return redis;
}
