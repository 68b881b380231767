import type { Clock } from '@flashlab/nand';
import type { Listener } from './feed.js';
import { type Flow, FOREVER } from './flow.js';
import type { Host } from './host.js';
import type { Ticket, Tickets } from './ticket.js';

/** The drive as the host's queues see it. */
export interface Port {
  submit(ticket: Ticket): void;
  /** Runs flash work that is no request, and reports it with the ticket. */
  background(work: () => void, ticket: Ticket): void;
  /** The next to finish no later than `untilNs`. With none, time moves to `untilNs`, if that is finite. */
  advance(untilNs: number): Ticket | undefined;
}

export interface IdleWork {
  afterNs: number;
  /** Does one step, and says whether there was any. */
  step(): boolean;
}

/** V8 does not take `this` for a constant in a call that is under way, so `playAWhile` returns often. */
const TURNS = 64;

/** Flows with queues of fixed depth, in simulated time. */
export class QueueHost implements Host {
  private flows: readonly Flow[] = [];
  /** Those of the present stage. */
  private running: Flow[] = [];
  private inFlight = 0;
  private measuring = false;
  private background: Ticket | undefined = undefined;
  private idleFromNs = FOREVER;

  constructor(
    private readonly port: Port,
    private readonly clock: Clock,
    private readonly tickets: Tickets,
    private readonly idleWork: IdleWork | undefined,
  ) {}

  start(flows: readonly Flow[]): void {
    this.flows = flows;
    this.measuring = false;
    this.idleFromNs = FOREVER;
    this.openStage(0);
  }

  play(listener: Listener, untilNs: number): void {
    while (this.playAWhile(listener, untilNs));
    for (const { feed } of this.flows) feed.report(listener);
  }

  beginMeasuring(): void {
    this.measuring = true;
  }

  drain(listener: Listener): void {
    while (this.inFlight > 0 || this.background) this.complete(this.port.advance(FOREVER) ?? lost(), listener);
  }

  perform(work: () => void): void {
    this.startBackground(work);
    this.tickets.give(this.port.advance(FOREVER) ?? lost());
    this.background = undefined;
  }

  /** Returns whether there is more to do. */
  private readonly playAWhile = (listener: Listener, untilNs: number): boolean => {
    const { clock, port } = this;
    for (let turn = 0; turn < TURNS; turn++) {
      let wakeNs = FOREVER;
      if (clock.nowNs < untilNs) {
        const { running } = this;
        for (let at = 0; at < running.length; at++) {
          const flow = running[at];
          if (this.issueDue(flow, listener) && flow.wakeNs < wakeNs) wakeNs = flow.wakeNs;
        }
      }
      if (this.inFlight === 0) {
        if (wakeNs < FOREVER) wakeNs = this.useIdleTime(wakeNs);
        else if (!listener.isFull && clock.nowNs < untilNs && this.openStage(this.running[0].settings.stage + 1))
          continue;
        else if (this.background === undefined) return false;
      }
      // Two calls, since the lesser of the two would have to be boxed anew for every request.
      const ticket = wakeNs < untilNs ? port.advance(wakeNs) : port.advance(untilNs);
      if (ticket !== undefined) this.complete(ticket, listener);
      else if (clock.nowNs >= untilNs) return false;
      else if (wakeNs === FOREVER && untilNs === FOREVER) lost();
    }
    return true;
  };

  /** Returns whether the flow waits for the time alone: its `wakeNs`. */
  private issueDue(flow: Flow, listener: Listener): boolean {
    const { feed } = flow;
    while (flow.inFlight < flow.queueDepth && !listener.isFull) {
      const { nowNs } = this.clock;
      if (nowNs >= flow.closesNs || (feed.index === feed.end && !feed.open(listener))) {
        if (flow.inFlight === 0 && flow.endedNs === FOREVER) flow.endedNs = nowNs;
        return false;
      }
      if (flow.isPaced && flow.mustWait(nowNs)) return true;
      this.issue(flow);
      if (++feed.index === feed.end) feed.report(listener);
    }
    return false;
  }

  private readonly issue = (flow: Flow): void => {
    const { batch, index, wholePages } = flow.feed;
    const { nowNs } = this.clock;
    const ticket = this.tickets.take(nowNs);
    ticket.flow = flow.number;
    ticket.op = batch.op[index];
    ticket.offsetBytes = batch.offsetBytes[index];
    ticket.lengthBytes = batch.lengthBytes[index];
    ticket.stream = batch.stream[index];
    ticket.page = wholePages.pages[index];
    ticket.measured = this.measuring;
    if (flow.isPaced) this.pace(flow, ticket);
    flow.inFlight++;
    this.inFlight++;
    this.port.submit(ticket);
  };

  private pace(flow: Flow, ticket: Ticket): void {
    flow.spend();
    if (!flow.arrivesByTime) return;
    ticket.arrivalNs = flow.dueNs;
    ticket.queueNs = this.clock.nowNs - flow.dueNs;
    ticket.queuedBehindGc = flow.delayedByGcNs > flow.dueNs;
  }

  private complete(ticket: Ticket, listener: Listener): void {
    if (ticket === this.background) this.background = undefined;
    else {
      const { nowNs } = this.clock;
      const flow = this.flows[ticket.flow];
      if (flow.arrivesByTime) {
        if (ticket.queuedBehindGc) ticket.waitedForGc = true;
        if (ticket.waitedForGc) flow.delayedByGcNs = nowNs;
      }
      flow.inFlight--;
      if (--this.inFlight === 0 && this.idleWork) this.idleFromNs = nowNs + this.idleWork.afterNs;
      listener.completed(ticket);
    }
    this.tickets.give(ticket);
  }

  private openStage(stage: number): boolean {
    const next = this.flows.filter(({ settings }) => settings.stage === stage);
    for (const flow of next) flow.open(this.clock.nowNs);
    if (next.length > 0) this.running = next;
    return next.length > 0;
  }

  /** The drive cannot know when the next request comes, so a collection that has begun may delay it. */
  private useIdleTime(wakeNs: number): number {
    if (this.background !== undefined) return wakeNs;
    if (this.clock.nowNs < this.idleFromNs) return Math.min(wakeNs, this.idleFromNs);
    this.startBackground(() => {
      if (!this.idleWork?.step()) this.idleFromNs = FOREVER;
    });
    return wakeNs;
  }

  private startBackground(work: () => void): void {
    this.background = this.tickets.take(this.clock.nowNs);
    this.port.background(work, this.background);
  }
}

function lost(): never {
  throw new Error('a request was issued and never completed, which is a bug in flashlab');
}
