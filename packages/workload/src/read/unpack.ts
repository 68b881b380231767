import { createRequire } from 'node:module';
import { WorkloadError } from '../errors.js';

type Chunks = Iterable<Uint8Array>;

// Reading is synchronous, so a decompressor that loads only when needed must be required.
const require = createRequire(import.meta.url);

/** A fault in the bytes under the text. The reader adds the file's name and the line that it had reached. */
export class Damage extends WorkloadError {}

/** Shows `choose` the first bytes, then sends all of them through the stage that it returns. */
function* byOpening(chunks: Chunks, choose: (opening: Buffer) => (chunks: Chunks) => Chunks): Generator<Uint8Array> {
  const rest = chunks[Symbol.iterator]();
  try {
    let opening = Buffer.alloc(0);
    let next = rest.next();
    for (; !next.done; next = rest.next()) {
      opening = Buffer.concat([opening, next.value]);
      if (opening.length >= 8) break;
    }
    yield* choose(opening)(
      (function* () {
        yield opening;
        for (let chunk = next.done ? next : rest.next(); !chunk.done; chunk = rest.next()) yield chunk.value;
      })(),
    );
  } finally {
    rest.return?.();
  }
}

const startsWith = (bytes: Buffer, hex: string): boolean => bytes.toString('hex', 0, 8).startsWith(hex);

interface Decompressor {
  push(bytes: Uint8Array): void;
  end(): void;
  close?(): void;
}

/** Small helpings keep the output of one step small, however well the file compresses. */
function* inflate(
  kind: string,
  helpingBytes: number,
  create: (emit: (bytes: Uint8Array) => void) => Decompressor,
  chunks: Chunks,
): Generator<Uint8Array> {
  const ready: Uint8Array[] = [];
  const decompressor = create((bytes) => ready.push(bytes));
  const step = (action: () => void): Uint8Array[] => {
    try {
      action();
    } catch (error) {
      throw new Damage(`the ${kind} data is cut off or damaged (${(error as Error).message})`);
    }
    return ready.splice(0);
  };
  try {
    for (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += helpingBytes) {
        yield* step(() => decompressor.push(Buffer.from(chunk.subarray(at, at + helpingBytes))));
      }
    }
    yield* step(() => decompressor.end());
  } finally {
    decompressor.close?.();
  }
}

function gunzip(emit: (bytes: Uint8Array) => void): Decompressor {
  const { Gunzip } = require('minizlib') as typeof import('minizlib');
  const stream = new Gunzip({});
  stream.on('data', emit);
  stream.on('error', (error) => {
    throw error;
  });
  return { push: (bytes) => stream.write(bytes as Buffer), end: () => stream.end(), close: () => stream.close() };
}

function unzstd(emit: (bytes: Uint8Array) => void): Decompressor {
  const { Decompress } = require('fzstd') as typeof import('fzstd');
  const stream = new Decompress((bytes) => emit(bytes.slice()));
  return { push: (bytes) => stream.push(bytes), end: () => stream.push(new Uint8Array(0), true) };
}

const UNSUPPORTED = { '425a68': 'bzip2', fd377a585a: 'xz', '504b0304': 'zip, as a workbook is', '04224d18': 'lz4' };

export function decompress(chunks: Chunks): Chunks {
  return byOpening(chunks, (opening) => {
    if (startsWith(opening, '1f8b')) return (packed) => inflate('gzip', 8192, gunzip, packed);
    if (startsWith(opening, '28b52ffd') || startsWith(opening, '502a4d18'))
      return (packed) => inflate('zstd', 512, unzstd, packed);
    for (const [magic, name] of Object.entries(UNSUPPORTED)) {
      if (startsWith(opening, magic)) throw new Damage(`this file is ${name}; unpack it, or use gzip or zstd`);
    }
    return (plain) => plain;
  });
}

function* transcode(encoding: string, chunks: Chunks): Generator<Uint8Array> {
  const decoder = new TextDecoder(encoding);
  for (const chunk of chunks) yield Buffer.from(decoder.decode(chunk, { stream: true }));
  yield Buffer.from(decoder.decode());
}

/** UTF-16 becomes UTF-8. It shows by its byte-order mark, or by the zero half of each ASCII character. */
export function decode(chunks: Chunks): Chunks {
  return byOpening(chunks, (opening) => {
    if (startsWith(opening, 'fffe0000') || startsWith(opening, '0000feff')) {
      throw new Damage('this file is UTF-32; save it as UTF-8 or UTF-16');
    }
    const zeros = Array.from(opening.subarray(0, 4), (byte) => (byte === 0 ? '0' : 'x')).join('');
    if (startsWith(opening, 'fffe') || zeros === 'x0x0') return (text) => transcode('utf-16le', text);
    if (startsWith(opening, 'feff') || zeros === '0x0x') return (text) => transcode('utf-16be', text);
    return (text) => text;
  });
}
