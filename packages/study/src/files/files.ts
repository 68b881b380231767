import { once } from 'node:events';
import {
  accessSync,
  closeSync,
  constants,
  mkdirSync,
  openSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { open } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { InputError, isBadInput, messageOf } from '../errors.js';

const CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder',
  EACCES: 'permission denied',
  EISDIR: 'is a folder',
  ENOTDIR: 'no such folder',
  ENOSPC: 'the disk is full',
};

export function fileError(path: string, error: unknown): unknown {
  const { code = '', syscall } = error as NodeJS.ErrnoException;
  return syscall && !isBadInput(error) ? new InputError(`${path}: ${CAUSES[code] ?? messageOf(error)}`) : error;
}

/** UTF-8, or UTF-16 with its byte-order mark. `-` is standard input. */
export function readText(path: string, mostBytes: number, tooLarge: string): string {
  const chunks: Buffer[] = [];
  let descriptor = 0;
  try {
    if (path !== '-') descriptor = openSync(path, 'r');
    for (let total = 0, size = 1; size > 0; total += size) {
      if (total > mostBytes) throw new InputError(tooLarge);
      const chunk = Buffer.allocUnsafe(2 ** 16);
      size = readSync(descriptor, chunk);
      chunks.push(chunk.subarray(0, size));
    }
  } catch (error) {
    throw fileError(path, error);
  } finally {
    if (descriptor > 0) closeSync(descriptor);
  }
  const bytes = Buffer.concat(chunks);
  return new TextDecoder({ fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)] ?? 'utf-8').decode(bytes);
}

/** The parts of Node's `Stats` that are used here. A program may import this without Node's types. */
export interface FileStats {
  size: number;
  mode: number;
  ctimeMs: number;
  isFile(): boolean;
  isDirectory(): boolean;
  isFIFO(): boolean;
}

/** Undefined if there is no such file, or it cannot be reached. */
export function statOf(path: string): FileStats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** The same for every name of one regular file. Undefined for anything else. */
function identityOf(path: string): string | undefined {
  try {
    // On Windows a file's number has 64 bits, and as doubles two files' numbers may be equal.
    const stat = statSync(path, { bigint: true });
    if (!stat.isFile()) return undefined;
    // Some file systems number no files.
    return stat.ino === 0n ? realpathSync.native(path) : `${stat.dev}:${stat.ino}`;
  } catch {
    return undefined;
  }
}

/** Refuses before any work what could not be saved after it, or would replace an input. */
export function checkWritable(path: string | undefined, inputs: readonly string[] = []): void {
  if (path === undefined || path === '-') return;
  const existing = statOf(path);
  if (path === '' || existing?.isDirectory()) throw new InputError(`${path}: is a folder; name a file`);
  const identity = identityOf(path);
  const isIt = (input: string): boolean =>
    resolve(input) === resolve(path) || (identity !== undefined && identityOf(input) === identity);
  if (inputs.some(isIt))
    throw new InputError(`${path}: is an input of this command, and would be lost; name another file`);
  try {
    accessSync(existing ? path : `${dirname(path)}/.`, constants.W_OK);
  } catch (error) {
    throw fileError(path, error);
  }
}

export function makeFolder(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    throw fileError(path, error);
  }
}

async function writeTo(
  path: string,
  pieces: Iterable<string | Uint8Array> | AsyncIterable<Uint8Array>,
  mode?: number,
): Promise<void> {
  const file = await open(path, 'w', mode);
  try {
    for await (const piece of pieces) await file.writeFile(piece);
  } finally {
    await file.close();
  }
}

/** Writes under a temporary name and renames, so a failure leaves the old file whole. `-` is standard output. */
export async function writeOutput(
  path: string,
  text: string | Iterable<string> | AsyncIterable<Uint8Array>,
): Promise<void> {
  const pieces = typeof text === 'string' ? [text] : text;
  if (path === '-') {
    for await (const piece of pieces) if (!process.stdout.write(piece)) await once(process.stdout, 'drain');
    return;
  }
  const existing = statOf(path);
  // A device or a named pipe must be written, not replaced.
  if (existing && !existing.isFile())
    return writeTo(path, pieces).catch((error) => Promise.reject(fileError(path, error)));
  const target = existing ? realpathSync(path) : path;
  const temporary = `${target}.${process.pid}.tmp`;
  const abandon = (signal: NodeJS.Signals): void => {
    rmSync(temporary, { force: true });
    process.kill(process.pid, signal);
  };
  process.once('SIGINT', abandon).once('SIGTERM', abandon);
  try {
    await writeTo(temporary, pieces, existing?.mode);
    renameSync(temporary, target);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw fileError(path, error);
  } finally {
    process.off('SIGINT', abandon).off('SIGTERM', abandon);
  }
}
