import { Op, SECTOR_BYTES } from '../../request.js';
import type { Collector } from '../collector.js';
import { BadRow, Fields, Meanings, refuse, TIME_UNITS } from '../fields.js';
import { matches, NUMBER, type TextFormat } from '../format.js';
import { SKIP } from '../op-codes.js';
import type { Rows } from '../rows.js';
import { addEvent, chooseAction } from './block-events.js';

const [DEVICE, TIME, ACTION, RWBS, SECTOR, PLUS, COUNT] = [0, 3, 5, 6, 7, 8, 9];
const DEVICE_NUMBERS = /^\d+,\d+$/;
const SUMMARY = /^(cpu\d*|total|reads?|writes?|pc|io|throughput|events|skips:|input|===|discards?)$/i;
const OPS: Record<string, number> = { R: Op.read, W: Op.write, D: Op.trim, E: Op.trim };

/** A leading F is a flush. A later F is FUA, which changes nothing here. */
function meaningOf(text: string): { flush: boolean; op: number } {
  const [, flush, letter] = /^(F?)([RWDENF]?)[A-Z]*$/.exec(text.toUpperCase()) ?? [];
  if (!flush && !letter) refuse('RWBS', text, 'names no operation');
  return { flush: flush === 'F', op: OPS[letter] ?? SKIP };
}

/** Lower-case m is a message, and M a merge; neither counts, so case can be ignored. */
const actionsOf = (rows: Rows): Meanings<string> => new Meanings(rows, (text) => text.toUpperCase());

function eventReader(wanted: string, rows: Rows, collector: Collector): () => void {
  const fields = new Fields(rows);
  const actions = actionsOf(rows);
  const kinds = new Meanings(rows, meaningOf);
  const signs = new Meanings(rows, (text) => text === '+');
  const devices = new Meanings(rows, (text) => {
    if (DEVICE_NUMBERS.test(text)) return () => collector.volumeNamed(text.replace(',', ':'));
    return SUMMARY.test(text) ? undefined : refuse('device', text, 'is not major,minor');
  });
  return () => {
    const volumeOf = devices.of(DEVICE);
    if (!volumeOf) return;
    if (rows.count <= RWBS) throw new BadRow(`has ${rows.count} field(s), and an event has at least ${RWBS + 1}`);
    if (actions.of(ACTION) !== wanted) return;
    const { flush, op } = kinds.of(RWBS);
    const hasData = signs.of(PLUS);
    // Flushes and SCSI commands have no `sector + count`, but do end with their process.
    if (!hasData && op !== SKIP && !/[\])]$/.test(rows.text(rows.count - 1)))
      throw new BadRow('has no `sector + count`');
    const offsetBytes = hasData ? fields.whole(SECTOR, 'sector') * SECTOR_BYTES : 0;
    const lengthBytes = hasData ? fields.whole(COUNT, 'count') * SECTOR_BYTES : 0;
    fields.time(TIME, TIME_UNITS.s);
    collector.stamp(fields.seconds, fields.nanoseconds);
    addEvent(collector, volumeOf(), flush, op, offsetBytes, lengthBytes);
  };
}

export const blkparse: TextFormat = {
  name: 'blkparse',
  summary: "blkparse's text: dev cpu seq time pid action RWBS sector + count",
  takes: ['action'],
  isHeader: () => false,
  fits: (fields) => matches(fields, [DEVICE_NUMBERS, NUMBER, NUMBER, NUMBER, NUMBER, /^[a-z]{1,2}$/i, /^[a-z]+$/i]),
  prepare(sample, options) {
    const scan = (see: (action: string) => boolean): void => {
      let actions: Meanings<string> | undefined;
      sample.scan((rows) => {
        actions ??= actionsOf(rows);
        return rows.count > RWBS && rows.ends[ACTION] - rows.starts[ACTION] === 1 && see(actions.of(ACTION));
      });
    };
    const { action, notes } = options.action ? { action: options.action, notes: [] } : chooseAction(scan);
    return {
      hasTimes: true,
      hasVolumes: true,
      notes,
      start: (rows, collector) => eventReader(action, rows, collector),
    };
  },
};
