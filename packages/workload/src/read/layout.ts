// Most formats are one request a row, and differ only in columns, units and op codes. This reads all of those.
import { WorkloadError } from '../errors.js';
import { NO_RUN, Op, SECTOR_BYTES } from '../request.js';
import { bytesOf, type Size } from '../units.js';
import type { Collector } from './collector.js';
import { BadRow, Fields, Meanings, refuse, TIME_UNITS, type TimeUnit } from './fields.js';
import { AFTER_FLUSH, type OpRules, opInterpreter } from './op-codes.js';
import type { Rows } from './rows.js';
import { SKIP } from './rwbs.js';

/** `host` and `volume` together name a volume. `last` is the request's last byte, in place of a length. */
export const ROLES = ['time', 'op', 'offset', 'length', 'last', 'host', 'volume', 'stream', 'run'] as const;
export type Role = (typeof ROLES)[number];

export interface Layout {
  /** From 0. A negative one counts from the end of the row. */
  columns: Partial<Record<Role, number>>;
  leastFields: number;
  mostFields: number;
  timeUnit: TimeUnit;
  offsetUnit: Size;
  lengthUnit: Size;
  ownOps: OpRules;
  userOps: OpRules;
  localised: boolean;
  /** Whether a row may leave its time and volume empty. */
  sparse: boolean;
  /** Only the rows with this text in this column are requests. */
  only?: { column: number; text: string };
}

export function unitBytes(unit: Size): number {
  const bytes = unit === 'sectors' ? SECTOR_BYTES : bytesOf(unit === 'bytes' ? 1 : unit);
  if (bytes === 0) throw new WorkloadError('a unit of 0 bytes makes every address 0');
  return bytes;
}

function volumeReader(rows: Rows, collector: Collector, sparse: boolean): (host: number, volume: number) => number {
  const volumesOf = (prefix: string): Meanings<number> =>
    new Meanings(rows, (text) => {
      if (text === '') return sparse ? collector.volumeNamed(`${prefix}0`, 0) : refuse('volume', text, '');
      const number = /^\d+(\.0+)?$/.test(text) ? Number(text) : Number.NaN;
      return collector.volumeNamed(`${prefix}${Number.isSafeInteger(number) ? number : text.toLowerCase()}`, number);
    });
  const plain = volumesOf('');
  const hosts = new Meanings(rows, (text) => volumesOf(`${text.toLowerCase()}:`));
  return (host, volume) => {
    if (volume === ABSENT) return collector.volumeNamed('0', 0);
    return (host === ABSENT ? plain : hosts.of(host)).of(volume);
  };
}

const ABSENT = 2 ** 20;

export function layoutReader(layout: Layout, rows: Rows, collector: Collector): () => void {
  const { leastFields, mostFields, sparse, only } = layout;
  const [time, op, offset, length, last, host, volume, stream, run] = ROLES.map(
    (role) => layout.columns[role] ?? ABSENT,
  );
  const [offsetUnit, lengthUnit] = [unitBytes(layout.offsetUnit), unitBytes(layout.lengthUnit)];
  const power = TIME_UNITS[layout.timeUnit];
  const fields = new Fields(rows, layout.localised);
  const ops = new Meanings(rows, opInterpreter(layout.ownOps, layout.userOps));
  const volumeOf = volumeReader(rows, collector, sparse);
  const at = (column: number): number => (column < 0 ? rows.count + column : column);
  const wanted = new Meanings(rows, (text) => text.toLowerCase() === only?.text.toLowerCase());
  let [stamped, unstamped] = [false, 0];
  return () => {
    if (rows.count > mostFields)
      throw new BadRow(`has ${rows.count} fields, where at most ${mostFields} were expected`);
    if (only && !wanted.of(only.column)) return;
    let code = op === ABSENT ? Op.write : ops.of(at(op));
    const afterFlush = code >= AFTER_FLUSH;
    if (afterFlush) code -= AFTER_FLUSH;
    if (code === SKIP) {
      collector.leaveOut('whose op is no request');
      return;
    }
    if (rows.count < leastFields) throw new BadRow(`has ${rows.count} field(s), where ${leastFields} were expected`);
    let [offsetBytes, lengthBytes] = [0, 0];
    if (code !== Op.flush) {
      offsetBytes = fields.whole(at(offset), 'offset') * offsetUnit;
      if (code > Op.append && rows.isEmpty(at(length))) lengthBytes = 0;
      else if (length !== ABSENT) lengthBytes = fields.whole(at(length), 'length') * lengthUnit;
      else lengthBytes = fields.whole(last, 'last offset') + 1 - offsetBytes;
      if (lengthBytes < 0) refuse('last offset', rows.text(last), 'is before the first');
    }
    const streamId = rows.isEmpty(stream) ? 0 : fields.whole(stream, 'stream');
    if (streamId >= 2 ** 31) refuse('stream', rows.text(stream), 'is too large');
    const runLabel = rows.isEmpty(run) ? NO_RUN : fields.whole(run, 'run');
    if (sparse && rows.isEmpty(time)) unstamped++;
    else if (time !== ABSENT) {
      fields.time(time, power);
      collector.stamp(fields.seconds, fields.nanoseconds);
      stamped = true;
    }
    if (unstamped > 0 && stamped) {
      collector.warn('# row(s) have no time, and were given that of the row before, or 0.', unstamped);
      unstamped = 0;
    }
    const volumeId = volumeOf(at(host), at(volume));
    if (afterFlush) collector.add(Op.flush, 0, 0, volumeId);
    if (!afterFlush || lengthBytes > 0) collector.add(code, offsetBytes, lengthBytes, volumeId, streamId, runLabel);
  };
}
