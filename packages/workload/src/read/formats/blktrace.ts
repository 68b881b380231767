// blktrace's binary records, one file for each CPU: see include/uapi/linux/blktrace_api.h.
import { Op, SECTOR_BYTES } from '../../request.js';
import { Damage, startsWith } from '../bytes.js';
import type { Input } from '../input.js';
import { Records } from '../records.js';
import { RESET_ALL, SKIP } from '../rwbs.js';
import type { BinaryFormat } from '../source.js';
import { type BlockEvent, Census, REQUEUE } from './block-events.js';

const MAGIC = 0x656174;
const [TIME, SECTOR, BYTES] = [8, 16, 24];
/** By version. The later one widens the action to 64 bits, for the zone operations. */
const LAYOUTS: Record<number, { size: number; action: number; device: number; payload: number }> = {
  7: { size: 48, action: 28, device: 36, payload: 46 },
  8: { size: 64, action: 32, device: 40, payload: 50 },
};
const ACTIONS: Record<number, string> = { 1: 'Q', 6: REQUEUE, 7: 'D', 8: 'C' };
const [FLUSH, PASS_THROUGH, NOTIFY] = [0x4, 0x200, 0x400];
/** The first that is set counts: the others have the bit of a write or a read as well. */
const OPS = [
  [1 << 16, Op.append],
  [1 << 17, Op.reset],
  [1 << 18, RESET_ALL],
  [1 << 19, Op.finish],
  [1 << 20, Op.open],
  [1 << 21, Op.close],
  [0x2000, Op.trim],
  [0x2, Op.write],
  [0x1, Op.read],
];

interface Stamped extends BlockEvent {
  timeNs: bigint;
  records: Records;
}

function* eventsIn(input: Input, last: boolean): Generator<Stamped> {
  const records = new Records(input, last);
  try {
    while (records.has(4)) {
      const little = records.view.getUint32(records.at, true) >>> 8 === MAGIC;
      const magic = records.view.getUint32(records.at, little);
      const layout = magic >>> 8 === MAGIC ? LAYOUTS[magic & 0xff] : undefined;
      if (!layout) throw new Damage('this is no blktrace record of version 7 or 8');
      records.has(layout.size);
      const size = layout.size + records.view.getUint16(records.at + layout.payload, little);
      records.has(size);
      const { view, at } = records;
      const word =
        layout === LAYOUTS[7]
          ? view.getUint32(at + layout.action, little)
          : Number(view.getBigUint64(at + layout.action, little));
      const [action, flags] = [ACTIONS[word & 0xff], Math.floor(word / 2 ** 16)];
      if (action && (flags & (NOTIFY | PASS_THROUGH)) === 0) {
        const [device, lengthBytes] = [view.getUint32(at + layout.device, little), view.getUint32(at + BYTES, little)];
        yield {
          records,
          action,
          lengthBytes,
          timeNs: view.getBigUint64(at + TIME, little),
          device: `${device >>> 20}:${device & 0xfffff}`,
          flush: (flags & FLUSH) !== 0,
          op: OPS.find(([flag]) => flags & flag)?.[1] ?? SKIP,
          offsetBytes: Number(view.getBigUint64(at + SECTOR, little)) * SECTOR_BYTES,
        };
      }
      records.pass(size);
    }
  } catch (error) {
    throw records.placed(error);
  } finally {
    records.close();
  }
}

/** The events of all the files, in order of time. */
function* mergedEvents(inputs: readonly Input[], last: boolean): Generator<Stamped> {
  const files = inputs.map((input) => eventsIn(input, last));
  try {
    const heads: (Stamped | undefined)[] = files.map((file) => file.next().value);
    for (;;) {
      let first = 0;
      for (const [index, head] of heads.entries()) {
        if (head && head.timeNs < (heads[first]?.timeNs ?? Number.POSITIVE_INFINITY)) first = index;
      }
      const event = heads[first];
      if (!event) return;
      yield event;
      heads[first] = files[first].next().value;
    }
  } finally {
    for (const file of files) file.return(undefined);
  }
}

/** blktrace writes a file for every CPU, even an empty one. */
function missingCpus(files: readonly Input[]): string[] {
  const cpus = files.flatMap(({ name }) => /\.blktrace\.(\d{1,4})\b[^/\\]*$/.exec(name)?.[1] ?? []).map(Number);
  const missing = [...Array(Math.max(0, ...cpus)).keys()].filter((cpu) => !cpus.includes(cpu));
  const shown = `${missing.slice(0, 8).join(', ')}${missing.length > 8 ? ' and more' : ''}`;
  return missing.length > 0 ? [`no file with events was found for CPU ${shown}. If it had any, they are missing.`] : [];
}

export const blktrace: BinaryFormat = {
  name: 'blktrace',
  summary: "blktrace's binary records; NAME, or one NAME.blktrace.N, stands for all",
  takes: ['action'],
  fits: (opening) => startsWith(opening, '0.746165') || startsWith(opening, '6561740.'),
  open(files, { action }) {
    const census = new Census(action);
    if (!census.isSettled) for (const file of files) for (const event of eventsIn(file, false)) census.see(event);
    return {
      hasTimes: true,
      hasVolumes: true,
      notes: [...missingCpus(files), ...census.notes],
      *read(collector, last) {
        let timeNs = 0n;
        const add = census.start(collector, () =>
          collector.stamp(Number(timeNs / 1_000_000_000n), Number(timeNs % 1_000_000_000n)),
        );
        for (const event of mergedEvents(files, last)) {
          try {
            timeNs = event.timeNs;
            add(event);
          } catch (error) {
            throw event.records.placed(error);
          }
          if (collector.isFull) yield Number.NaN;
        }
      },
    };
  },
};
