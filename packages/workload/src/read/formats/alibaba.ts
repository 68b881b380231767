import { column, columnFormat } from '../column-format.js';
import { NUMBER } from '../format.js';

export const alibaba = columnFormat({
  name: 'alibaba',
  summary: 'Alibaba 2020: device_id,opcode,offset,length,timestamp',
  columns: [
    column('device_id', NUMBER, 'volume'),
    column('opcode', /^[rw]$/i, 'op'),
    column('offset', NUMBER, 'offset'),
    column('length', NUMBER, 'length'),
    column('timestamp', NUMBER, 'time'),
  ],
  timeUnit: 'us',
  offsetUnit: 'bytes',
  lengthUnit: 'bytes',
});
