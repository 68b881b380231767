import { readFile } from 'node:fs/promises';
import { loadFirmware, type Scheme } from '@flashlab/ftl';
import { InputError, messageOf } from '../errors.js';
import { statOf } from '../files/files.js';

const MAX_BYTES = 2 ** 26;
const SOURCE = /\.(c|cc|cpp|cxx|h)$/i;

/** A worker gets the same module with every task, and it may be rebuilt between them. */
let latest: { path: string; bytes: Buffer; scheme: Scheme } | undefined;

export const isFirmware = (path: string): boolean => /\.wasm$/i.test(path) || SOURCE.test(path);

export async function loadFirmwareFile(path: string): Promise<Scheme> {
  if (SOURCE.test(path))
    throw new InputError(`${path}: is source; build it first: flashlab compile ${path} -o ftl.wasm`);
  const stat = statOf(path);
  if (!stat?.isFile()) throw new InputError(`${path}: is not a file`);
  if (stat.size > MAX_BYTES)
    throw new InputError(`${path}: is over ${MAX_BYTES / 2 ** 20} MiB, the limit for a module`);
  const bytes = await readFile(path).catch((error: unknown) => {
    throw new InputError(`${path}: cannot be read: ${messageOf(error)}`);
  });
  if (latest?.path !== path || !latest.bytes.equals(bytes))
    latest = { path, bytes, scheme: await loadFirmware(bytes, path) };
  return latest.scheme;
}
