import { column, columnFormat } from '../column-format.js';
import { ANYTHING, NUMBER } from '../format.js';
import { OP_WORDS } from '../op-codes.js';

export const systor = columnFormat({
  name: 'systor',
  summary: "SYSTOR '17: Timestamp,Response,IOType,LUN,Offset,Size",
  columns: [
    column('Timestamp', NUMBER, 'time'),
    column('Response', ANYTHING),
    column('IOType', /^[rw]?$/i, 'op'),
    column('LUN', NUMBER, 'volume'),
    column('Offset', NUMBER, 'offset'),
    column('Size', NUMBER, 'length'),
  ],
  timeUnit: 's',
  offsetUnit: 'bytes',
  lengthUnit: 'bytes',
  ops: { opCodes: { ...OP_WORDS, skip: '' } },
});
