import { column, columnFormat } from '../column-format.js';
import { matches, NUMBER } from '../format.js';

const columns = [
  column('Timestamp', NUMBER, 'time'),
  column('Offset', NUMBER, 'offset'),
  column('Size', NUMBER, 'length'),
  column('IOType', /^[01]$/, 'op'),
  column('VolumeID', NUMBER, 'volume'),
];
const patterns = columns.map(({ pattern }) => pattern);

export const tencent = columnFormat({
  name: 'tencent',
  summary: 'Tencent CBS: Timestamp,Offset,Size,IOType,VolumeID',
  columns,
  timeUnit: 's',
  offsetUnit: 'sectors',
  lengthUnit: 'sectors',
  ops: { opCodes: { read: 0, write: 1 } },
  // One-sector requests in MQSim's five columns look the same, but for their blanks and their device numbers.
  fits: (fields, separator) =>
    fields.length === 5 &&
    matches(fields, patterns) &&
    (separator !== 'blanks' || (/^1\d{9}$/.test(fields[0]) && fields[4].length > 1)),
});
