import type { SectorDevice } from '@flashlab/ftl';
import { Op, SECTOR_BYTES } from '@flashlab/workload';
import { firstSector, NOT_ONE_PAGE, pageCount, sectorCount } from '../host/sectors.js';
import type { Ticket } from '../host/ticket.js';
import type { Jobs, Topic } from './jobs.js';
import { type BufferListener, type BufferShape, WriteBuffer } from './write-buffer.js';

export interface WriteQueueListener extends Pick<BufferListener, 'entering'> {
  /** A trim's turn has come. */
  trim(ticket: Ticket): void;
  finish(ticket: Ticket): void;
}

/** A flush waits for the destages numbered below `before`, and for the FTL's own flush. */
interface Flush {
  ticket: Ticket;
  before: number;
  left: number;
}

/**
 * The way into the write buffer. A write completes once all of it is in RAM, so a full buffer pushes back.
 * Trims and flushes keep their places among the writes that wait; reads pass them.
 */
export class WriteQueue {
  readonly buffer: WriteBuffer;
  private readonly waiting: Ticket[] = [];
  private first = 0;
  /** How far the first waiting write has come, and the pages that all still need. */
  private sectorsTaken = 0;
  private pagesWanted = 0;
  private flushes: Flush[] = [];
  private readonly flushed: Topic;
  /** Each wait for room is put down to GC in the share that the destage which ended it was held up by GC. */
  private gcWaitNs = Number.NaN;
  private lastRoomNs = Number.NaN;

  constructor(
    private readonly sectors: SectorDevice,
    private readonly jobs: Jobs,
    private readonly shape: BufferShape,
    private readonly listener: WriteQueueListener,
  ) {
    // They are declared as NaN so that V8 keeps them as floats from the start.
    this.gcWaitNs = this.lastRoomNs = 0;
    this.buffer = new WriteBuffer(sectors, jobs, shape, {
      entering: listener.entering,
      programmed: (destage) => this.programmed(destage),
    });
    this.flushed = jobs.topic((id) => {
      this.noteRoom();
      this.countDown(({ ticket }) => ticket.id === id);
    });
  }

  submit(ticket: Ticket): void {
    // Until it is done, this holds what had been put down to GC before it came.
    ticket.gcNs = this.gcWaitNs;
    const { waiting } = this;
    if (this.first === waiting.length) {
      if (this.flushes.length === 0) this.lastRoomNs = this.jobs.clock.nowNs;
      this.pagesWanted = this.pagesOf(ticket);
      if (this.serve(ticket)) return;
    } else this.pagesWanted += this.pagesOf(ticket);
    if (ticket.op === Op.write) this.buffer.counts.stalls++;
    waiting.push(ticket);
    this.buffer.makeRoom(this.pagesWanted);
  }

  /** Returns false if it must go on waiting. */
  private serve(ticket: Ticket): boolean {
    if (ticket.op === Op.write) {
      if (!(ticket.page === NOT_ONE_PAGE ? this.takeSectors(ticket) : this.takePage(ticket))) return false;
      this.finish(ticket);
    } else if (ticket.op === Op.flush) this.flush(ticket);
    else {
      ticket.bufferNs = this.jobs.clock.nowNs - ticket.sinceNs;
      ticket.sinceNs = this.jobs.clock.nowNs;
      this.listener.trim(ticket);
    }
    return true;
  }

  private takePage({ page, stream }: Ticket): boolean {
    const taken = this.buffer.writePage(page, stream);
    if (taken) this.pagesWanted--;
    return taken;
  }

  private takeSectors({ offsetBytes, lengthBytes, stream }: Ticket): boolean {
    const { sectorsPerPage } = this.shape;
    const start = firstSector(offsetBytes);
    const from = start + this.sectorsTaken;
    const end = start + sectorCount(offsetBytes, lengthBytes);
    const reached = this.buffer.write(from, end, stream);
    if (reached > from) this.pagesWanted -= Math.ceil(reached / sectorsPerPage) - Math.floor(from / sectorsPerPage);
    this.sectorsTaken = reached < end ? reached - start : 0;
    return reached === end;
  }

  private flush(ticket: Ticket): void {
    const { buffer, jobs } = this;
    if (this.shape.powerProtected) {
      this.finish(ticket);
      return;
    }
    buffer.makeRoom(Number.POSITIVE_INFINITY);
    jobs.clock.begin('destage');
    this.sectors.flush();
    jobs.end(this.flushed, ticket.id);
    this.flushes.push({ ticket, before: buffer.destages, left: buffer.underWay + 1 });
  }

  private programmed(destage: number): void {
    if (this.first === this.waiting.length && this.flushes.length === 0) return;
    this.noteRoom();
    if (this.flushes.length > 0) this.countDown(({ before }) => ((destage - before) | 0) < 0);
    this.serveWaiting();
  }

  private serveWaiting(): void {
    const { waiting } = this;
    while (this.first < waiting.length && this.serve(waiting[this.first])) {
      this.first++;
    }
    if (this.first < waiting.length) this.buffer.makeRoom(this.pagesWanted);
    if (this.first >= 1024 && 2 * this.first >= waiting.length) {
      waiting.splice(0, this.first);
      this.first = 0;
    }
  }

  private noteRoom(): void {
    const { nowNs, completion } = this.jobs.clock;
    if (nowNs === this.lastRoomNs) return;
    const share = completion.gcNs > 0 ? completion.gcNs / (nowNs - completion.startNs) : 0;
    this.gcWaitNs += Math.round((nowNs - this.lastRoomNs) * share);
    this.lastRoomNs = nowNs;
  }

  private countDown(concerns: (flush: Flush) => boolean): void {
    for (const flush of this.flushes) if (concerns(flush) && --flush.left === 0) this.finish(flush.ticket);
    this.flushes = this.flushes.filter(({ left }) => left > 0);
  }

  private finish(ticket: Ticket): void {
    const waitNs = this.jobs.clock.nowNs - ticket.sinceNs;
    ticket.gcNs = Math.min(waitNs, this.gcWaitNs - ticket.gcNs);
    ticket.bufferNs = waitNs - ticket.gcNs;
    ticket.waitedForGc = ticket.gcNs > 0;
    this.listener.finish(ticket);
  }

  private pagesOf({ op, page, offsetBytes, lengthBytes }: Ticket): number {
    if (page !== NOT_ONE_PAGE) return 1;
    return op === Op.write ? pageCount(offsetBytes, lengthBytes, this.shape.sectorsPerPage * SECTOR_BYTES) : 0;
  }
}
