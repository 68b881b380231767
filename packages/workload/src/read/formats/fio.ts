import { Op } from '../../request.js';
import { BadRow, Fields, Meanings, refuse, TIME_UNITS } from '../fields.js';
import { NUMBER, type TextFormat } from '../format.js';
import type { Rows } from '../rows.js';

const FILE_ACTION = -1;
const WAIT = -2;
const LETTER_A = 97;
const WAITS =
  "its # wait(s) were read as fio replays them: until so many ms after the start. (fio's manual says us after the last wait.)";
const ACTIONS = new Map<string, number>([
  ['read', Op.read],
  ['write', Op.write],
  ['trim', Op.trim],
  ...['sync', 'datasync', 'sync_file_range'].map((name) => [name, Op.flush] as const),
  ...['add', 'open', 'close'].map((name) => [name, FILE_ACTION] as const),
  ['wait', WAIT],
]);

const actionAt = (fields: readonly string[], at: number): number | undefined => ACTIONS.get(fields[at]?.toLowerCase());

function fitsFrom(fields: readonly string[], fileAt: number): boolean {
  const action = actionAt(fields, fileAt + 1);
  return action !== undefined && fields.length === fileAt + (action === FILE_ACTION ? 2 : 4);
}

const fitsVersion3 = (fields: readonly string[]): boolean => NUMBER.test(fields[0]) && fitsFrom(fields, 1);

export const fio: TextFormat = {
  name: 'fio',
  summary: 'fio iolog, version 2 or 3',
  takes: [],
  isHeader: (fields) => /^fio version [23] iolog$/i.test(fields.join(' ')) && fields.length === 4,
  fits: (fields) => fitsVersion3(fields) || (!NUMBER.test(fields[0]) && fitsFrom(fields, 0)),
  prepare({ header, rows: sample, anyRow }) {
    const stamped = header ? header[2] === '3' : sample.some(fitsVersion3);
    const fileAt = stamped ? 1 : 0;
    const isWait = (rows: Rows): boolean =>
      (rows.bytes[rows.starts[1] + 1] | 32) === LETTER_A && /^wait$/i.test(rows.text(1));
    return {
      hasTimes: stamped || sample.some((fields) => actionAt(fields, 1) === WAIT) || anyRow(isWait),
      hasVolumes: true,
      notes: [],
      start(rows, collector) {
        const fields = new Fields(rows);
        const files = new Meanings(rows, (name) => collector.volumeNamed(name));
        const actions = new Meanings(
          rows,
          (text) =>
            ACTIONS.get(text.toLowerCase()) ?? refuse('action', text, `is none of: ${[...ACTIONS.keys()].join(', ')}`),
        );
        let waitedNs = 0;
        return () => {
          const action = actions.of(fileAt + 1);
          if (action === FILE_ACTION) return;
          if (rows.count > fileAt + 4) throw new BadRow(`has ${rows.count} fields, where ${fileAt + 4} were expected`);
          if (action === WAIT) {
            if (stamped) collector.leaveOut('that wait, which fio ignores in version 3');
            else {
              waitedNs = Math.max(waitedNs, 1e6 * fields.whole(fileAt + 2, 'delay'));
              collector.warn(WAITS);
            }
            return;
          }
          const offsetBytes = action === Op.flush ? 0 : fields.whole(fileAt + 2, 'offset');
          const lengthBytes = action === Op.flush ? 0 : fields.whole(fileAt + 3, 'length');
          if (stamped) fields.time(0, TIME_UNITS.us);
          collector.stamp(fields.seconds, fields.nanoseconds + waitedNs);
          collector.add(action, offsetBytes, lengthBytes, files.of(fileAt));
        };
      },
    };
  },
};
