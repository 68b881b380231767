import type { Clock } from '@flashlab/nand';
import TinyQueue from 'tinyqueue';
import { BACKGROUND, type Command } from '../command/command.js';
import { type HostInterface, lost } from '../controller/host-interface.js';
import { FOREVER } from '../controller/port.js';
import type { Listener } from '../measure/meter.js';
import type { Player } from './counting-host.js';
import type { Flow } from './flow.js';

/** V8 does not take `this` for a constant in a call that is under way, so `playAWhile` returns often. */
const TURNS = 64;

const byAlarm = (a: Flow, b: Flow): number => a.alarmNs - b.alarmNs || a.number - b.number;

/** Flows with queues of fixed depth, in simulated time. Only one whose time has come, or that has room again, is looked at. */
export class FlowHost implements Player {
  private readonly clock: Clock;
  private flows: readonly Flow[] = [];
  private stage = 0;
  /** Those that wait for a time, and the first of those times. */
  private sleeping = new TinyQueue<Flow>([], byAlarm);
  private alarmNs = FOREVER;

  constructor(private readonly drive: HostInterface) {
    this.clock = drive.clock;
  }

  start(flows: readonly Flow[]): void {
    this.flows = flows;
    this.sleeping = new TinyQueue<Flow>([], byAlarm);
    this.alarmNs = FOREVER;
    this.openStage(0);
  }

  play(listener: Listener, untilNs: number): void {
    while (this.playAWhile(listener, untilNs));
    for (const { feed } of this.flows) feed.report(listener);
  }

  drain(listener: Listener): void {
    this.drive.drain((command) => this.complete(command, listener));
  }

  /** Returns whether there is more to do. */
  private readonly playAWhile = (listener: Listener, untilNs: number): boolean => {
    const { clock, drive } = this;
    for (let turn = 0; turn < TURNS; turn++) {
      if (this.alarmNs <= clock.nowNs && clock.nowNs < untilNs && !this.wakeFlows(listener)) return false;
      const isOver = clock.nowNs >= untilNs;
      if (drive.inFlight === 0 && (isOver || this.alarmNs === FOREVER)) {
        if (isOver || !this.openStage(this.stage + 1)) return false;
        continue;
      }
      // Two calls, since the lesser of the two would have to be boxed anew for every request.
      const command = this.alarmNs < untilNs ? drive.advance(this.alarmNs) : drive.advance(untilNs);
      if (command === undefined) {
        if (clock.nowNs >= untilNs) return false;
        if (this.alarmNs === FOREVER) lost();
        continue;
      }
      const flow = this.complete(command, listener);
      if (flow === undefined || flow.alarmNs !== FOREVER) continue;
      // Flows that are due at one instant issue in their order.
      if (this.alarmNs <= clock.nowNs || clock.nowNs >= untilNs) this.sleep(flow, clock.nowNs);
      else if (!this.issueDue(flow, listener)) return false;
    }
    return true;
  };

  private wakeFlows(listener: Listener): boolean {
    const { sleeping, clock } = this;
    while (this.alarmNs <= clock.nowNs) {
      const flow = sleeping.pop() as Flow;
      flow.alarmNs = FOREVER;
      this.alarmNs = sleeping.peek()?.alarmNs ?? FOREVER;
      if (!this.issueDue(flow, listener)) return false;
    }
    return true;
  }

  private sleep(flow: Flow, untilNs: number): void {
    flow.alarmNs = untilNs;
    this.sleeping.push(flow);
    if (untilNs < this.alarmNs) this.alarmNs = untilNs;
  }

  /** Returns false at a request that the listener does not want. */
  private issueDue(flow: Flow, listener: Listener): boolean {
    const { feed } = flow;
    while (flow.inFlight < flow.queueDepth) {
      const { nowNs } = this.clock;
      if (nowNs >= flow.closesNs || (feed.index === feed.end && !feed.open(listener))) {
        if (flow.inFlight === 0 && flow.endedNs === FOREVER) flow.endedNs = nowNs;
        break;
      }
      if (flow.isPaced && flow.mustWait(nowNs)) {
        this.sleep(flow, flow.wakeNs);
        break;
      }
      if (listener.isFull) {
        this.sleep(flow, nowNs);
        return false;
      }
      this.issue(flow);
      if (++feed.index === feed.end) feed.report(listener);
    }
    return true;
  }

  private readonly issue = (flow: Flow): void => {
    const { batch, index, wholePages } = flow.feed;
    const command = this.drive.newCommand();
    command.flow = flow.number;
    command.describe(batch, index, wholePages.pages[index]);
    if (flow.isPaced) this.pace(flow, command);
    flow.inFlight++;
    this.drive.submit(command);
  };

  private pace(flow: Flow, command: Command): void {
    flow.spend();
    if (!flow.arrivesByTime) return;
    command.arrivalNs = flow.dueNs;
    command.queueNs = this.clock.nowNs - flow.dueNs;
    command.queuedBehindGc = flow.delayedByGcNs > flow.dueNs;
  }

  /** Returns the flow that has room again. */
  private complete(command: Command, listener: Listener): Flow | undefined {
    const flow = command.flow === BACKGROUND ? undefined : this.flows[command.flow];
    if (flow !== undefined) {
      if (flow.arrivesByTime) {
        if (command.queuedBehindGc) command.waitedForGc = true;
        if (command.waitedForGc) flow.delayedByGcNs = this.clock.nowNs;
      }
      flow.inFlight--;
      listener.completed(command);
    }
    this.drive.pool.give(command);
    return flow;
  }

  private openStage(stage: number): boolean {
    const { nowNs } = this.clock;
    const next = this.flows.filter(({ settings }) => settings.stage === stage);
    for (const flow of next) {
      flow.open(nowNs);
      this.sleep(flow, nowNs);
    }
    if (next.length > 0) this.stage = stage;
    return next.length > 0;
  }
}
