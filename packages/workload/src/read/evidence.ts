// What the numbers in a file's columns show of their units.
import { SECTOR_BYTES } from '../request.js';
import { formatBytes } from '../units.js';
import { BadRow, Fields } from './fields.js';
import type { Sample } from './format.js';
import type { Layout } from './layout.js';
import type { ReaderOptions } from './options.js';

const MOST_ROWS = 20_000;
const PAGE_BYTES = 4096;
/** A share that leaves room for a stray row. */
const ALL = 0.99;

/** Of the requests that have a length. Shares run from 0 to 1. */
export interface Evidence {
  /** The shares that are multiples of 512. */
  roundOffsets: number;
  roundLengths: number;
  /** The share of lengths that would be whole pages if they were sectors. */
  lengthsOfEight: number;
  longest: number;
  farthest: number;
  count: number;
}

export function evidenceOf(sample: Sample, { offset = -1, length = -1 }: Layout['columns']): Evidence {
  const seen = { roundOffsets: 0, roundLengths: 0, lengthsOfEight: 0, longest: 0, farthest: 0 };
  let fields: Fields | undefined;
  let [count, passed] = [0, 0];
  sample.scan((rows) => {
    fields ??= new Fields(rows);
    try {
      const [start, size] = [fields.whole(offset, 'offset'), fields.whole(length, 'length')];
      if (size > 0) {
        count++;
        seen.roundOffsets += Number(start % SECTOR_BYTES === 0);
        seen.roundLengths += Number(size % SECTOR_BYTES === 0);
        seen.lengthsOfEight += Number(size % 8 === 0);
        seen.farthest = Math.max(seen.farthest, start);
        seen.longest = Math.max(seen.longest, size);
      }
    } catch (error) {
      // The walk that reads will report it, with its line.
      if (!(error instanceof BadRow)) throw error;
    }
    return ++passed === MOST_ROWS;
  });
  for (const share of ['roundOffsets', 'roundLengths', 'lengthsOfEight'] as const) seen[share] /= Math.max(1, count);
  return { ...seen, count };
}

/** Whether small requests all start on a multiple of 512, too often for chance. */
export const offsetsLookLikeBytes = ({ roundOffsets, roundLengths, count }: Evidence): boolean =>
  roundOffsets > ALL && roundLengths < 0.5 && count >= 20;

/** As sectors, the offsets would pass 128 TiB. */
export const isBeyondAnyDrive = ({ farthest }: Evidence): boolean => farthest * SECTOR_BYTES > 2 ** 47;

/**
 * Takes columns that should hold sectors for bytes, where nothing else makes sense, and says so. Large sequential I/O
 * has lengths of 512 to 2,048 sectors, so multiples of 512 alone do not settle it; a request of 2 MiB among them does.
 */
export function correctSectors(layout: Layout, sample: Sample, options: ReaderOptions): string[] {
  if (options.lengthUnit !== undefined && options.offsetUnit !== undefined) return [];
  const evidence = evidenceOf(sample, layout.columns);
  const { roundOffsets, roundLengths, longest } = evidence;
  if (options.offsetUnit === undefined && isBeyondAnyDrive(evidence)) {
    const lengthsToo = options.lengthUnit === undefined && roundLengths > ALL;
    layout.offsetUnit = 'bytes';
    if (lengthsToo) layout.lengthUnit = 'bytes';
    return [
      `as sectors its offsets would reach ${formatBytes(evidence.farthest * SECTOR_BYTES)}, so they were read as bytes${lengthsToo ? ', and its lengths too' : ''} (offsetUnit, lengthUnit).`,
    ];
  }
  if (options.offsetUnit === undefined && offsetsLookLikeBytes(evidence))
    return [
      'its offsets are multiples of 512, so they may well be bytes, though they were read as sectors (offsetUnit).',
    ];
  if (roundLengths <= ALL || (options.lengthUnit ?? 'bytes') !== 'bytes') return [];
  const offsetsToo = options.offsetUnit === undefined && roundOffsets > ALL;
  if (options.lengthUnit !== undefined && !offsetsToo) return [];
  const which = [offsetsToo && 'offsets', !options.lengthUnit && 'lengths'].filter(Boolean).join(' and ');
  const settled = longest >= PAGE_BYTES || options.lengthUnit !== undefined;
  if (settled) Object.assign(layout, { lengthUnit: 'bytes' }, offsetsToo && { offsetUnit: 'bytes' });
  const verdict = settled
    ? 'so they were read as bytes, not sectors'
    : 'so they may well be bytes, though they were read as sectors';
  return [`its ${which} are multiples of 512, ${verdict} (offsetUnit, lengthUnit).`];
}
