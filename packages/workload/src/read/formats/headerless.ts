// A table with no header, whose first or second column holds words for the ops. All else about it is guessed.
import { columnFormat } from '../column-format.js';
import { CLOCK } from '../fields.js';
import { NUMBER, type Sample, type TextFormat } from '../format.js';
import { epochUnitOf, guessAddressUnits, likelyTimeUnit, mostlyRise, numbersAt } from '../guesses.js';
import type { Layout } from '../layout.js';
import { ANY_OP } from '../op-codes.js';

const WORDS = Object.values(ANY_OP.opCodes ?? {}).flat();
const OP = new RegExp(`^(${WORDS.join('|')}|F?[RWD]F?A?S?M?)$`, 'i');
const MOST_FIELDS = 8;

function fits(fields: readonly string[]): boolean {
  const opAt = fields.findIndex((field) => OP.test(field));
  const isTimed = opAt === 1 && (fields[0] === '' || NUMBER.test(fields[0]) || CLOCK.test(fields[0]));
  const rest = fields.slice(opAt + 1);
  return (
    (opAt === 0 || isTimed) &&
    rest.length >= 2 &&
    fields.length <= MOST_FIELDS &&
    rest.every((field) => field === '' || NUMBER.test(field))
  );
}

/** Where a whole column allows it, a comma groups thousands and is no decimal mark. */
function valuesAt(rows: Sample['rows'], column: number): number[] {
  const cells = rows.map((fields) => fields[column] ?? '');
  const isGrouped = cells.every((cell) => /^(0|[1-9]\d{0,2}(,\d{3})*)$/.test(cell));
  return isGrouped ? cells.map((cell) => Number(cell.replaceAll(',', ''))) : numbersAt(rows, column);
}

const hasFractions = (numbers: readonly number[]): boolean => numbers.some((number) => number % 1 > 0);
const mayBeLengths = (numbers: readonly number[]): boolean =>
  !hasFractions(numbers) && numbers.filter((number) => number > 0 && number <= 2 ** 22).length > 0.9 * numbers.length;
/** Offsets and times take many values, and lengths and volumes few. A short table shows neither. */
const takesMany = (numbers: readonly number[]): boolean => new Set(numbers).size > Math.max(8, numbers.length / 2);
const takesFew = (numbers: readonly number[]): boolean => new Set(numbers).size <= Math.min(64, numbers.length / 4);

/** The offset comes before the length, unless the numbers show a volume or the length in its place. */
function addressesFrom(rows: Sample['rows'], at: number): Layout['columns'] {
  const [first, second, third] = [at, at + 1, at + 2].map((column) => valuesAt(rows, column));
  if (takesFew(first) && (takesMany(second) || second.some((number) => number > 2 ** 32))) {
    const isSmall = first.every((number) => number < 512) && !first.every((number) => number > 0 && number % 8 === 0);
    if (isSmall && mayBeLengths(third) && takesFew(third)) return { volume: at, offset: at + 1, length: at + 2 };
    if (mayBeLengths(first)) return { length: at, offset: at + 1 };
  }
  return { offset: at, length: at + 1 };
}

/** The time comes before the addresses or after them, if there is one. */
function columnsOf(rows: Sample['rows']): Layout['columns'] {
  if (!OP.test(rows[0]?.[0] ?? '')) {
    const first = numbersAt(rows, 0);
    const isVolume = !mostlyRise(first) && takesFew(first) && !hasFractions(first);
    return { [isVolume ? 'volume' : 'time']: 0, op: 1, ...addressesFrom(rows, 2) };
  }
  const [first, second, third] = [1, 2, 3].map((column) => valuesAt(rows, column));
  const endsInLength =
    mayBeLengths(third) && (!mayBeLengths(second) || (takesMany(first) && takesMany(second) && takesFew(third)));
  const isOneVolume = new Set(first).size === 1 && 'volume' in addressesFrom(rows, 1);
  const isTimeFirst = hasFractions(first) || epochUnitOf(first) || (endsInLength && !isOneVolume);
  if (third.length > 0 && isTimeFirst && mostlyRise(first)) return { op: 0, time: 1, ...addressesFrom(rows, 2) };
  const addresses = addressesFrom(rows, 1);
  const after = 1 + Object.keys(addresses).length;
  const last = numbersAt(rows, after);
  const isTimeLast = mostlyRise(last) && new Set(last).size > Math.max(1, last.length / 2);
  return { op: 0, ...addresses, time: isTimeLast ? after : undefined };
}

const table = columnFormat({
  name: 'headerless',
  summary: 'a table with no header: [time] op offset length, in units that are guessed',
  columns: [],
  open: true,
  sparse: true,
  ops: ANY_OP,
  timeUnit: 'ns',
  offsetUnit: 'bytes',
  lengthUnit: 'bytes',
  fits,
  adapt(layout, sample, options) {
    const { rows } = sample;
    const chosen = layout.columns;
    const isFree = ([, at = -1]: [string, number | undefined]): boolean => !Object.values(chosen).includes(at);
    layout.columns = { ...Object.fromEntries(Object.entries(columnsOf(rows)).filter(isFree)), ...chosen };
    const { time = -1 } = layout.columns;
    const times = numbersAt(rows, time);
    const guesses = guessAddressUnits(layout, sample, options);
    if (times.length > 0 && !options.timeUnit) {
      layout.timeUnit = likelyTimeUnit(times);
      guesses.unshift(`times in ${layout.timeUnit} (timeUnit)`);
    }
    const roles = Array.from(
      { length: Math.max(0, ...rows.map(({ length }) => length)) },
      (_, column) => Object.entries(layout.columns).find(([, at]) => at === column)?.[0] ?? 'not read',
    );
    const units = guesses.length > 0 ? ` These are guesses too: ${guesses.join(', ')}.` : '';
    return [`it has no header, so its columns were taken for: ${roles.join(', ')} (columns).${units}`];
  },
});

export const headerless: TextFormat = { ...table, isHeader: () => false };
