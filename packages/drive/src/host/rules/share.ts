import { FOREVER } from '../../controller/port.js';
import type { Rule, RuledFlow, RuleHost } from './rule.js';

/** fio's `flow`: a flow that has issued more than its part waits for the others. Only those that are running count. */
export class ShareGroup {
  private requests = 0;
  private weight = 0;
  private readonly waiting = new Set<RuledFlow>();

  ruleFor(flow: RuledFlow, weight: number): Rule {
    let [requests, hasJoined] = [0, false];
    return {
      dueNs: (nowNs) => {
        if (!hasJoined) this.weight += weight;
        hasJoined = true;
        this.waiting.delete(flow);
        if (requests * this.weight <= weight * this.requests) return nowNs;
        this.waiting.add(flow);
        // With nothing in flight, no completion would show that its duration has run out.
        return flow.inFlight > 0 ? FOREVER : flow.closesNs;
      },
      issued: (_op, host) => {
        requests++;
        this.requests++;
        this.wake(host);
      },
      ended: (host) => {
        if (hasJoined) this.weight -= weight;
        this.requests -= requests;
        this.wake(host);
      },
    };
  }

  private wake(host: RuleHost): void {
    for (const flow of this.waiting) host.wake(flow);
    this.waiting.clear();
  }
}
