import { nanosecondsOf, Op, rateOf, type Workload } from '@flashlab/workload';
import type { Backend } from '../backend/backend.js';
import { OP_NAMES, WholePages } from '../command/sectors.js';
import type { Controller } from '../controller/controller.js';
import { FOREVER } from '../controller/port.js';
import { InputError, KeyError } from '../errors.js';
import type { ResolvedFlow, ResolvedScenario } from '../plan/resolved.js';
import { Feed } from './feed.js';
import { Flow, type FlowSettings } from './flow.js';
import { Foresight } from './foresight.js';
import { attachRules } from './rules/attach.js';

/** Without `flows`, or with requests of the caller's own, there is one, and the `host` key describes it. */
function settingsOf({ flows, host, timed, workload }: ResolvedScenario, ownRequests: boolean): FlowSettings[] {
  const all: ResolvedFlow[] = flows && !ownRequests ? flows : [{ ...host, name: 'workload', workload }];
  let stage = 0;
  return all.map(
    ({ name, queueDepth, arrivals, rate, afterPrevious, delay = 0, notBefore = 0, ramp = 0, duration }, index) => ({
      name,
      queueDepth: timed ? queueDepth : 1,
      replays: timed && arrivals === 'timestamps',
      rate: rate === undefined ? undefined : rateOf(rate),
      stage: afterPrevious && index > 0 ? ++stage : stage,
      latencyFromIssue: rate !== undefined || all[index].latencyFromIssue === true,
      delayNs: nanosecondsOf(delay),
      notBeforeNs: nanosecondsOf(notBefore),
      rampNs: nanosecondsOf(ramp),
      durationNs: duration === undefined ? FOREVER : nanosecondsOf(duration),
    }),
  );
}

function refuseZoneOps({ batch, wholePages }: Feed): void {
  for (let index = 0; wholePages.others > 0 && index < batch.size; index++) {
    if (batch.op[index] <= Op.flush) continue;
    throw new InputError(
      `the workload has a zone ${OP_NAMES[batch.op[index]]}, which only a zoned drive takes; use \`ftl: zoned\` with the workload's \`zoneSize\``,
    );
  }
}

/** The flows of one run. Call `close` when it is over. */
export class Flows {
  readonly all: Flow[];
  private readonly foresight: Foresight | undefined;

  /**
   * @param own requests of the caller's, in place of the scenario's
   * @param onBatch told before each batch is issued
   */
  constructor(
    private readonly backend: Backend,
    controller: Controller | undefined,
    own: Workload | undefined,
    onBatch: (flow: Flow) => void,
  ) {
    const { scenario, pageBytes } = backend.plan;
    const workloads = own ? [own] : backend.plan.workloads;
    const settings = settingsOf(scenario, own !== undefined);
    const timeless = settings.findIndex(({ replays }, index) => replays && !workloads[index].hasTimes);
    if (timeless >= 0) {
      throw new KeyError(
        scenario.flows && !own ? ['flows', timeless, 'arrivals'] : ['host', 'arrivals'],
        'the workload has no times to replay; give it `arrivals`, or use `closed`',
      );
    }
    const { prefetcher } = controller ?? {};
    if (prefetcher?.foresees && workloads.length > 1) {
      throw new KeyError(
        ['prefetch', 'policy'],
        "cannot see the coming reads of several flows, whose order is the clock's",
      );
    }
    this.foresight = prefetcher?.foresees
      ? new Foresight(workloads[0], prefetcher, scenario.prefetch?.lookaheadReads ?? 0)
      : undefined;
    this.all = workloads.map((workload, index) => {
      const batches = workload.batches((sentence) => backend.warnings.add(sentence));
      const beforeBatch = (feed: Feed): void => {
        if (!backend.plan.zones) refuseZoneOps(feed);
        this.foresight?.cover(feed.batch);
        onBatch(this.all[index]);
      };
      return new Flow(index, settings[index], new Feed(batches, new WholePages(pageBytes), beforeBatch, backend));
    });
    if (scenario.flows && !own) attachRules(this.all, scenario.flows, scenario.timed);
  }

  close(): void {
    this.foresight?.close();
    for (const { feed } of this.all) feed.close();
    for (const rule of new Set(this.all.flatMap(({ rules = [] }) => rules))) {
      const outcome = rule.outcome?.();
      if (outcome) this.backend.warnings.add(outcome);
    }
  }
}
