import { number, percent } from '../text/format.js';
import { type Table, tableText } from '../text/table.js';
import { type Claim, errorOf } from './claim.js';
import type { Reproduction } from './study.js';

export function valueText(value: Claim['published'], unit: string): string {
  if (typeof value === 'string') return value;
  const values = [value].flat();
  const text =
    values.length <= 4
      ? values.map(number).join(', ')
      : `${number(Math.min(...values))} to ${number(Math.max(...values))}`;
  return `${text}${unit === '%' ? '' : ' '}${unit}`.trim() + (values.length > 4 ? ` (${values.length} values)` : '');
}

/** Ours, with how far the worst cell of a table is off. */
export function measuredText({ measured, unit, cells, meanError }: Claim): string {
  if (!cells) return valueText(measured, unit);
  const gaps = cells.map(
    (cell) => Math.abs(cell.measured - cell.published) * (unit === '%' ? 1 : 100 / cell.published),
  );
  if (meanError !== undefined)
    return `${percent(meanError)} off on average, ${percent(Math.max(...gaps) / 100)} at most`;
  if (gaps.every((gap) => gap === 0)) return `${valueText(measured, unit)}; all equal`;
  return `${valueText(measured, unit)}; at most ${number(Number(Math.max(...gaps).toPrecision(2)))}${unit === '%' ? ' points' : '%'} off`;
}

/** Each measurement beside ours. */
export function measurementTable({ cells = [], axis = '', unit, meanError }: Claim): Table | undefined {
  if (meanError === undefined) return undefined;
  const named = cells.some(({ series }) => series);
  return {
    head: [...(named ? ['workload'] : []), axis, `measured ${unit}`.trim(), 'simulated', 'error'],
    rows: cells.map((cell) => [
      ...(named ? [cell.series ?? ''] : []),
      ...[cell.x, cell.published, cell.measured].map(number),
      `${errorOf(cell) > 0 ? '+' : ''}${percent(errorOf(cell))}`,
    ]),
  };
}

function tableOf(claim: Claim): string {
  const table = measurementTable(claim);
  return table ? `\n${tableText(table).replace(/^/gm, '    ')}` : '';
}

const wrapped = (text: string): string => text.replace(/(.{1,92})(?: |$)/g, '$1\n               ').trimEnd();

export function claimsText({ title, source, workload, claims }: Reproduction): string {
  const lines = (claim: Claim): string =>
    Object.entries({
      published: claim.meanError === undefined && valueText(claim.published, claim.unit),
      ours: measuredText(claim),
      rule: claim.tolerance,
      note: claim.note,
    })
      .flatMap(([name, text]) => (text ? [`    ${name.padEnd(11)}${wrapped(text)}`] : []))
      .join('\n');
  const tally = ['matches', 'same trend', 'differs'].map(
    (verdict) => `${verdict}: ${claims.filter((claim) => claim.verdict === verdict).length}`,
  );
  return [
    `${title}\nSource: ${source}\nWorkload: ${workload}`,
    ...claims.map((claim) => `[${claim.verdict}] ${claim.name}\n${lines(claim)}${tableOf(claim)}`),
    tally.join(', '),
  ].join('\n\n');
}
