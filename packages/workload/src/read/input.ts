import { closeSync, mkdtempSync, openSync, readSync, rmSync, statSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { WorkloadError } from '../errors.js';

const CHUNK_BYTES = 2 ** 18;

/** Bytes that can be read from the start more than once. */
export interface Input {
  readonly name: string;
  /** NaN for a pipe. */
  readonly sizeBytes: number;
  /** A chunk is good until the next. `last` lets a pipe forget what it hands out. */
  chunks(last: boolean): Iterable<Uint8Array>;
}

const CAUSES: Record<string, string> = { ENOENT: 'no such file', EACCES: 'permission denied', ENOTDIR: 'no such file' };

function attempt<Result>(name: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new WorkloadError(`${name}: ${CAUSES[code] ?? message}`);
  }
}

function read(descriptor: number, buffer: Uint8Array, position: number | null): Uint8Array {
  for (;;) {
    try {
      return buffer.subarray(0, readSync(descriptor, buffer, 0, buffer.length, position));
    } catch (error) {
      // A pipe that another program left non-blocking, and whose writer is slow.
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}

function* chunksOf(descriptor: number, position: number | null): Generator<Uint8Array> {
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  for (
    let at = position, chunk = read(descriptor, buffer, at);
    chunk.length > 0;
    chunk = read(descriptor, buffer, at)
  ) {
    if (at !== null) at += chunk.length;
    yield chunk;
  }
}

/** A pipe gives its bytes once, so they are kept in a temporary file for as long as another pass may follow. */
class Pipe implements Input {
  readonly sizeBytes = Number.NaN;
  private readonly spool: number;
  private forgotten = false;
  private ended = false;

  constructor(
    readonly name: string,
    private readonly descriptor: number,
  ) {
    const folder = mkdtempSync(join(tmpdir(), 'flashlab-'));
    this.spool = openSync(join(folder, 'spool'), 'w+');
    // The open file outlives its name, so not even a kill leaves it behind.
    rmSync(folder, { recursive: true, force: true });
  }

  *chunks(last: boolean): Generator<Uint8Array> {
    if (this.forgotten) throw new WorkloadError(`${this.name} is a pipe, and has been read already`);
    yield* chunksOf(this.spool, 0);
    if (this.ended) return;
    this.forgotten = last;
    for (const chunk of chunksOf(this.descriptor, null)) {
      for (let at = 0; !last && at < chunk.length; ) at += writeSync(this.spool, chunk, at);
      yield chunk;
    }
    this.ended = true;
  }
}

const pipes = new Map<string, Pipe>();

/** A path, `-` for standard input, or the bytes themselves. */
export function openInput(source: string | Uint8Array): Input {
  if (typeof source !== 'string') return { name: 'trace', sizeBytes: source.length, chunks: () => [source] };
  const known = pipes.get(source);
  if (known) return known;
  const stats = source === '-' ? undefined : attempt(source, () => statSync(source));
  if (stats?.isDirectory()) throw new WorkloadError(`${source}: is a folder, not a trace`);
  const open = (): number => attempt(source, () => openSync(source, 'r'));
  if (!stats?.isFile()) {
    const pipe = stats ? new Pipe(source, source === '/dev/stdin' ? 0 : open()) : new Pipe('stdin', 0);
    pipes.set(source, pipe);
    return pipe;
  }
  return {
    name: source,
    sizeBytes: stats.size,
    *chunks() {
      const descriptor = open();
      try {
        yield* chunksOf(descriptor, 0);
      } finally {
        closeSync(descriptor);
      }
    },
  };
}
