// The likeliest units of a table's columns, from their names and numbers.
import type { Size } from '../units.js';
import { type Evidence, evidenceOf, isBeyondAnyDrive, offsetsLookLikeBytes } from './evidence.js';
import type { TimeUnit } from './fields.js';
import type { Sample } from './format.js';
import type { Layout } from './layout.js';
import type { ReaderOptions } from './options.js';

/** A clock that counts from 1970 shows its unit by its size, and Windows's from 1601 does too. */
const EPOCHS: [TimeUnit, number, number][] = [
  ['ns', 9e17, 3e18],
  ['100ns', 1.2e17, 1.4e17],
  ['us', 9e14, 3e15],
  ['ms', 9e11, 3e12],
  ['s', 9e8, 3e9],
];

/** A lone comma or point may be a decimal mark, and stays. */
const GROUPING = /[\s'’_]|,(?=\d{3}[,.])|(?<=,\d{3}),/g;

/** The numbers in a column of some rows. */
export const numbersAt = (rows: Sample['rows'], column: number): number[] =>
  rows
    .map((fields) => Number((fields[column] || 'none').replace(GROUPING, '').replace(',', '.')))
    .filter(Number.isFinite);

/** Whether they could be times. Real stamps step backwards now and then. */
export const mostlyRise = (numbers: readonly number[]): boolean =>
  numbers.filter((number, at) => number < numbers[at - 1]).length <= numbers.length / 10;

export function epochUnitOf(times: readonly number[]): TimeUnit | undefined {
  const [first, last] = [Math.min(...times), Math.max(...times)];
  return EPOCHS.find(([, least, most]) => first >= least && last < most && last - first < first / 1e4)?.[0];
}

export function likelyTimeUnit(times: readonly number[]): TimeUnit {
  const [first, last] = [Math.min(...times), Math.max(...times)];
  const epoch = epochUnitOf(times);
  if (epoch) return epoch;
  // Otherwise the one that gives a rate such as drives see.
  const gap = (last - first) / Math.max(1, times.length - 1);
  if (times.some((time) => !Number.isInteger(time))) return gap > 1000 ? 'us' : gap > 5 ? 'ms' : 's';
  return gap >= 20_000 ? 'ns' : gap >= 5 ? 'us' : 'ms';
}

const inPages = (name: string): boolean => /lpn|page/i.test(name);
const inBlocks = (name: string): boolean => /lb[an]|lsn|sector|bl(oc)?k(?!_?size)|bcount/i.test(name);

function likelyLengthUnit(name: string, { roundLengths, lengthsOfEight, longest }: Evidence): Size {
  if (inPages(name)) return '4KiB';
  if (inBlocks(name)) return 'sectors';
  if (/byte/i.test(name) || roundLengths > 0.9 || (roundLengths > 0.5 && longest >= 4096)) return 'bytes';
  return longest < 512 || (lengthsOfEight > 0.5 && longest < 2 ** 16) ? 'sectors' : 'bytes';
}

function likelyOffsetUnit(name: string, lengthUnit: Size, evidence: Evidence): Size {
  const { roundOffsets, roundLengths } = evidence;
  if (inPages(name)) return '4KiB';
  if (inBlocks(name)) return 'sectors';
  if (isBeyondAnyDrive(evidence)) return 'bytes';
  if (lengthUnit === 'sectors') return offsetsLookLikeBytes(evidence) ? 'bytes' : 'sectors';
  // Whole sectors are not read from the middle of one.
  return roundOffsets < 0.5 && (roundLengths > 0.9 || lengthUnit !== 'bytes') ? 'sectors' : 'bytes';
}

/** Sets the units of the offsets and lengths. Returns the guesses, each with the option that overrides it. */
export function guessAddressUnits(layout: Layout, sample: Sample, options: ReaderOptions): string[] {
  const { offset = -1, length = -1 } = layout.columns;
  const { header = [] } = sample;
  const evidence = evidenceOf(sample, layout.columns);
  layout.lengthUnit = options.lengthUnit ?? likelyLengthUnit(header[length] ?? '', evidence);
  layout.offsetUnit = options.offsetUnit ?? likelyOffsetUnit(header[offset] ?? '', layout.lengthUnit, evidence);
  return [
    !options.offsetUnit && `offsets in ${layout.offsetUnit} (offsetUnit)`,
    !options.lengthUnit && `lengths in ${layout.lengthUnit} (lengthUnit)`,
  ].filter((guess) => typeof guess === 'string');
}
