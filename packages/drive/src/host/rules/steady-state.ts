import { nanosecondsOf, Op } from '@flashlab/workload';
import type { Command } from '../../command/command.js';
import { mean, sum } from '../../data.js';
import type { FlowRuleOptions } from '../../scenario/flow-rules.js';
import type { Rule, RuledFlow, RuleHost } from './rule.js';

/** By least squares, for each sample. */
function slopeOf(samples: readonly number[]): number {
  const middle = (samples.length - 1) / 2;
  return sum(samples.map((value, at) => (at - middle) * value)) / sum(samples.map((_, at) => (at - middle) ** 2));
}

/** fio's `steadystate`, for one flow or for the sum of a group. */
export class SteadyState implements Rule {
  readonly flows: RuledFlow[] = [];
  private readonly intervalNs: number;
  private readonly samples: number[] = [];
  /** When the present sample began. */
  private sinceNs = Number.NaN;
  private requests = 0;
  private bytes = 0;
  private latencyNs = 0;
  private settledNs: number | undefined;

  constructor(private readonly options: NonNullable<FlowRuleOptions['steadyState']>) {
    this.intervalNs = nanosecondsOf(options.interval);
  }

  completed({ op, lengthBytes, arrivalNs }: Command, nowNs: number, host: RuleHost): void {
    if (this.settledNs !== undefined || op === Op.flush || op > Op.append) return;
    if (Number.isNaN(this.sinceNs))
      this.sinceNs = Math.min(...this.flows.map(({ countsFromNs }) => countsFromNs)) + nanosecondsOf(this.options.ramp);
    for (; nowNs > this.sinceNs + this.intervalNs; this.sinceNs += this.intervalNs) {
      if (!this.settlesWith(this.endSample())) continue;
      this.settledNs = this.sinceNs + this.intervalNs - Math.min(...this.flows.map(({ opensNs }) => opensNs));
      for (const flow of this.flows) host.stop(flow);
      return;
    }
    if (nowNs <= this.sinceNs) return;
    this.requests++;
    this.bytes += lengthBytes;
    this.latencyNs += nowNs - arrivalNs;
  }

  outcome(): string {
    const [{ name }, ...others] = this.flows;
    const who = `The flow "${name}"${others.length > 0 ? ` and ${others.length} more` : ''}`;
    if (this.samples.length === 1 && this.settledNs !== undefined)
      return `${who} ended after one sample, which shows no steady state; make the window several intervals long.`;
    return this.settledNs === undefined
      ? `${who} ended without reaching the steady state.`
      : `${who} reached the steady state after ${this.settledNs / 1e9} s, and ended. The figures include the way there.`;
  }

  private endSample(): number {
    const seconds = this.intervalNs / 1e9;
    const values = {
      iops: this.requests / seconds,
      bytes: this.bytes / seconds,
      latency: this.latencyNs / this.requests / 1000,
    };
    this.requests = this.bytes = this.latencyNs = 0;
    return values[this.options.metric];
  }

  private settlesWith(sample: number): boolean {
    const { samples } = this;
    const { by, limit, window } = this.options;
    const wanted = Math.max(1, Math.floor(nanosecondsOf(window) / this.intervalNs));
    if (samples.push(sample) > wanted) samples.shift();
    if (samples.length < wanted) return false;
    const average = mean(samples);
    const found =
      by === 'slope'
        ? Math.abs(slopeOf(samples))
        : samples.reduce((most, each) => Math.max(most, Math.abs(each - average)), 0);
    return found < (typeof limit === 'number' ? limit : (average * Number.parseFloat(limit)) / 100);
  }
}
