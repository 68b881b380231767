import { load } from '../lazy.js';

export interface Table {
  head: string[];
  rows: string[][];
}

/** A label and its text. */
export type Facts = [label: string, text: string][];

const MAX_PRINTED_ROWS = 300;

export function factsText(facts: Facts): string {
  const width = Math.max(...facts.map(([name]) => name.length)) + 2;
  return facts.map(([name, text]) => `${name.padEnd(width)}${text}`).join('\n');
}

export const isNumeric = (cell: string): boolean => /^(-|[-+]?[\d,.]+[%x]?( .*)?|)$/.test(cell);

/** @param widths for the columns whose text should wrap */
export function tableText({ head, rows }: Table, widths: (number | null)[] = []): string {
  const CliTable = load<typeof import('cli-table3')>('cli-table3');
  const borders =
    'top top-mid top-left top-right bottom bottom-mid bottom-left bottom-right left left-mid mid mid-mid right right-mid';
  const table = new CliTable({
    head,
    chars: { ...Object.fromEntries(borders.split(' ').map((name) => [name, ''])), middle: '  ' },
    style: { head: [], border: [], 'padding-left': 0, 'padding-right': 0, compact: true },
    colAligns: head.map((_, column) =>
      !widths[column] && rows.every((row) => isNumeric(row[column] ?? '')) ? 'right' : 'left',
    ),
    colWidths: widths,
    wordWrap: widths.length > 0,
  });
  table.push(...rows.slice(0, MAX_PRINTED_ROWS));
  const more =
    rows.length > MAX_PRINTED_ROWS
      ? `\n... and ${rows.length - MAX_PRINTED_ROWS} more rows; --csv and --json have all`
      : '';
  return table.toString().replace(/ +$/gm, '') + more;
}
