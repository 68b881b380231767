// What blkparse's text and blktrace's records share: one I/O appears under several actions, and one of them counts.
import { Op } from '../../request.js';
import type { Collector } from '../collector.js';
import { SKIP } from '../op-codes.js';

export type Action = 'D' | 'Q' | 'C';

/** D (issued) if the file has it, else Q (queued), else C (completed). `scan` may stop when its callback is true. */
export function chooseAction(scan: (see: (action: string) => boolean) => void): { action: Action; notes: string[] } {
  const seen = new Set<string>();
  scan((action) => seen.add(action).has('D'));
  if (seen.has('D')) return { action: 'D', notes: [] };
  const action = seen.has('Q') ? 'Q' : 'C';
  return { action, notes: [`has no D (issue) events, so its ${action} events were counted (action).`] };
}

/** `op` is SKIP for a command that neither reads, writes nor discards. */
export function addEvent(
  collector: Collector,
  volume: number,
  flush: boolean,
  op: number,
  offsetBytes: number,
  lengthBytes: number,
): void {
  if (flush) collector.add(Op.flush, 0, 0, volume);
  if (lengthBytes === 0) return;
  if (op === SKIP) collector.leaveOut('that neither read, write nor discard');
  else collector.add(op, offsetBytes, lengthBytes, volume);
}
