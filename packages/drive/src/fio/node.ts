// A job file's one seam to Node. Nothing is imported, so that a bundle for a browser needs no settings.
import { InputError, isBadInput, messageOf } from '../errors.js';

const MOST_BYTES = 2 ** 24;
const ENCODINGS: Record<string, string> = { fffe: 'utf-16le', feff: 'utf-16be' };

/** Like fio, it looks in the working directory first, and then beside the job file. */
export function beside(jobPath: string, path: string): string {
  const load = globalThis.process?.getBuiltinModule;
  if (!load) return path;
  const { dirname, isAbsolute, join } = load('node:path');
  return isAbsolute(path) || load('node:fs').existsSync(path) ? path : join(dirname(jobPath), path);
}

/** UTF-8, or UTF-16 with its byte-order mark. Undefined if there is no such file, as always in a browser. */
export function readIncluded(path: string): string | undefined {
  const fs = globalThis.process?.getBuiltinModule?.('node:fs');
  if (!fs?.existsSync(path) || !fs.statSync(path).isFile()) return undefined;
  try {
    if (fs.statSync(path).size > MOST_BYTES) throw new InputError(`${path}: is too large for a job file`);
    const bytes = fs.readFileSync(path);
    return new TextDecoder(ENCODINGS[bytes.toString('hex', 0, 2)] ?? 'utf-8').decode(bytes);
  } catch (error) {
    throw isBadInput(error) ? error : new InputError(`${path}: cannot be read: ${messageOf(error)}`);
  }
}
