// The little of WASI that C's library needs to start and to print. There are no files, sockets, clock or randomness.
import { Violation } from '../violation.js';
import type { Imports } from './engine.js';
import type { ModuleMemory } from './memory.js';

const [SUCCESS, BAD_DESCRIPTOR, INVALID, NOT_SUPPORTED] = [0, 8, 28, 52];
const CHARACTER_DEVICE = 2;
const FDSTAT_BYTES = 24;
const MAX_VECTORS = 1024;

const isOutput = (descriptor: number): boolean => descriptor === 1 || descriptor === 2;

/** @param names the calls that the module imports */
export function wasiFor(
  names: readonly string[],
  memory: ModuleMemory,
  print: (bytes: Uint8Array) => void,
): Imports[string] {
  const at = (pointer: number, length: number): DataView =>
    new DataView(memory.bytes.buffer, memory.check(pointer, length, "an argument to C's library"), length);
  const none = (count: number, size: number): number => {
    for (const pointer of [count, size]) at(pointer, 4).setUint32(0, 0);
    return SUCCESS;
  };
  const calls: Imports[string] = {
    args_sizes_get: none,
    environ_sizes_get: none,
    args_get: () => SUCCESS,
    environ_get: () => SUCCESS,
    // As a terminal, standard output is sent at each line's end, and so is not lost in a trap.
    fd_fdstat_get(descriptor: number, stat: number): number {
      if (!isOutput(descriptor)) return BAD_DESCRIPTOR;
      const { byteOffset } = at(stat, FDSTAT_BYTES);
      memory.bytes.fill(0, byteOffset, byteOffset + FDSTAT_BYTES)[byteOffset] = CHARACTER_DEVICE;
      return SUCCESS;
    },
    fd_write(descriptor: number, vectors: number, count: number, written: number): number {
      if (!isOutput(descriptor)) return BAD_DESCRIPTOR;
      if (count >>> 0 > MAX_VECTORS) return INVALID;
      const list = at(vectors, 8 * count);
      let total = 0;
      for (let index = 0; index < count; index++) {
        const { byteOffset, byteLength } = at(list.getUint32(8 * index, true), list.getUint32(8 * index + 4, true));
        print(memory.bytes.subarray(byteOffset, byteOffset + byteLength));
        total += byteLength;
      }
      at(written, 4).setUint32(0, total, true);
      return SUCCESS;
    },
    proc_exit(status: number): never {
      throw new Violation('no trap', `it called exit(${status})`);
    },
  };
  const refused = (name: string) => (): number => (/^(fd|path|sock)_/.test(name) ? BAD_DESCRIPTOR : NOT_SUPPORTED);
  return Object.fromEntries(names.map((name) => [name, Object.hasOwn(calls, name) ? calls[name] : refused(name)]));
}
