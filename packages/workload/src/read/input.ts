import { WorkloadError } from '../errors.js';
import { type Chunks, through, utf8 } from './bytes.js';

export const CHUNK_BYTES = 2 ** 18;

/** Files in memory, by path: their bytes, or their text. */
export type TraceFiles = Readonly<Record<string, Uint8Array | string>>;

/** Bytes that can be read from the start more than once. */
export interface Input {
  readonly name: string;
  /** NaN if only reading it all would tell. */
  readonly sizeBytes: number;
  /** `last` lets a pipe forget what it hands out. */
  chunks(last: boolean): Chunks;
  /** Starts further on without reading what comes before, if it can. */
  from?(startBytes: number): Chunks;
  /** For text that was made from something else: what a line of it is called in a message. */
  placeOf?(line: number): string;
}

export function inMemory(name: string, content: Uint8Array | string): Input {
  const bytes = typeof content === 'string' ? utf8(content) : content;
  if (!ArrayBuffer.isView(bytes)) throw new WorkloadError(`${name}: its content must be a Uint8Array or a string`);
  function* from(startBytes: number): Generator<Uint8Array> {
    for (let at = startBytes; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES);
  }
  return { name, sizeBytes: bytes.length, chunks: () => from(0), from };
}

/** Exactly `sizeBytes`, or all the rest. */
export function partOf(input: Input, startBytes: number, sizeBytes?: number): Chunks {
  return through(input.from?.(startBytes) ?? input.chunks(false), (stream) => {
    if (!input.from) stream.skip(startBytes);
    return stream.pass(sizeBytes);
  });
}
