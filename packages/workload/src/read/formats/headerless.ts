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

/** The offset and the length lie side by side. The time comes before them or after them, if there is one. */
function columnsOf(rows: Sample['rows']): Layout['columns'] {
  if (!OP.test(rows[0]?.[0] ?? '')) return { time: 0, op: 1, offset: 2, length: 3 };
  const [first, second, third] = [1, 2, 3].map((column) => numbersAt(rows, column));
  const hasFractions = (numbers: readonly number[]): boolean => numbers.some((number) => number % 1 > 0);
  const mayBeLengths = (numbers: readonly number[]): boolean =>
    !hasFractions(numbers) && numbers.filter((number) => number > 0 && number <= 2 ** 22).length > 0.9 * numbers.length;
  const isTimeFirst = hasFractions(first) || epochUnitOf(first) || (!mayBeLengths(second) && mayBeLengths(third));
  if (third.length > 0 && isTimeFirst && mostlyRise(first)) return { op: 0, time: 1, offset: 2, length: 3 };
  const isTimeLast = mostlyRise(third) && new Set(third).size > Math.max(1, third.length / 2);
  return { op: 0, offset: 1, length: 2, time: isTimeLast ? 3 : undefined };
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
