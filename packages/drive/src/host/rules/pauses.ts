// Rules by which a flow lets its own queue run down.
import { nanosecondsOf, Op } from '@flashlab/workload';
import type { Command } from '../../command/command.js';
import { FOREVER } from '../../controller/port.js';
import type { FlowRuleOptions } from '../../scenario/flow-rules.js';
import type { Rule, RuledFlow } from './rule.js';

/** fio's `thinktime`. */
export class Think implements Rule {
  private readonly pauseNs: number;
  private readonly busyNs: number;
  private readonly requests: number;
  private readonly countsIssued: boolean;
  private count = 0;
  private countAtPause = 0;
  /** A pause can begin only after a request, as in fio. */
  private hasIssued = false;
  private isDraining = false;
  private resumesNs = Number.NaN;

  constructor(
    private readonly flow: RuledFlow,
    { time, requests, counts, after }: NonNullable<FlowRuleOptions['think']>,
  ) {
    this.pauseNs = nanosecondsOf(time);
    this.busyNs = after === undefined ? FOREVER : nanosecondsOf(after);
    this.requests = requests ?? (after === undefined ? 1 : FOREVER);
    this.countsIssued = counts === 'issued';
  }

  dueNs(nowNs: number): number {
    if (Number.isNaN(this.resumesNs)) this.resumesNs = nowNs;
    if (this.hasIssued && (this.count >= this.countAtPause + this.requests || nowNs >= this.resumesNs + this.busyNs)) {
      this.countAtPause = this.count;
      this.hasIssued = false;
      this.isDraining = true;
    }
    if (this.isDraining) {
      if (this.flow.inFlight > 0) return FOREVER;
      this.isDraining = false;
      this.resumesNs = nowNs + this.pauseNs;
    }
    return this.resumesNs;
  }

  issued(op: number): void {
    if (op === Op.flush || op > Op.append) return;
    this.hasIssued = true;
    if (this.countsIssued) this.count++;
  }

  completed({ op }: Command): void {
    if (!this.countsIssued && op !== Op.flush && op <= Op.append) this.count++;
  }
}

/** fio's `iodepth_low`. */
export class Refill implements Rule {
  private isDraining = false;

  constructor(
    private readonly flow: RuledFlow,
    private readonly low: number,
  ) {}

  dueNs(nowNs: number): number {
    this.isDraining &&= this.flow.inFlight > this.low;
    return this.isDraining ? FOREVER : nowNs;
  }

  issued(): void {
    this.isDraining = this.flow.inFlight >= this.flow.queueDepth;
  }
}
