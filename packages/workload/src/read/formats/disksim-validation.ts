// DiskSim's validation traces were measured one request at a time, and hold no arrival times.
import { Op, SECTOR_BYTES } from '../../request.js';
import { BadRow, Fields, Meanings, refuse, TIME_UNITS } from '../fields.js';
import { matches, NUMBER, type TextFormat } from '../format.js';

const [OP, SECTOR, SECTORS, SERVICE, PAUSE] = [0, 2, 3, 4, 5];
const FIELDS = 6;
const OPS: Record<string, number> = { R: Op.read, W: Op.write };

export const disksimValidation: TextFormat = {
  name: 'disksim-validation',
  summary: "DiskSim's validation traces: R or W, buffer hit, sector, sectors, service (us), pause (us)",
  takes: [],
  isHeader: () => false,
  fits: (fields) =>
    fields.length === FIELDS && matches(fields, [/^[rw]$/i, /^[a-z]+$/i, NUMBER, NUMBER, NUMBER, NUMBER]),
  prepare: () => ({
    hasTimes: true,
    hasVolumes: false,
    notes: ['each request arrives after the measured service time of the one before it, and the pause that followed.'],
    start(rows, collector) {
      const fields = new Fields(rows);
      const ops = new Meanings(rows, (text) => OPS[text.toUpperCase()] ?? refuse('op', text, 'is neither R nor W'));
      const nsIn = (field: number): number => {
        fields.time(field, TIME_UNITS.us);
        return fields.seconds * 1e9 + fields.nanoseconds;
      };
      let nowNs = 0;
      return () => {
        if (rows.count !== FIELDS) throw new BadRow(`has ${rows.count} field(s), where ${FIELDS} were expected`);
        const offsetBytes = fields.whole(SECTOR, 'offset') * SECTOR_BYTES;
        const lengthBytes = fields.whole(SECTORS, 'length') * SECTOR_BYTES;
        collector.stamp(0, nowNs);
        collector.add(ops.of(OP), offsetBytes, lengthBytes, collector.volumeNamed('0', 0));
        nowNs += nsIn(SERVICE) + nsIn(PAUSE);
      };
    },
  }),
};
