import { appendFileSync, createReadStream, existsSync, mkdirSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { InputError, messageOf } from '../errors.js';
import { statOf, writeOutput } from '../files/files.js';
import { digest } from './task-files.js';

const HEADER = '{"flashlab":"sweep state"}';

/** Where a sweep saves its points unless told: one file for each folder, scenario and set of varied keys. */
export function defaultJournalPath(identity: unknown): string {
  const cache = process.env.XDG_CACHE_HOME || join(homedir(), '.cache');
  return join(cache, 'flashlab', `sweep-${digest([process.cwd(), identity]).slice(0, 16)}.jsonl`);
}

interface Line {
  /** The hash of all that decides the result. */
  key: string;
  /** Whose it is. A file from before lines had owners is taken to be the present sweep's. */
  sweep?: string;
  result: unknown;
}

function parsed(text: string): Line | undefined {
  try {
    const line = JSON.parse(text);
    return line.key ? line : undefined;
  } catch {
    // A torn line: its point runs again.
    return undefined;
  }
}

/**
 * Finished points, a line each. A kill can tear only the last line. Sweeps may share a file and use each other's points,
 * but each removes only its own.
 */
export class Journal {
  readonly saved = new Map<string, unknown>();
  /** The keys that this sweep has saved. */
  readonly own = new Set<string>();
  private broken = false;

  private constructor(
    readonly path: string,
    private readonly sweep: string,
    private readonly warn: (sentence: string) => void,
  ) {}

  /** @param definition what tells this sweep from any other */
  static async open(path: string, definition: unknown, warn: (sentence: string) => void): Promise<Journal> {
    const journal = new Journal(path, digest(definition).slice(0, 16), warn);
    let first = true;
    for await (const text of existsSync(path) ? createInterface(createReadStream(path)) : []) {
      if (first && !HEADER.startsWith(text))
        throw new InputError(`${path}: is not the state of a sweep, so it was left alone`);
      first = false;
      const line = parsed(text);
      if (line) journal.saved.set(line.key, line.result);
      if (line && journal.owns(line)) journal.own.add(line.key);
    }
    return journal;
  }

  save(key: string, result: unknown): void {
    if (this.broken || this.own.has(key)) return;
    this.own.add(key);
    try {
      mkdirSync(dirname(this.path), { recursive: true });
      appendFileSync(this.path, `${HEADER}\n${JSON.stringify({ key, sweep: this.sweep, result })}\n`);
    } catch (error) {
      this.broken = true;
      this.warn(`Finished points cannot be saved, so this sweep could not resume: ${messageOf(error)}`);
    }
  }

  /** Removes this sweep's points, and the file if it has no others. */
  async clear(): Promise<void> {
    if (this.broken || !statOf(this.path)?.isFile()) return;
    const others: string[] = [];
    for await (const text of createInterface(createReadStream(this.path))) {
      const line = parsed(text);
      if (line && !this.owns(line)) others.push(`${HEADER}\n${text}\n`);
    }
    if (others.length > 0) await writeOutput(this.path, others);
    else rmSync(this.path, { force: true });
  }

  private owns({ sweep = this.sweep }: Line): boolean {
    return sweep === this.sweep;
  }
}
