// The block layer's tracepoints, as tracefs, trace-cmd and perf print them: see include/trace/events/block.h.
import { WorkloadError } from '../../errors.js';
import { SECTOR_BYTES } from '../../request.js';
import { BadRow, refuse } from '../fields.js';
import type { Sample, TextFormat } from '../format.js';
import type { Rows } from '../rows.js';
import { rwbsOf } from '../rwbs.js';
import { type BlockEvent, Census, isFollowed, REQUEUE } from './block-events.js';
import { type EventLines, eventParser, noteLosses } from './event-lines.js';

const ACTIONS: Record<string, string> = { rq_issue: 'D', bio_queue: 'Q', rq_complete: 'C', rq_requeue: REQUEUE };
/** Seconds, the microseconds of the latency format, which a mark may follow, or a bare count. */
const STAMP = String.raw`(?:^|\s)(?:(\d+)\.(\d+)|(\d+(?:us)?))[ +!#*@$]?:\s+`;
/** perf may put the count of events before their name. */
const TRACEPOINT = String.raw`(?:\d+\s+)?(?:block:)?block_(rq_issue|bio_queue|rq_complete|rq_requeue):\s*`;
/** The `blk` tracer prints blkparse's letters in place of a name. */
const EVENT = new RegExp(String.raw`${STAMP}(?:${TRACEPOINT}|(\d+,\d+)\s+([a-z]{1,2})\s+)(.*)`, 'i');
const ANY_EVENT = new RegExp(String.raw`${STAMP}(\d+ )?([a-z][\w:]+:|\d+,\d+ [a-z])`, 'i');
/** An issue without its time, or a request without its event's name. */
const DAMAGED = /(^|[\s:])block_rq_issue:\s*\d|^(?!.*\w_\w+:).* \(\) \d+ \+ \d+ /i;
/** Device, RWBS, perhaps bytes and a SCSI command, then `sector + count`. */
const PRINTED = /^(\d+),(\d+)\s+([a-z]+)\s+(?:(?:\d+\s+)?\(.*?\)\s+)?(\d+)\s+\+\s+(\d+)(?:\s|$)/i;

type Payload = [major: number, minor: number, rwbs: string, sector: number, count: number];

function payloadOf(text: string, byBlkTracer: boolean): Payload {
  const printed = PRINTED.exec(text);
  if (printed) return [Number(printed[1]), Number(printed[2]), printed[3], Number(printed[4]), Number(printed[5])];
  if (byBlkTracer && /[\])]$/.test(text)) {
    const [major, minor, rwbs] = text.split(/[,\s]+/);
    return [Number(major), Number(minor), rwbs, Number.NaN, 0];
  }
  // `trace-cmd report -R` prints the fields raw.
  const [device, sector, count, rwbs] = ['dev', 'sector', 'nr_sector', 'rwbs'].map(
    (name) => new RegExp(`\\b${name}=(\\w+)`).exec(text)?.[1],
  );
  if (!rwbs || Number.isNaN(Number(device) + Number(sector) + Number(count)))
    refuse('the event', text, 'has no device, RWBS and `sector + count`');
  return [Number(device) >>> 20, Number(device) & 0xfffff, rwbs, Number(sector), Number(count)];
}

function eventLines(rows: Rows): EventLines {
  let match: RegExpExecArray | null = null;
  return {
    event(collector): BlockEvent | undefined {
      const line = rows.wholeText();
      match = EVENT.exec(line);
      if (!match) {
        if (!noteLosses(line, collector) && DAMAGED.test(line)) throw new BadRow('the event has no time, or no name');
        return undefined;
      }
      const [, , , , tracepoint, device, letter, rest] = match;
      const action = tracepoint ? ACTIONS[tracepoint.toLowerCase()] : letter.toUpperCase();
      if (!isFollowed(action)) return undefined;
      const [major, minor, rwbs, sector, count] = payloadOf(tracepoint ? rest : `${device} ${rest}`, !tracepoint);
      const { flush, op } = rwbsOf(rwbs) ?? refuse('RWBS', rwbs, 'names no operation');
      return {
        device: `${major}:${minor}`,
        action,
        flush,
        op,
        offsetBytes: sector * SECTOR_BYTES,
        lengthBytes: count * SECTOR_BYTES,
      };
    },
    stamp(collector) {
      const [, seconds, fraction, count] = match ?? [];
      if (!count) return collector.stamp(Number(seconds), Number(fraction.padEnd(9, '0').slice(0, 9)));
      if (!count.endsWith('us')) collector.warn('the clock of # event(s) has no unit, and was taken for ns.');
      const digits = count.replace('us', '000');
      collector.stamp(Number(digits.slice(0, -9)), Number(digits.slice(-9)));
    },
  };
}

function hasEvent(sample: Sample): boolean {
  let found = false;
  sample.scan((rows) => {
    found = EVENT.test(rows.wholeText());
    return found;
  });
  return found;
}

export const ftrace: TextFormat = {
  name: 'ftrace',
  summary: 'block_rq_issue events from ftrace, trace-cmd report or perf script',
  takes: ['action'],
  separator: 'blanks',
  isHeader: () => false,
  // Any event will do, as those of the block layer may come late.
  fits: (fields) => ANY_EVENT.test(`${fields.join(' ')} `),
  prepare(sample, { action }) {
    if (!action && !hasEvent(sample))
      throw new WorkloadError(
        'has no block_rq_issue, block_bio_queue or block_rq_complete event; record block_rq_issue',
      );
    return eventParser(sample, new Census(action, true), eventLines);
  },
};
