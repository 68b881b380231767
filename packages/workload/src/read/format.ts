import type { Collector } from './collector.js';
import type { ReaderOptions } from './options.js';
import type { Assumed } from './plausibility.js';
import type { Rows, Separator } from './rows.js';

/** The first rows of a file, as text. */
export interface Sample {
  separator: Separator;
  header: readonly string[] | undefined;
  /** Those that look like the format's rows. */
  rows: readonly (readonly string[])[];
  /** Whether the format was found from the content, and not named by the user. */
  guessed: boolean;
  /** Walks the whole file, for a format that must look ahead. */
  scan(until: (rows: Rows) => boolean): void;
  /** Whether any row of the file passes. If the file may be walked only once, it is taken that none does. */
  anyRow(test: (rows: Rows) => boolean): boolean;
}

export interface Parser {
  hasTimes: boolean;
  hasVolumes: boolean;
  /** Whether stamps count from the start of the trace, so that the first is kept. */
  timesFromZero?: boolean;
  assumed?: Assumed;
  /** Guesses to tell the user of. */
  notes: string[];
  /** Returns a function that reads the current row, or throws BadRow. */
  start(rows: Rows, collector: Collector): () => void;
}

/** An entry of the table of text formats. */
export interface TextFormat {
  name: string;
  summary: string;
  /** The reader options that mean something to it, beyond those that all formats take. */
  takes: readonly (keyof ReaderOptions)[];
  /** The only one that it can have. */
  separator?: Separator;
  isHeader(fields: readonly string[], options: ReaderOptions): boolean;
  /** Lenient about numbers: a damaged one should be reported as such, not hide the format. */
  fits(fields: readonly string[], separator: Separator, options: ReaderOptions): boolean;
  /** Lets it pass a file with a header on to a later format. */
  declines?(header: readonly string[], rows: Sample['rows']): boolean;
  /** Likewise for a file with no header, by the rows that fit. */
  declinesRows?(rows: Sample['rows'], separator: Separator): boolean;
  prepare(sample: Sample, options: ReaderOptions): Parser;
}

export const NUMBER = /^[-+−]?(0x[\da-f]+|[\d.,]([\d.,'’]|[ \u00a0\u202f](?=\d{3}(?!\d)))*(e[-+]?\d+)?)$/i;
export const ANYTHING = /^/;

export function matches(fields: readonly string[], patterns: readonly RegExp[]): boolean {
  return patterns.every((pattern, index) => pattern.test(fields[index] ?? ''));
}
