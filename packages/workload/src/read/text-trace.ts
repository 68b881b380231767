import { WorkloadError } from '../errors.js';
import { Damage, joined } from './bytes.js';
import type { Collector } from './collector.js';
import { BadRow } from './fields.js';
import type { TextFormat } from './format.js';
import type { Input } from './input.js';
import type { ReaderOptions } from './options.js';
import { recognise } from './recognise.js';
import { MAX_LINE_BYTES, Rows } from './rows.js';
import type { TraceSource } from './source.js';
import { decode, decompress } from './unpack.js';

const OPENING_BYTES = 2 ** 18;
const [LF, CR] = [10, 13];

/** The whole lines at the start of the text. A fault further on is left for the reader, which knows its line. */
function openingOf(input: Input): Uint8Array {
  let text: Uint8Array = new Uint8Array(0);
  const wholeLines = (): Uint8Array => {
    const head = text.subarray(0, MAX_LINE_BYTES);
    return head.subarray(0, Math.max(head.lastIndexOf(LF), head.lastIndexOf(CR)) + 1);
  };
  try {
    for (const chunk of decode(decompress(input.chunks(false)))) {
      text = joined(text, chunk.subarray(0, 2 * MAX_LINE_BYTES));
      if (text.length > MAX_LINE_BYTES || wholeLines().length >= OPENING_BYTES) break;
    }
  } catch (error) {
    if (!(error instanceof Damage) || wholeLines().length < OPENING_BYTES / 64) throw error;
    return wholeLines();
  }
  return text.length < OPENING_BYTES || wholeLines().length === 0 ? text : wholeLines();
}

function inFile<Result>(name: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof WorkloadError) || error.message.startsWith(`${name}:`)) throw error;
    throw new WorkloadError(`${name}:${error instanceof Damage ? '1:' : ''} ${error.message}`);
  }
}

export function openText(
  input: Input,
  formats: readonly TextFormat[],
  options: ReaderOptions,
  once: boolean,
): TraceSource {
  const { name } = input;
  const found = inFile(name, () => recognise(openingOf(input), formats, options));
  const { format, separator, header, firstLine, numbered } = found;
  const headerText = header?.join().toLowerCase();
  let bytesRead = 0;

  function* counted(last: boolean): Generator<Uint8Array> {
    bytesRead = 0;
    for (const chunk of input.chunks(last)) {
      bytesRead += chunk.length;
      yield chunk;
    }
  }
  const openRows = (last: boolean): Rows =>
    new Rows(decode(decompress(counted(last)))[Symbol.iterator](), separator, numbered);
  const nextData = (rows: Rows): boolean => {
    try {
      while (rows.next()) if (!rows.isComment && rows.line >= firstLine) return true;
      return false;
    } catch (error) {
      throw error instanceof Damage ? new WorkloadError(`${name}:${rows.line + 1}: ${error.message}`) : error;
    }
  };
  const scan = (until: (rows: Rows) => boolean): void => {
    const rows = openRows(false);
    try {
      while (nextData(rows) && !until(rows));
    } finally {
      rows.close();
    }
  };
  const anyRow = (test: (rows: Rows) => boolean): boolean => {
    let passed = false;
    const until = (rows: Rows): boolean => {
      passed = test(rows);
      return passed;
    };
    if (!once) scan(until);
    return passed;
  };
  const parser = inFile(name, () => format.prepare({ ...found, guessed: formats.length > 1, scan, anyRow }, options));

  function fill(rows: Rows, readRow: () => void, collector: Collector): boolean {
    while (!collector.isFull) {
      if (!nextData(rows)) return false;
      try {
        readRow();
      } catch (error) {
        if (!(error instanceof BadRow)) throw error;
        // Files that were joined repeat their header.
        if (rows.texts().join().toLowerCase() === headerText) continue;
        const fault = `${name}:${input.placeOf?.(rows.line) ?? rows.line}: ${error.message}`;
        if (!options.skipBadLines) throw new WorkloadError(fault);
        collector.skip(fault);
      }
    }
    return true;
  }

  return {
    ...parser,
    name,
    format: format.name,
    takes: format.takes,
    notes: [...found.notes, ...parser.notes],
    *read(collector, last) {
      const rows = openRows(last);
      try {
        const readRow = parser.start(rows, collector);
        while (fill(rows, readRow, collector)) yield bytesRead / input.sizeBytes;
      } finally {
        rows.close();
      }
    },
  };
}
