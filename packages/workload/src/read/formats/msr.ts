import { column, columnFormat } from '../column-format.js';
import { ANYTHING, NUMBER } from '../format.js';

export const msr = columnFormat({
  name: 'msr',
  summary: 'MSR Cambridge: Timestamp,Hostname,DiskNumber,Type,Offset,Size,ResponseTime',
  columns: [
    column('Timestamp', NUMBER, 'time'),
    column('Hostname', ANYTHING, 'host'),
    column('DiskNumber', NUMBER, 'volume'),
    column('Type', /^(read|write)$/i, 'op'),
    column('Offset', NUMBER, 'offset'),
    column('Size', NUMBER, 'length'),
    column('ResponseTime', ANYTHING),
  ],
  timeUnit: '100ns',
  offsetUnit: 'bytes',
  lengthUnit: 'bytes',
});
