import { nanosecondsOf } from '@flashlab/workload';
import type { Command } from '../../command/command.js';
import { FOREVER } from '../../controller/port.js';
import type { FlowRuleOptions } from '../../scenario/flow-rules.js';
import type { Rule, RuledFlow, RuleHost } from './rule.js';

/** fio's `latency_target`: the depth doubles until a window misses the target, and is then bisected. */
export class LatencyTarget implements Rule {
  private depth = 1;
  /** The deepest queue that has met the target, and the shallowest that has not. */
  private good = 0;
  private bad: number;
  private isFound = false;
  private sinceNs = Number.NaN;
  private requests = 0;
  private slow = 0;
  private readonly latencyNs: number;
  private readonly windowNs: number;

  constructor(
    private readonly flow: RuledFlow,
    private readonly options: NonNullable<FlowRuleOptions['latencyTarget']>,
  ) {
    this.bad = flow.queueDepth + 1;
    this.latencyNs = nanosecondsOf(options.latency);
    this.windowNs = nanosecondsOf(options.window);
  }

  dueNs(nowNs: number): number {
    const { flow } = this;
    if (Number.isNaN(this.sinceNs)) {
      this.sinceNs = flow.countsFromNs;
      // The search counts as its ramp.
      flow.countsFromNs = FOREVER;
    }
    // Each window starts on an empty queue, so that no request of the last one counts in it.
    if (this.sinceNs === FOREVER && flow.inFlight === 0) {
      this.sinceNs = nowNs;
      if (this.isFound) flow.countsFromNs = nowNs;
    }
    return this.sinceNs < FOREVER && flow.inFlight < this.depth ? nowNs : FOREVER;
  }

  completed({ arrivalNs }: Command, nowNs: number, host: RuleHost): void {
    if (nowNs < this.sinceNs) return;
    this.requests++;
    if (nowNs - arrivalNs > this.latencyNs) this.slow++;
    if (nowNs < this.sinceNs + this.windowNs) return;
    if (this.isFound) host.stop(this.flow);
    else this.tryNext();
  }

  outcome(): string {
    const who = `The flow "${this.flow.name}"`;
    const { latency } = this.options;
    if (!this.isFound)
      return `${who} ended before it had found the depth for ${latency}; give it more time or a shorter window.`;
    if (this.good === 0) return `${who} misses its target of ${latency} even at depth 1, which its figures are of.`;
    return `${who} keeps to ${latency} up to a depth of ${this.good}, which its figures are of.`;
  }

  private tryNext(): void {
    if (this.requests - this.slow >= this.options.share * this.requests) this.good = this.depth;
    else this.bad = this.depth;
    const { good, bad } = this;
    const { queueDepth } = this.flow;
    this.isFound = bad - good === 1;
    this.depth = bad > queueDepth ? Math.min(queueDepth, 2 * good) : Math.max(1, (good + bad) >> 1);
    this.requests = this.slow = 0;
    this.sinceNs = FOREVER;
  }
}
