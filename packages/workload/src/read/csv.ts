import { utf8 } from './bytes.js';
import { Rows, type Separator } from './rows.js';

/** A row of a table that is not blank. */
export interface CsvRow {
  /** From 1. */
  line: number;
  /** Trimmed and unquoted, without the empty ones at the row's end. */
  cells: string[];
  /** How many cells it has, with the empty ones. */
  width: number;
  /** Whether it opens with `#` or `//`, which is then left out of its first cell. */
  isComment: boolean;
}

/** Splits a small table into cells, by the rules of the trace readers. */
export function csvRows(text: string, separator: Separator = 'comma'): CsvRow[] {
  const rows = new Rows([utf8(text)][Symbol.iterator](), separator);
  const all: CsvRow[] = [];
  while (rows.next()) {
    const cells = rows.texts().map((cell) => cell.replaceAll('""', '"'));
    all.push({ line: rows.line, cells, width: rows.width, isComment: rows.isComment });
  }
  return all;
}
