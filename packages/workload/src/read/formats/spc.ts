import { column, columnFormat } from '../column-format.js';
import { NUMBER } from '../format.js';

export const spc = columnFormat({
  name: 'spc',
  summary: 'SPC, as at UMass: ASU,LBA,Size,Opcode,Timestamp',
  columns: [
    column('ASU', NUMBER, 'volume'),
    column('LBA', NUMBER, 'offset'),
    column('Size', NUMBER, 'length'),
    column('Opcode', /^[rw]$/i, 'op'),
    column('Timestamp', NUMBER, 'time'),
  ],
  open: true,
  timeUnit: 's',
  offsetUnit: 'sectors',
  lengthUnit: 'bytes',
});
