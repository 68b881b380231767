import { nanosecondsOf } from '@flashlab/workload';
import { KeyError } from '../../errors.js';
import { FLOW_RULES, type FlowRuleOptions } from '../../scenario/flow-rules.js';
import type { Flow } from '../flow.js';
import { LatencyTarget } from './latency-target.js';
import { Refill, Think } from './pauses.js';
import { ShareGroup } from './share.js';
import { SteadyState } from './steady-state.js';

/** Each name stands for the flow that has it, and for the copies `name.0`, `name.1` and so on. */
function byName(flows: readonly Flow[]): Map<string, Flow[]> {
  const named = new Map<string, Flow[]>();
  for (const flow of flows) {
    for (const name of new Set([flow.name, flow.name.replace(/\.\d+$/, '')])) {
      if (!named.has(name)) named.set(name, []);
      named.get(name)?.push(flow);
    }
  }
  return named;
}

/** Gives each flow the rules that its options ask for, and ties it to the flows that they name. */
export function attachRules(flows: readonly Flow[], options: readonly FlowRuleOptions[], timed: boolean): void {
  const named = byName(flows);
  const shares = new Map<string, ShareGroup>();
  const steadyStates = new Map<string | Flow, SteadyState>();
  for (const [index, flow] of flows.entries()) {
    const own = options[index];
    const refuse = (key: string, cause: string): never => {
      throw new KeyError(['flows', index, key], cause);
    };
    const flowsOf = (key: 'waitFor' | 'stops'): Flow[] =>
      (own[key] ?? []).flatMap((name) => named.get(name) ?? refuse(key, `no flow is named "${name}"`));
    const given = FLOW_RULES.find((key) => own[key] !== undefined);
    if (!given) continue;
    if (!timed) refuse(given, 'needs simulated time, so it cannot go with `timed: false`');
    flow.awaited = flowsOf('waitFor');
    if (flow.awaited.some(({ number }) => number >= index)) refuse('waitFor', 'a flow can wait only for earlier ones');
    for (const other of flow.awaited) other.waiters.push(flow);
    const stopped = flowsOf('stops');
    const { refillAt, think, share, steadyState, latencyTarget } = own;
    if (stopped.length > 0) {
      flow.addRule({
        ended(host) {
          for (const other of stopped) host.stop(other);
        },
      });
    }
    if (refillAt !== undefined) {
      if (refillAt >= flow.queueDepth) refuse('refillAt', `must be below the queue depth, ${flow.queueDepth}`);
      flow.addRule(new Refill(flow, refillAt));
    }
    if (think) flow.addRule(new Think(flow, think));
    if (latencyTarget && steadyState) refuse('latencyTarget', 'give it or `steadyState`, not both');
    if (latencyTarget) flow.addRule(new LatencyTarget(flow, latencyTarget));
    if (share) {
      const { weight, group = '' } = share;
      if (!shares.has(group)) shares.set(group, new ShareGroup());
      flow.addRule((shares.get(group) as ShareGroup).ruleFor(flow, weight));
    }
    if (steadyState) {
      if (nanosecondsOf(steadyState.window) < nanosecondsOf(steadyState.interval))
        refuse('steadyState', `its window is shorter than the interval of one sample, ${steadyState.interval}`);
      const rule = steadyStates.get(steadyState.group ?? flow) ?? new SteadyState(steadyState);
      steadyStates.set(steadyState.group ?? flow, rule);
      rule.flows.push(flow);
      flow.addRule(rule);
    }
  }
}
