import { OP_NAMES, Op } from '../../request.js';
import { type Column, column, columnFormat } from '../column-format.js';
import { matches, NUMBER } from '../format.js';
import { epochUnitOf, numbersAt } from '../guesses.js';
import { plainName, positionOf } from '../header.js';
import { ANY_OP } from '../op-codes.js';
import { rolesIn } from '../roles.js';

const OP = new RegExp(`^(${OP_NAMES.join('|')})$`, 'i');
const ZONE_OP = new RegExp(`^(${OP_NAMES.slice(Op.append).join('|')})$`, 'i');
const NUMBER_OR_NONE = new RegExp(`^$|${NUMBER.source}`, 'i');
const optional = (name: string, role: Column['role']): Column => ({
  ...column(name, NUMBER_OR_NONE, role),
  optional: true,
});

const columns = [
  optional('time_ns', 'time'),
  column('op', OP, 'op'),
  column('offset', NUMBER, 'offset'),
  column('length', NUMBER, 'length'),
  optional('stream', 'stream'),
  optional('run', 'run'),
  optional('volume', 'volume'),
];
const patterns = columns.map(({ pattern }) => pattern);
const KNOWN = ['', ...columns.map(({ names }) => plainName(names[0]))];

export const native = columnFormat({
  name: 'native',
  summary: "flashlab's CSV: time_ns,op,offset,length,stream,run",
  columns,
  timeUnit: 'ns',
  offsetUnit: 'bytes',
  lengthUnit: 'bytes',
  timesFromZero: true,
  sparse: true,
  ops: ANY_OP,
  // A table with our three names is not ours if it has times or volumes under others, or digits for its ops.
  declines(header, rows) {
    const { time, volume } = rolesIn(header);
    const isForeign = (at: number | undefined): boolean => at !== undefined && !KNOWN.includes(plainName(header[at]));
    return isForeign(time) || isForeign(volume) || /^\d/.test(rows[0]?.[positionOf(['op'], header)] ?? '');
  },
  // Without its header, a file is ours only if it is spelt as we write it, with times from the start.
  declinesRows(rows, separator) {
    const isZoned = rows.some((fields) => fields.slice(0, 2).some((field) => ZONE_OP.test(field)));
    const isSpeltOurWay = separator === 'comma' && rows.every((fields) => !/[A-Z.]/.test(fields[0] + fields[1]));
    const streams = numbersAt(rows, OP.test(rows[0]?.[0] ?? '') ? 3 : 4);
    const hasFewStreams = streams.every((id) => id % 1 === 0) && new Set(streams).size <= Math.max(4, rows.length / 4);
    return !isZoned && !(isSpeltOurWay && hasFewStreams && (epochUnitOf(numbersAt(rows, 0)) ?? 'ns') === 'ns');
  },
  fits: (fields) => fields.length <= columns.length && matches(OP.test(fields[0]) ? ['', ...fields] : fields, patterns),
  adapt(layout, { header, rows, guessed }, options) {
    if (!header && rows.some(([first]) => OP.test(first)))
      layout.columns = { op: 0, offset: 1, length: 2, stream: 3, run: 4 };
    if (!header && guessed && !options.columns) {
      const has = (at: number = -1): boolean => numbersAt(rows, at).some(Boolean);
      const guesses = [
        has(layout.columns.time) && !options.timeUnit && 'times in ns (timeUnit)',
        has(layout.columns.stream) && 'stream ids after the lengths (columns)',
      ].filter(Boolean);
      return guesses.length > 0
        ? [`it has no header, and was taken for the native format: ${guesses.join(', ')}.`]
        : [];
    }
    if (!header || options.columns) return [];
    const unused = header.filter((name) => !KNOWN.includes(plainName(name)));
    return unused.length > 0
      ? [`the native format has no column ${unused.map((name) => `"${name}"`).join(' or ')}, so it was not read.`]
      : [];
  },
});
