import { WorkloadError } from '../errors.js';
import type { Size } from '../units.js';
import { TIME_UNITS, type TimeUnit } from './fields.js';
import { matches, type Parser, type Sample, type TextFormat } from './format.js';
import { type Layout, layoutReader, ROLES, type Role } from './layout.js';
import { OP_WORDS, type OpRules } from './op-codes.js';
import { COLUMN_OPTIONS, type ReaderOptions } from './options.js';

export interface Column {
  /** What a header may call it. */
  names: readonly string[];
  pattern: RegExp;
  role?: Role | undefined;
  /** A header may lack it. */
  optional?: boolean;
}

export interface Units {
  timeUnit: TimeUnit;
  offsetUnit: Size;
  lengthUnit: Size;
}

/** A format with one request a row, described and not programmed. */
export interface ColumnFormat extends Units {
  name: string;
  summary: string;
  /** In the order that a file without a header has them. */
  columns: readonly Column[];
  ops?: OpRules;
  /** Whether a row may have further fields. */
  open?: boolean;
  localised?: boolean;
  timesFromZero?: boolean;
  fits?: TextFormat['fits'];
  /** Adapts the layout to a file. Returns the guesses made. */
  adapt?(layout: Layout, sample: Sample, options: ReaderOptions): string[];
}

export const column = (names: string, pattern: RegExp, role?: Role): Column => ({
  names: names.split('|'),
  pattern,
  role,
});

/** Headers are compared without case, punctuation or a unit in brackets. */
export const plainName = (name: string): string =>
  name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/\(.*?\)|[^\p{L}\p{N}]/gu, '');

/** The first of its names that the header has, or -1. */
export function positionOf(names: readonly string[], header: readonly string[]): number {
  const plain = header.map(plainName);
  return names.map((name) => plain.indexOf(plainName(name))).find((position) => position >= 0) ?? -1;
}

function uniquePosition(names: readonly string[], header: readonly string[]): number | undefined {
  const position = positionOf(names, header);
  if (position < 0) return undefined;
  const same = (name: string): boolean => name.toLowerCase() === header[position].toLowerCase();
  if (header.filter(same).length > 1) throw new WorkloadError(`the header has "${header[position]}" twice`);
  return position;
}

function chosenColumns({ columns = {} }: ReaderOptions, header: readonly string[] | undefined): Layout['columns'] {
  const chosen: Layout['columns'] = {};
  for (const [role, wanted] of Object.entries(columns)) {
    const position = typeof wanted === 'number' ? wanted - 1 : uniquePosition([wanted], header ?? []);
    if (position === undefined) {
      throw new WorkloadError(
        `has no column "${wanted}"${header ? `; it has: ${header.join(', ')}` : ', or no header'}`,
      );
    }
    chosen[role as Role] = position;
  }
  return chosen;
}

export const unitIn = (name: string | undefined): string | undefined =>
  /\((.*)\)/
    .exec(name?.normalize('NFKC') ?? '')?.[1]
    .trim()
    .toLowerCase();

const SIZE_UNITS = new Map(
  Object.entries({ b: 'bytes', byte: 'bytes', bytes: 'bytes', sector: 'sectors', sectors: 'sectors', kib: '1KiB' }),
);

/** Units that the header states, as in `Offset (sectors)`, count unless the user gives others. */
function withHeaderUnits(
  options: ReaderOptions,
  header: readonly string[],
  { time = -1, offset = -1, length = -1 }: Layout['columns'],
): ReaderOptions {
  const timeUnit = unitIn(header[time])?.replace(/^\W+s$/, 'us') ?? '';
  return {
    ...options,
    timeUnit: options.timeUnit ?? (Object.hasOwn(TIME_UNITS, timeUnit) ? (timeUnit as TimeUnit) : undefined),
    offsetUnit: options.offsetUnit ?? SIZE_UNITS.get(unitIn(header[offset]) ?? ''),
    lengthUnit: options.lengthUnit ?? SIZE_UNITS.get(unitIn(header[length]) ?? ''),
  };
}

function prepare(format: ColumnFormat, sample: Sample, given: ReaderOptions): Parser {
  const { header } = sample;
  const columns: Layout['columns'] = {};
  for (const [index, { names, role }] of format.columns.entries()) {
    if (role) columns[role] = header ? uniquePosition(names, header) : index;
  }
  const chosen = chosenColumns(given, header);
  const options = withHeaderUnits(given, header ?? [], { ...columns, ...chosen });
  const layout: Layout = {
    columns,
    // Under a header, a missing field is named when it is read.
    leastFields: header ? 0 : format.columns.filter(({ optional }) => !optional).length,
    mostFields: format.open ? Number.POSITIVE_INFINITY : (header ?? format.columns).length,
    timeUnit: format.timeUnit,
    offsetUnit: format.offsetUnit,
    lengthUnit: format.lengthUnit,
    ownOps: format.ops ?? { opCodes: OP_WORDS },
    userOps: given,
    localised: format.localised ?? false,
  };
  const notes = format.adapt?.(layout, sample, options) ?? [];
  Object.assign(layout.columns, chosen);
  for (const unit of ['timeUnit', 'offsetUnit', 'lengthUnit'] as const)
    Object.assign(layout, { [unit]: options[unit] ?? layout[unit] });
  const has = (role: Role): boolean => layout.columns[role] !== undefined;
  if (!has('offset') || !(has('length') || has('last'))) {
    throw new WorkloadError(
      `needs an offset and a length: name them in \`columns\` (${ROLES.slice(0, 4).join(', ')}, ...)`,
    );
  }
  return {
    hasTimes: has('time'),
    hasVolumes: has('volume'),
    timesFromZero: format.timesFromZero,
    notes,
    start: (rows, collector) => layoutReader(layout, rows, collector),
  };
}

export function columnFormat(format: ColumnFormat): TextFormat {
  const { name, summary, columns } = format;
  const needed = columns.filter(({ role, optional }) => role && !optional);
  const patterns = columns.map(({ pattern }) => pattern);
  return {
    name,
    summary,
    takes: COLUMN_OPTIONS,
    isHeader: (fields) => needed.every(({ names }) => positionOf(names, fields) >= 0),
    fits: format.fits ?? ((fields) => (format.open || fields.length <= columns.length) && matches(fields, patterns)),
    prepare: (sample, options) => prepare(format, sample, options),
  };
}
