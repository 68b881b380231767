import type { SectorDevice } from '@flashlab/ftl';
import type { Clock, Payload } from '@flashlab/nand';
import { Prefetcher } from '@flashlab/prefetch';
import { bytesOf, Op, SECTOR_BYTES } from '@flashlab/workload';
import type { Machine } from '../drive/machine.js';
import type { Port } from '../host/queue-host.js';
import { firstSector, sectorCount } from '../host/sectors.js';
import type { Ticket, Tickets } from '../host/ticket.js';
import { frontEndOf } from '../scenario/times.js';
import { ZoneQueue } from '../zones/queue.js';
import { FlashStore } from './flash-store.js';
import { FrontEnd } from './front-end.js';
import { Jobs, type Topic } from './jobs.js';
import type { WriteBuffer } from './write-buffer.js';
import { WriteQueue } from './write-queue.js';

/** All that stands between the host and the FTL: front end, then read buffer, then write buffer. Each is optional. */
export class Controller implements Port {
  readonly frontEnd: FrontEnd | undefined;
  readonly prefetcher: Prefetcher<Payload | undefined> | undefined;
  readonly writeBuffer: WriteBuffer | undefined;
  /** A zoned drive has this in place of the write queue and its buffer. */
  readonly zones: ZoneQueue | undefined;
  private readonly writeQueue: WriteQueue | undefined;
  private readonly store: FlashStore | undefined;
  private readonly jobs: Jobs;
  /** Where reads go that the read buffer cannot serve. */
  private readonly source: Pick<SectorDevice, 'read'>;
  private readonly decoded: Topic;
  private readonly leftFlash: Topic;
  private readonly sent: Topic;
  private readonly unheard: Topic;
  private readonly finished: Ticket[] = [];
  private finishedCount = 0;
  private reported = 0;

  constructor(
    private readonly machine: Machine,
    private readonly clock: Clock,
    { byId }: Tickets,
  ) {
    const { plan, sectors } = machine;
    const { prefetch } = plan.scenario;
    const jobs = new Jobs(clock);
    const frontEnd = frontEndOf(plan.scenario);
    this.jobs = jobs;
    this.frontEnd = frontEnd && new FrontEnd(frontEnd);
    this.decoded = jobs.topic((id) => this.execute(byId[id]));
    this.leftFlash = jobs.topic((id) => this.leaveFlash(byId[id]));
    this.sent = jobs.topic((id) => this.report(byId[id]));
    const listener = {
      entering: (sector: number, count: number) => this.dataFor(sector, count),
      leaving: (sector: number, count: number) => this.forget(sector, count),
      trim: (ticket: Ticket) => this.trim(ticket),
      finish: (ticket: Ticket) => this.report(ticket),
    };
    this.zones = machine.namespace && new ZoneQueue(machine, machine.namespace, jobs, listener);
    const watched = Boolean(prefetch ?? machine.verifier);
    this.writeQueue =
      machine.buffer && !this.zones
        ? new WriteQueue(sectors, jobs, machine.buffer, {
            ...listener,
            entering: watched ? listener.entering : undefined,
          })
        : undefined;
    this.writeBuffer = this.writeQueue?.buffer;
    this.source = this.zones?.buffer ?? this.writeBuffer ?? sectors;
    if (prefetch) {
      const { buffer, trigger, size, ...rest } = prefetch;
      const sizes = { bufferBytes: bytesOf(buffer), triggerBytes: bytesOf(trigger), sizeBytes: bytesOf(size) };
      this.store = new FlashStore(machine, this.source, jobs);
      this.prefetcher = new Prefetcher(this.store, { ...rest, ...sizes, policy: plan.parts.prefetchPolicy });
    }
    this.unheard = jobs.topic(() => {});
    machine.faults?.watch({
      isClean: () => this.writeBuffer?.isClean !== false,
      lose: () => {
        clock.abandonGathering();
        this.writeBuffer?.lose();
        this.prefetcher?.invalidate(0, sectors.sectors * SECTOR_BYTES);
      },
      restore: () => this.writeBuffer?.restore(),
    });
  }

  submit(ticket: Ticket): void {
    this.zones?.expect(ticket);
    if (this.frontEnd === undefined) this.execute(ticket);
    else this.jobs.at(this.frontEnd.enter(ticket, this.clock.nowNs), this.decoded, ticket.id);
  }

  background(work: () => void, ticket: Ticket): void {
    ticket.op = Op.flush;
    this.clock.begin();
    work();
    this.jobs.end(this.leftFlash, ticket.id);
  }

  advance(untilNs: number): Ticket | undefined {
    const { store } = this;
    while (this.finishedCount === 0) {
      this.prefetcher?.idle();
      if (store?.fault || this.finishedCount > 0 || !this.jobs.step(untilNs)) break;
    }
    if (store?.fault) throw store.fault.error;
    if (this.finishedCount === 0) return undefined;
    const ticket = this.finished[this.reported++];
    if (this.reported === this.finishedCount) this.reported = this.finishedCount = 0;
    return ticket;
  }

  /** With no request in the drive: hands the FTL every dirty page. */
  destageAll(): void {
    this.writeBuffer?.makeRoom(Number.POSITIVE_INFINITY);
  }

  /** With no request in the drive: waits for the buffer's programs, but for those that are not yet full. */
  awaitDestages(): void {
    while (
      (this.writeBuffer?.underWay || this.zones?.agenda.isEmpty === false) &&
      this.jobs.step(Number.POSITIVE_INFINITY)
    );
  }

  private execute(ticket: Ticket): void {
    if (this.machine.faults?.nextRequest(ticket.op === Op.flush)) {
      this.clock.begin('mapping');
      this.machine.faults.recover();
      this.jobs.end(this.unheard, 0);
    }
    ticket.sinceNs = this.clock.nowNs;
    if (ticket.op === Op.read) this.read(ticket);
    else if (this.writeQueue !== undefined) this.writeQueue.submit(ticket);
    else if (this.zones !== undefined) this.zones.submit(ticket);
    else if (ticket.op === Op.trim) this.trim(ticket);
    else this.writeThrough(ticket);
  }

  private writeThrough({ op, offsetBytes, lengthBytes, stream, id }: Ticket): void {
    const { sectors } = this.machine;
    const sector = firstSector(offsetBytes);
    const count = sectorCount(offsetBytes, lengthBytes);
    this.clock.begin();
    if (op === Op.flush) sectors.flush();
    else sectors.write(sector, count, this.dataFor(sector, count), stream);
    this.jobs.end(this.leftFlash, id);
  }

  /** From this moment, reads must see the write. */
  private dataFor(sector: number, count: number): Payload | undefined {
    this.prefetcher?.invalidate(sector * SECTOR_BYTES, count * SECTOR_BYTES);
    return this.machine.verifier?.oracle.write(sector, count);
  }

  /** From this moment, reads must see zeros. */
  private forget(sector: number, count: number): void {
    this.prefetcher?.invalidate(sector * SECTOR_BYTES, count * SECTOR_BYTES);
    this.writeBuffer?.forget(sector, count);
    this.machine.verifier?.oracle.trim(sector, count);
  }

  private trim({ offsetBytes, lengthBytes, id }: Ticket): void {
    const sector = firstSector(offsetBytes);
    const count = sectorCount(offsetBytes, lengthBytes);
    this.forget(sector, count);
    this.clock.begin();
    this.machine.sectors.trim(sector, count);
    // It rewrites a page that it covers only in part, and no write may ever come to fill that program.
    this.clock.leaveGathering();
    this.jobs.end(this.leftFlash, id);
  }

  private read(ticket: Ticket): void {
    const sector = firstSector(ticket.offsetBytes);
    const count = sectorCount(ticket.offsetBytes, ticket.lengthBytes);
    const check = this.machine.verifier?.expect(sector, count);
    if (this.prefetcher !== undefined) {
      this.readAhead(ticket, sector, count, check);
      return;
    }
    this.clock.begin();
    const data = this.source.read(sector, count);
    check?.(data);
    this.jobs.end(this.leftFlash, ticket.id);
  }

  private readAhead(ticket: Ticket, sector: number, count: number, check?: (found: Payload) => void): void {
    this.prefetcher?.submit(sector * SECTOR_BYTES, count * SECTOR_BYTES, (units) => {
      const skipped = sector % (this.machine.plan.pageBytes / SECTOR_BYTES);
      if (!this.store?.fault) check?.(Uint32Array.from(units.flatMap((unit) => [...(unit ?? [])])).subarray(skipped));
      // A read that RAM serves at once has waited behind nothing.
      if (this.clock.nowNs > ticket.sinceNs) this.leaveFlash(ticket);
      else this.send(ticket);
    });
  }

  private leaveFlash(ticket: Ticket): void {
    ticket.leaveFlash(this.clock.completion, this.clock.nowNs);
    this.send(ticket);
  }

  private send(ticket: Ticket): void {
    const { nowNs } = this.clock;
    const sentNs = this.frontEnd?.leave(ticket, nowNs) ?? nowNs;
    if (sentNs > nowNs) this.jobs.at(sentNs, this.sent, ticket.id);
    else this.report(ticket);
  }

  private report(ticket: Ticket): void {
    this.finished[this.finishedCount++] = ticket;
  }
}
