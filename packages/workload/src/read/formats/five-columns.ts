// DiskSim and MQSim share five numeric columns, which do not show their units.
import { SECTOR_BYTES } from '../../request.js';
import { type ColumnFormat, column, columnFormat } from '../column-format.js';
import { matches, NUMBER } from '../format.js';

const FLAGS = /^(0x)?[\da-f]+$/i;

const shared = {
  columns: [
    column('time|arrival time|timestamp', NUMBER, 'time'),
    column('device|device number|devno', NUMBER, 'volume'),
    column('start|starting sector|sector|lba|blkno', NUMBER, 'offset'),
    column('length|size|sectors|bcount', NUMBER, 'length'),
    column('flags|type|op', FLAGS, 'op'),
  ],
  offsetUnit: 'sectors',
  lengthUnit: 'sectors',
  adapt(layout, { guessed, rows }, options) {
    const { time = 0, offset = 2, length = 3 } = layout.columns;
    if (!guessed) return [];
    if (rows.some((fields) => /[.,]\d/.test(fields[time]))) layout.timeUnit = 'ms';
    const guesses = [
      options.timeUnit === undefined && `times in ${layout.timeUnit} (timeUnit)`,
      options.offsetUnit === undefined && 'offsets in sectors (offsetUnit)',
      options.lengthUnit === undefined && 'lengths in sectors (lengthUnit)',
      (options.opCodes ?? options.readBit ?? options.writeBit) === undefined && '1 for a read (opCodes)',
    ].filter(Boolean);
    if (guesses.length === 0) return [];
    const likeBytes = rows.every((fields) => [offset, length].every((at) => Number(fields[at]) % SECTOR_BYTES === 0));
    const doubt =
      likeBytes && options.lengthUnit === undefined ? ' They are all multiples of 512, so may well be bytes.' : '';
    return [`five numeric columns do not show their units, so these are guesses: ${guesses.join(', ')}.${doubt}`];
  },
} satisfies Partial<ColumnFormat>;

export const mqsim = columnFormat({
  ...shared,
  name: 'mqsim',
  summary: 'MQSim and SSDsim: time (ns) device sector sectors type (1 reads)',
  timeUnit: 'ns',
  ops: { opCodes: { read: 1, write: 0 } },
  fits: (fields) => fields.length === 5 && matches(fields, [/^(?!\d*[.,]\d*$)[-\d]/, NUMBER, NUMBER, NUMBER, /^[01]$/]),
});

export const disksim = columnFormat({
  ...shared,
  name: 'disksim',
  summary: 'DiskSim: time (ms) device sector sectors flags (bit 0 reads)',
  timeUnit: 'ms',
  ops: { readBit: 0 },
  // Whole times with one odd type are a damaged MQSim trace, and must not pass as flags.
  fits: (fields) => fields.length === 5 && matches(fields, [/^\d*[.,]\d+$/, NUMBER, NUMBER, NUMBER, FLAGS]),
});
