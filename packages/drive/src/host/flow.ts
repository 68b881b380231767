import { Op } from '@flashlab/workload';
import { FOREVER } from '../controller/port.js';
import type { MeasuredFlow } from '../measure/stopwatch.js';
import type { Feed } from './feed.js';
import type { Rule } from './rules/rule.js';

export interface FlowSettings {
  name: string;
  queueDepth: number;
  /** Whether requests wait for their times. */
  replays: boolean;
  rate: { unit: 'bytes' | 'requests'; perSecond: number } | undefined;
  /** Flows of one stage run side by side, once every earlier stage has ended. */
  stage: number;
  latencyFromIssue: boolean;
  delayNs: number;
  /** From the run's start. */
  notBeforeNs: number;
  rampNs: number;
  durationNs: number;
}

/** A workload with a queue of its own, like a job of fio's. It knows when its next request is due. */
export class Flow implements MeasuredFlow {
  inFlight = 0;
  opensNs = FOREVER;
  dueNs = FOREVER;
  /** When its ramp is over. */
  countsFromNs = FOREVER;
  closesNs = FOREVER;
  /** When its last request completed, or its duration ran out. */
  endedNs = FOREVER;
  /** When a request of its own last completed after a wait for GC. */
  delayedByGcNs = Number.NEGATIVE_INFINITY;
  lagNs = 0;
  /** When the host will next look at it, or FOREVER if it waits for a completion. */
  alarmNs = FOREVER;
  readonly name: string;
  readonly target: FlowSettings['rate'];
  readonly queueDepth: number;
  /** Whether anything but the queue's depth holds its requests back. */
  isPaced: boolean;
  /** Undefined for the many flows that have none. */
  rules: Rule[] | undefined;
  /** The flows that must end before it opens, and those that wait for it so. */
  awaited: readonly Flow[] = [];
  readonly waiters: Flow[] = [];
  /** Whether latency starts at a request's own time. Under a rate it starts at the issue. */
  readonly arrivesByTime: boolean;
  /** From the workload's times to the clock's: the first request arrives at once. */
  private shiftNs = Number.NaN;
  /** The rate is kept on average since then, so a flow catches up after a stall, as fio does. */
  private pacedSinceNs = 0;
  private paced = 0;

  constructor(
    readonly number: number,
    readonly settings: FlowSettings,
    readonly feed: Feed,
  ) {
    const { queueDepth, replays, rate, delayNs, durationNs } = settings;
    this.name = settings.name;
    this.target = replays ? undefined : rate;
    this.queueDepth = queueDepth;
    this.isPaced = replays || rate !== undefined || delayNs > 0 || durationNs < FOREVER;
    this.arrivesByTime = replays && !settings.latencyFromIssue;
  }

  addRule(rule: Rule): void {
    this.rules = [...(this.rules ?? []), rule];
    this.isPaced = true;
  }

  open(nowNs: number, runStartNs: number): void {
    this.opensNs = Math.max(nowNs + this.settings.delayNs, runStartNs + this.settings.notBeforeNs);
    this.countsFromNs = this.opensNs + this.settings.rampNs;
    this.closesNs = this.countsFromNs + this.settings.durationNs;
    this.pacedSinceNs = this.opensNs;
  }

  /** What the warm-up fell behind its rate is not made up in the measured part. */
  forgiveBacklog(nowNs: number): void {
    if (this.settings.rate === undefined || this.paidNs(0) >= nowNs) return;
    const owedNs = nowNs - this.paidNs(this.feed.index < this.feed.batch.size ? this.cost() : 0);
    if (owedNs > 0) this.pacedSinceNs += owedNs;
  }

  get wakeNs(): number {
    return Math.min(this.dueNs, this.closesNs);
  }

  /** Sets `dueNs` for the feed's next request, and says whether that is still to come. */
  mustWait(nowNs: number): boolean {
    const { replays, rate } = this.settings;
    let dueNs = this.opensNs;
    if (replays) {
      const timeNs = this.feed.batch.timeNs[this.feed.index];
      if (Number.isNaN(this.shiftNs)) this.shiftNs = Math.max(nowNs, dueNs) - timeNs;
      dueNs = timeNs + this.shiftNs;
    }
    this.dueNs = rate === undefined ? dueNs : Math.max(dueNs, this.paidNs(this.cost()));
    return this.dueNs > nowNs;
  }

  /** The feed's next request is being issued. */
  spend(): void {
    if (this.settings.rate !== undefined) this.paced += this.cost();
  }

  /** A request goes once the rate has paid for it too, so the cap holds however short the run. */
  private paidNs(more: number): number {
    return this.pacedSinceNs + Math.ceil(((this.paced + more) * 1e9) / (this.settings.rate?.perSecond ?? FOREVER));
  }

  private cost(): number {
    const { batch, index } = this.feed;
    if (batch.op[index] === Op.flush || batch.op[index] > Op.append) return 0;
    return this.settings.rate?.unit === 'bytes' ? batch.lengthBytes[index] : 1;
  }
}
