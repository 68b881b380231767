import { formatBytes } from '@flashlab/workload';
import { duration, NONE, number, percent } from '../text/format.js';
import type { Table } from '../text/table.js';
import type { CloneCheck, CloneFigure } from './check.js';

const FORMATS = { count: number, bytes: formatBytes, share: percent, seconds: duration, ratio: number };

/** A share is judged in points, and anything else against its own size. */
function likenessOf({ error, unit }: CloneFigure): string {
  if (error === null) return NONE;
  const [close, fair] = unit === 'share' ? [0.02, 0.08] : [0.05, 0.15];
  return Math.abs(error) <= close ? 'close' : Math.abs(error) <= fair ? 'fair' : 'differs';
}

function errorText({ error, unit }: CloneFigure): string {
  if (error === null) return NONE;
  const amount = Math.abs(100 * error).toFixed(1);
  return `${amount === '0.0' ? '' : error < 0 ? '-' : '+'}${amount}${unit === 'share' ? ' points' : '%'}`;
}

export function cloneTable({ figures }: CloneCheck): Table {
  return {
    head: ['Figure', 'Source', 'Clone', 'Difference', 'Likeness'],
    rows: figures.map((figure) => [
      figure.name,
      ...[figure.source, figure.clone].map((value) => (value === null ? NONE : FORMATS[figure.unit](value))),
      errorText(figure),
      likenessOf(figure),
    ]),
  };
}

export const LIKENESS_KEY = 'Close is within 5%, or 2 points for a share. Fair is within 15%, or 8 points.';
