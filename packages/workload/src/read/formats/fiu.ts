import { column, columnFormat } from '../column-format.js';
import { ANYTHING, matches, NUMBER } from '../format.js';

const columns = [
  column('time|ts', NUMBER, 'time'),
  column('pid', NUMBER),
  column('process', ANYTHING),
  column('lba', NUMBER, 'offset'),
  column('sectors|size', NUMBER, 'length'),
  column('op', /^[rw]$/i, 'op'),
  column('major', NUMBER, 'host'),
  column('minor', NUMBER, 'volume'),
  column('md5', /./),
];
const patterns = columns.map(({ pattern }) => pattern);

export const fiu = columnFormat({
  name: 'fiu',
  summary: 'FIU: time pid process lba sectors op major minor md5',
  columns,
  open: true,
  timeUnit: 'ns',
  offsetUnit: 'sectors',
  lengthUnit: 'sectors',
  fits: (fields) => fields.length >= 9 && matches([...fields.slice(0, 3), ...fields.slice(-6)], patterns),
  // A process name may hold blanks, so the columns after it are counted from the end.
  adapt(layout, { header }) {
    if (!header) layout.columns = { time: 0, offset: -6, length: -5, op: -4, host: -3, volume: -2 };
    return [];
  },
});
