// What the Linux block layer's traces share: one I/O appears under several actions, and one of them counts.
import { Op } from '../../request.js';
import type { Collector } from '../collector.js';
import { RESET_ALL, type Rwbs, SKIP } from '../rwbs.js';

/** Issued, queued and completed, in order of preference. */
const COUNTED = ['D', 'Q', 'C'] as const;
export type Action = (typeof COUNTED)[number];
export const REQUEUE = 'R';

/** Far more than any queue holds. */
const MOST_IN_FLIGHT = 2 ** 16;

/** The two ends of a capture cut a few requests in half, which is no loss. */
const [LEAST_TRANSFERS, MISSING_SHARE] = [12, 0.05];

export interface BlockEvent extends Rwbs {
  device: string;
  action: string;
  /** NaN if the trace does not show it. */
  offsetBytes: number;
  lengthBytes: number;
}

export const isFollowed = (action: string): boolean =>
  action === 'D' || action === 'Q' || action === 'C' || action === REQUEUE;

export function addEvent(
  collector: Collector,
  { device, flush, op, offsetBytes, lengthBytes }: Omit<BlockEvent, 'action'>,
): void {
  const add = (code: number, offset: number, length: number): void =>
    collector.add(code, offset, length, collector.volumeNamed(device));
  if (flush) add(Op.flush, 0, 0);
  if (op === RESET_ALL) collector.leaveOut('that reset all zones at once');
  else if (op > Op.append && Number.isNaN(offsetBytes))
    collector.leaveOut('whose zone is not shown (the binary capture has it)');
  else if (op > Op.append) add(op, offsetBytes, 0);
  else if (lengthBytes === 0) return;
  else if (op === SKIP) collector.leaveOut('that neither read, write nor discard');
  else add(op, offsetBytes, lengthBytes);
}

/** Knows which issues repeat an earlier one. A driver may also hand back a request that it never issued. */
class Requeues {
  private issued = new Map<string, number>();
  /** Without completions nothing leaves, so the older half is forgotten. */
  private older = new Map<string, number>();
  private readonly waiting = new Map<string, number>();

  repeats({ device, action, op, offsetBytes, lengthBytes }: BlockEvent): boolean {
    // A request that was partly served comes back with a later start, but the same end.
    const key = `${device} ${op} ${lengthBytes > 0 ? offsetBytes + lengthBytes : ''}`;
    if (action === 'D') {
      if (this.issued.size === MOST_IN_FLIGHT) [this.older, this.issued] = [this.issued, new Map()];
      change(this.issued, key, 1);
      return change(this.waiting, key, -1);
    }
    const wasIssued = action !== 'Q' && (change(this.issued, key, -1) || change(this.older, key, -1));
    if (wasIssued && action === REQUEUE) change(this.waiting, key, 1);
    return false;
  }
}

/** False if the count would fall below 0. */
function change(counts: Map<string, number>, key: string, by: number): boolean {
  const count = (counts.get(key) ?? 0) + by;
  if (count > 0) counts.set(key, count);
  else counts.delete(key);
  return count >= 0;
}

/** Chooses, from a walk through the whole file, the action that counts for each device. */
export class Census {
  private readonly best = new Map<string, number>();
  /** By device: the bytes read and written under each of the counted actions. */
  private readonly bytes = new Map<string, number[]>();
  private transfers = 0;
  private requeues = false;

  /** @param stacked the trace shows every device, so one that issues nothing passes its I/O on to one that does */
  constructor(
    private readonly named: Action | undefined,
    private readonly stacked: boolean = false,
  ) {}

  /** Whether the user's choice makes the walk needless. */
  get isSettled(): boolean {
    return this.named !== undefined;
  }

  see({ device, action, op, lengthBytes }: BlockEvent): void {
    if (action !== REQUEUE && (op === Op.read || op === Op.write)) {
      const totals = this.bytes.get(device) ?? [0, 0, 0];
      totals[COUNTED.indexOf(action as Action)] += lengthBytes;
      this.bytes.set(device, totals);
      this.transfers++;
    }
    if (action === REQUEUE) this.requeues = true;
    // A device whose only issues are flushes or SCSI commands does not show its data in them.
    else if (op > Op.append || (op >= 0 && lengthBytes > 0))
      this.best.set(device, Math.min(COUNTED.indexOf(action as Action), this.best.get(device) ?? COUNTED.length));
  }

  private get overall(): Action {
    return this.named ?? COUNTED[[...this.best.values()].reduce((a, b) => Math.min(a, b), COUNTED.length)] ?? 'D';
  }

  get notes(): string[] {
    const { overall } = this;
    const notes =
      overall === 'D' || this.named ? [] : [`has no D (issue) events, so its ${overall} events were counted (action).`];
    for (const action of COUNTED.filter((each) => each !== overall)) {
      const devices = [...this.best].flatMap(([device, rank]) => (COUNTED[rank] === action ? [device] : []));
      const outcome = this.stacked
        ? `were left out, as they pass their I/O on to others. \`action\` ${action} and \`volumes\` read them.`
        : `had their ${action} events counted. If one lies on another, as a mapper does, the same I/O counts twice (volumes).`;
      if (devices.length > 0)
        notes.push(`devices with no ${overall} events (${devices.slice(0, 8).join(', ')}) ${outcome}`);
    }
    return [...notes, ...this.missing()];
  }

  /** A request is often issued on one CPU and completed on another, so a lost CPU leaves the actions unequal. */
  private missing(): string[] {
    return [...this.bytes].flatMap(([device, [issued, queued, completed]]) => {
      const share = 1 - issued / Math.max(queued, completed);
      if (issued === 0 || this.transfers < LEAST_TRANSFERS || !(share > MISSING_SHARE)) return [];
      return `${Math.round(100 * share)}% of the bytes that ${device} ${completed >= queued ? 'completed' : 'queued'} were never issued in this trace, so requests are missing. A CPU's file may be lost, or events were dropped.`;
    });
  }

  /** Returns what adds the events that count, for one walk. `stamp` must give the collector the event's time. */
  start(collector: Collector, stamp: () => void): (event: BlockEvent) => void {
    const { overall, best, stacked } = this;
    const requeues = this.requeues || this.named === 'D' ? new Requeues() : undefined;
    return (event) => {
      const wanted = stacked ? overall : (COUNTED[best.get(event.device) ?? -1] ?? overall);
      if (wanted === 'D' && requeues?.repeats(event)) collector.leaveOut('that issue a requeued request again');
      else if (event.action === wanted) {
        stamp();
        addEvent(collector, event);
      }
    };
  }
}
