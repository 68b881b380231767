import { relative } from 'node:path';
import type { FunctionCoverage } from '@flashlab/ftl/testing';
import { number, tableText } from '@flashlab/study/text';
import { print } from './print.js';

/** More functions than this are left to the coverage file. */
const MOST_ROWS = 30;

export function nearPath(path: string): string {
  const near = relative('.', path);
  return near.startsWith('..') ? path : near;
}

/** Such as `12-15, 40`. Lines without code do not break a range. */
function rangesOf({ lines, missedLines }: FunctionCoverage): string {
  const ranges: number[][] = [];
  for (const [index, line] of lines.entries()) {
    if (!missedLines.includes(line)) continue;
    const last = ranges.at(-1);
    if (last && last[1] === lines[index - 1]) last[1] = line;
    else ranges.push([line, line]);
  }
  return ranges.map(([first, last]) => (first === last ? first : `${first}-${last}`)).join(', ');
}

export function printCoverage(scheme: string, coverage: readonly FunctionCoverage[]): void {
  const total = (key: 'lines' | 'missedLines'): number => coverage.reduce((sum, each) => sum + each[key].length, 0);
  const functions = `${number(coverage.filter(({ reached }) => reached).length)} of ${number(coverage.length)} functions`;
  const lines =
    total('lines') > 0
      ? ` and ${number(total('lines') - total('missedLines'))} of ${number(total('lines'))} lines ran`
      : ' ran. For lines, build it with `flashlab compile`, or with -g';
  print(`\nCoverage of ${scheme}: ${functions}${lines}.`);
  const gaps = coverage.filter(({ reached, missedLines }) => !reached || missedLines.length > 0);
  if (gaps.length === 0) return;
  const rows = gaps
    .slice(0, MOST_ROWS)
    .map((each) => [
      each.name,
      each.file ? nearPath(each.file) : '',
      each.reached ? rangesOf(each) : 'all: it was never called',
    ]);
  print(tableText({ head: ['function', 'file', 'lines that never ran'], rows }, [null, null, 50]));
  if (gaps.length > MOST_ROWS) print(`... and ${number(gaps.length - MOST_ROWS)} more. --coverage FILE has them all.`);
}

/** In LCOV's format, which genhtml and editors show. A count is 1 for what ran at all. */
export function lcovOf(coverage: readonly FunctionCoverage[]): string {
  const files = new Set(coverage.flatMap(({ file }) => file ?? []));
  const records = [...files].flatMap((file) => {
    const own = coverage.filter((each) => each.file === file);
    const ran = new Set(own.flatMap(({ lines, missedLines }) => lines.filter((line) => !missedLines.includes(line))));
    const all = [...new Set(own.flatMap(({ lines }) => lines))].sort((a, b) => a - b);
    return [
      `SF:${file}`,
      ...own.map(({ line, name }) => `FN:${line},${name}`),
      ...own.map(({ reached, name }) => `FNDA:${Number(reached)},${name}`),
      ...all.map((line) => `DA:${line},${Number(ran.has(line))}`),
      `LF:${all.length}`,
      `LH:${ran.size}`,
      'end_of_record',
    ];
  });
  return records.map((line) => `${line}\n`).join('');
}
