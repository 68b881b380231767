import { appendFileSync, createReadStream, existsSync, mkdirSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { InputError, messageOf } from '../errors.js';
import { digest } from './task-files.js';

const HEADER = '{"flashlab":"sweep state"}';

/** Where a sweep saves its points unless told: one file for each folder and command line. */
export function defaultJournalPath(identity: unknown): string {
  const cache = process.env.XDG_CACHE_HOME || join(homedir(), '.cache');
  return join(cache, 'flashlab', `sweep-${digest([process.cwd(), identity]).slice(0, 16)}.jsonl`);
}

/** Finished points, a line each, under the hash of all that decides them. A kill can tear only the last line. */
export class Journal {
  readonly saved = new Map<string, unknown>();
  private broken = false;

  private constructor(
    readonly path: string,
    private readonly warn: (sentence: string) => void,
  ) {}

  static async open(path: string, warn: (sentence: string) => void): Promise<Journal> {
    const journal = new Journal(path, warn);
    let first = true;
    for await (const line of existsSync(path) ? createInterface(createReadStream(path)) : []) {
      if (first && !HEADER.startsWith(line))
        throw new InputError(`${path}: is not the state of a sweep, so it was left alone`);
      first = false;
      try {
        const { key, result } = JSON.parse(line);
        if (key) journal.saved.set(key, result);
      } catch {
        // A torn line: its point runs again.
      }
    }
    return journal;
  }

  save(key: string, result: unknown): void {
    if (this.broken) return;
    try {
      mkdirSync(dirname(this.path), { recursive: true });
      appendFileSync(this.path, `${HEADER}\n${JSON.stringify({ key, result })}\n`);
    } catch (error) {
      this.broken = true;
      this.warn(`Finished points cannot be saved, so this sweep could not resume: ${messageOf(error)}`);
    }
  }

  remove(): void {
    if (!this.broken) rmSync(this.path, { force: true });
  }
}
