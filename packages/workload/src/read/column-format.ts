import { WorkloadError } from '../errors.js';
import type { Size } from '../units.js';
import type { TimeUnit } from './fields.js';
import { matches, type Parser, type Sample, type TextFormat } from './format.js';
import { positionOf, sizeUnitOf, timeUnitOf, uniquePosition } from './header.js';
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
  /** Whether a row may leave its time and volume empty. */
  sparse?: boolean;
  /** Finds the columns in a header, for a format that lists none. */
  find?(header: readonly string[]): Layout['columns'];
  localised?: boolean;
  timesFromZero?: boolean;
  fits?: TextFormat['fits'];
  declines?: TextFormat['declines'];
  declinesRows?: TextFormat['declinesRows'];
  /** Adapts the layout to a file. Returns the guesses made. */
  adapt?(layout: Layout, sample: Sample, options: ReaderOptions): string[];
}

export const column = (names: string, pattern: RegExp, role?: Role): Column => ({
  names: names.split('|'),
  pattern,
  role,
});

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

/** Units that the header states, as in `Offset (sectors)`, count unless the user gives others. */
function withHeaderUnits(
  options: ReaderOptions,
  header: readonly string[],
  { time = -1, offset = -1, length = -1 }: Layout['columns'],
): ReaderOptions {
  return {
    ...options,
    timeUnit: options.timeUnit ?? timeUnitOf(header[time]),
    offsetUnit: options.offsetUnit ?? sizeUnitOf(header[offset]),
    lengthUnit: options.lengthUnit ?? sizeUnitOf(header[length]),
  };
}

/** Whether any row fills the column. It may be empty in all the first ones. */
function isFilled(sample: Sample, at: number | undefined): boolean {
  return at !== undefined && (sample.rows.some((fields) => fields[at]) || sample.anyRow((rows) => !rows.isEmpty(at)));
}

function prepare(format: ColumnFormat, sample: Sample, given: ReaderOptions): Parser {
  const { header } = sample;
  const columns: Layout['columns'] = format.find?.(header ?? []) ?? {};
  for (const [index, { names, role }] of format.columns.entries()) {
    if (role) columns[role] = header ? uniquePosition(names, header) : index;
  }
  const chosen = chosenColumns(given, header);
  const options = withHeaderUnits(given, header ?? [], { ...columns, ...chosen });
  const layout: Layout = {
    columns: { ...columns, ...chosen },
    sparse: format.sparse ?? false,
    // Under a header, a missing field is named when it is read.
    leastFields: header ? 0 : format.columns.filter(({ optional }) => !optional).length,
    mostFields:
      format.open || (format.find && sample.separator === 'blanks')
        ? Number.POSITIVE_INFINITY
        : (header ?? format.columns).length,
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
    hasTimes: format.sparse ? isFilled(sample, layout.columns.time) : has('time'),
    hasVolumes: format.sparse ? isFilled(sample, layout.columns.volume) : has('volume'),
    assumed: {
      timeUnit: given.timeUnit ? undefined : layout.timeUnit,
      lengthUnit: given.lengthUnit ? undefined : layout.lengthUnit,
    },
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
    declines: format.declines,
    declinesRows: format.declinesRows,
    prepare: (sample, options) => prepare(format, sample, options),
  };
}
