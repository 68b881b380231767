import type { Clock, Usage } from '@flashlab/nand';
import { Op, SECTOR_BYTES } from '@flashlab/workload';
import type { Controller } from '../controller/controller.js';
import type { FrontEnd } from '../controller/front-end.js';
import { ratio, sum } from '../data.js';
import type { Flow } from '../host/flow.js';
import { NOT_ONE_PAGE, OP_NAMES, sectorCount } from '../host/sectors.js';
import type { Ticket } from '../host/ticket.js';
import { Latencies } from './latencies.js';
import type { FlowResult, RequestRecord, Throughput, TimeResult } from './result.js';
import { Completed, type Mark } from './series.js';

const OPS = ['read', 'write', 'trim', 'flush'] as const;
/** A result has these only if there were any. Appends count as writes. */
const ZONE_OPS = ['open', 'close', 'finish', 'reset'] as const;

/** What one flow has completed. */
class Tally {
  requests = 0;
  bytesRead = 0;
  bytesWritten = 0;
  /** By op, each made when it is first needed. */
  readonly latencies: (Latencies | undefined)[] = OP_NAMES.map(() => undefined);
}

interface Reading extends Usage {
  nowNs: number;
  frontEndNs: number[];
}

/**
 * The times of the measured part. Throughput counts what completes within it. Latency is of the requests issued
 * within it, however late they complete, so that a long stall at the end is not lost.
 */
export class Stopwatch {
  /** Measured requests that have completed. */
  completed = 0;
  private waitedBehindGc = 0;
  /** One for each flow, and a last one for all that completes during a ramp. */
  private readonly tallies: Tally[];
  private readonly reads = new Completed();
  private readonly writes = new Completed();
  private readonly frontEnd: FrontEnd | undefined;
  private readonly start: Reading;
  private end: Reading | undefined = undefined;

  constructor(
    private readonly clock: Clock,
    controller: Controller | undefined,
    private readonly flows: readonly Flow[],
    private readonly onRequest: ((request: RequestRecord) => void) | undefined,
  ) {
    this.frontEnd = controller?.frontEnd;
    this.tallies = [...flows.map(() => new Tally()), new Tally()];
    this.start = this.read();
  }

  get elapsedNs(): number {
    return (this.end ?? this.clock).nowNs - this.start.nowNs;
  }

  readonly add = (ticket: Ticket, refused: boolean): void => {
    const { nowNs } = this.clock;
    const op = ticket.op === Op.append ? Op.write : ticket.op;
    const ramps = nowNs < this.flows[ticket.flow].countsFromNs;
    const tally = this.tallies[ramps ? this.flows.length : ticket.flow];
    const latencyNs = nowNs - ticket.arrivalNs;
    if (this.end === undefined && op < Op.flush && !refused) {
      const { page, offsetBytes, lengthBytes } = ticket;
      const bytes = page === NOT_ONE_PAGE ? sectorCount(offsetBytes, lengthBytes) * SECTOR_BYTES : lengthBytes;
      tally.requests++;
      if (op === Op.write) tally.bytesWritten += bytes;
      else if (op === Op.read) tally.bytesRead += bytes;
    }
    if (!ticket.measured) return;
    this.completed++;
    this.onRequest?.(this.recordOf(ticket, latencyNs));
    if (refused) return;
    if (op === Op.write) this.writes.add(latencyNs);
    else if (op === Op.read) this.reads.add(latencyNs);
    this.waitedBehindGc += +(ticket.waitedForGc === true);
    const latencies = tally.latencies[op];
    (latencies === undefined ? this.open(tally, op) : latencies).record(latencyNs, ticket);
  };

  stop(): void {
    this.end ??= this.read();
  }

  mark(): Pick<Mark, 'bytesMoved' | 'seconds' | 'read' | 'write'> {
    const bytesMoved = sum(this.tallies.map(({ bytesRead, bytesWritten }) => bytesRead + bytesWritten));
    return { bytesMoved, seconds: this.elapsedNs / 1e9, read: this.reads.mark(), write: this.writes.mark() };
  }

  result(): TimeResult {
    this.stop();
    const { start, elapsedNs, tallies } = this;
    const end = this.end as Reading;
    const grown = (key: keyof Usage | 'frontEndNs'): number[] => end[key].map((ns, index) => ns - start[key][index]);
    const shares = (key: keyof Usage | 'frontEndNs'): number[] => grown(key).map((ns) => ratio(ns, elapsedNs) ?? 0);
    const [firmware, readLink, writeLink] = shares('frontEndNs');
    return {
      ...figuresOf(tallies, elapsedNs),
      waitedBehindGc: this.waitedBehindGc,
      gcShareOfDieTime: ratio(sum(grown('gcNs')), sum(grown('dieNs'))),
      dieUtilisation: shares('dieNs'),
      busUtilisation: shares('busNs'),
      ...(this.frontEnd && { frontEndUtilisation: { firmware, readLink, writeLink } }),
    };
  }

  /** Each over its own time within the measured part, as fio reports its jobs. */
  flowResults(): FlowResult[] {
    const { start, end = this.clock } = this;
    return this.flows.map(({ settings, countsFromNs, endedNs }, index) => {
      const elapsedNs = Math.max(0, Math.min(end.nowNs, endedNs) - Math.max(start.nowNs, countsFromNs));
      return { name: settings.name, ...figuresOf([this.tallies[index]], elapsedNs) };
    });
  }

  private open(tally: Tally, op: number): Latencies {
    tally.latencies[op] = new Latencies();
    return tally.latencies[op];
  }

  private read(): Reading {
    const { clock } = this;
    return { nowNs: clock.nowNs, ...clock.usage(), frontEndNs: this.frontEnd?.workAt(clock.nowNs) ?? [] };
  }

  private recordOf(ticket: Ticket, latencyNs: number): RequestRecord {
    const { offsetBytes, lengthBytes, queueNs, firmwareNs, linkNs, bufferNs, gcNs, flashNs, waitedForGc } = ticket;
    const { status, landedBytes } = ticket;
    return {
      ...{ flow: this.flows[ticket.flow].settings.name, op: OP_NAMES[ticket.op], offsetBytes, lengthBytes },
      ...{ arrivalNs: ticket.arrivalNs - this.start.nowNs, latencyNs, queueNs, firmwareNs, linkNs, bufferNs, gcNs },
      ...{ otherNs: ticket.otherNs(latencyNs), flashNs, waitedBehindGc: waitedForGc },
      ...(!Number.isNaN(landedBytes) && { status, landedBytes }),
    };
  }
}

function figuresOf(tallies: readonly Tally[], elapsedNs: number): Omit<FlowResult, 'name'> {
  const elapsedSeconds = elapsedNs / 1e9;
  const rate = (of: (tally: Tally) => number): number | null => ratio(sum(tallies.map(of)), elapsedSeconds);
  const throughput: Throughput = {
    iops: rate(({ requests }) => requests),
    bytesPerSecond: rate(({ bytesRead, bytesWritten }) => bytesRead + bytesWritten),
    readBytesPerSecond: rate(({ bytesRead }) => bytesRead),
    writeBytesPerSecond: rate(({ bytesWritten }) => bytesWritten),
  };
  const of = (op: keyof typeof Op) => Latencies.merged(tallies.flatMap(({ latencies }) => latencies[Op[op]] ?? []));
  const [read, write, trim, flush] = OPS.map(of);
  const ofZones = Object.fromEntries(ZONE_OPS.map((op) => [op, of(op)]).filter(([, latency]) => latency));
  return { elapsedSeconds, throughput, latency: { read, write, trim, flush, ...ofZones } };
}
