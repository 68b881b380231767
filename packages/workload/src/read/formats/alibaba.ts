import { column, columnFormat } from '../column-format.js';
import { NUMBER } from '../format.js';
import { epochUnitOf, mostlyRise, numbersAt } from '../guesses.js';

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
  // `time op offset length latency` and `time op disk offset length` have the same shape.
  declinesRows(rows) {
    const [firsts, lasts] = [numbersAt(rows, 0), numbersAt(rows, 4)];
    const isTimeFirst = mostlyRise(firsts) && new Set(firsts).size > firsts.length / 2 && firsts.length > 1;
    const mayBeTimeLast = mostlyRise(lasts) && new Set(lasts).size > lasts.length / 4;
    return (
      isTimeFirst && !epochUnitOf(lasts) && (!mayBeTimeLast || firsts.some((first) => first % 1 > 0 || first > 1e6))
    );
  },
});
