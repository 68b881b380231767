// `gen` for a scenario with flows. Where their order or number depends on time, they are run on the drive.
import type { RequestRecord } from '@flashlab/drive';
import { draftRun, FLOW_RULES, type ParsedScenario } from '@flashlab/drive/internal';
import { bytesOf, durationSchema, mix, phases, type Request, Workload } from '@flashlab/workload';
import { type Data, without } from '../data.js';
import { InputError } from '../errors.js';
import { simulate, underNode } from './simulate.js';

const MOST_REQUESTS = 5e6;
const INSTANT = { command: 0, read: 0, program: 0, erase: 0, transfer: 0 };

type Flows = NonNullable<ParsedScenario['flows']>;
type Length = { requests?: unknown; volume?: unknown };

interface Issued {
  parsed: ParsedScenario;
  workloads: [Workload];
  warnings: string[];
}

/** Side by side, they take turns in proportion to their depths. */
function interleaved(flows: Flows, workloads: readonly Workload[], depth: number): Workload {
  const starts = [...flows.keys()].filter((at) => at === 0 || flows[at].afterPrevious);
  const stages = starts.map((start, stage) => {
    const weights = flows.slice(start, starts[stage + 1]).map(({ queueDepth = depth }) => queueDepth);
    const parts = workloads.slice(start, starts[stage + 1]);
    return parts.length === 1 ? parts[0] : mix(parts, { interleave: 'round-robin', weights });
  });
  return stages.length === 1 ? stages[0] : phases(stages);
}

class Enough extends Error {}

/** A trace has the ramps too, as fio's own log does. */
async function simulated(scenario: Data, most: number): Promise<Workload> {
  const requests: Request[] = [];
  const onRequest = ({ op, offsetBytes, lengthBytes, stream, arrivalNs, queueNs }: RequestRecord): void => {
    if (requests.push({ op, offsetBytes, lengthBytes, stream, timeNs: arrivalNs + queueNs }) >= most)
      throw new Enough();
    if (requests.length > MOST_REQUESTS)
      throw new InputError('the jobs issue over five million requests; give --requests, or use `run --log`');
  };
  await simulate(scenario, { onRequest }).catch((error) =>
    error instanceof Enough ? undefined : Promise.reject(error),
  );
  return Workload.from(requests.sort((one, other) => (one.timeNs ?? 0) - (other.timeNs ?? 0)));
}

function withRampsKept(scenario: Data, { warmup, duration, flows = [] }: ParsedScenario): Data {
  if (warmup === 0 || !durationSchema.safeParse(warmup).success) return scenario;
  const ramped = flows.map((flow) => ({ ...flow, ramp: flow.ramp ?? warmup, duration: flow.duration ?? duration }));
  return { ...without(scenario, 'warmup', 'duration'), flows: ramped };
}

function cut(whole: Workload, mostRequests: number, mostBytes: number): Workload {
  if (Math.min(mostRequests, mostBytes) === Number.POSITIVE_INFINITY) return whole;
  return Workload.from(
    function* () {
      let [requests, bytes] = [0, 0];
      for (const request of whole) {
        yield request;
        bytes += request.lengthBytes;
        if (++requests >= mostRequests || bytes >= mostBytes) return;
      }
    },
    { hasTimes: whole.hasTimes },
  );
}

/** All the flows' requests as one workload, in the order of their issue. */
export async function issuedBy(scenario: Data, { requests, volume }: Length): Promise<Issued> {
  const { parsed, workloads, warnings, capacityBytes, zones } = await draftRun(scenario, underNode());
  const { flows = [], duration, host, device } = parsed;
  if (requests !== undefined && !(Number.isSafeInteger(requests) && Number(requests) > 0))
    throw new InputError(`--requests ${requests}: expected a whole number above 0`);
  const mostRequests = Number(requests ?? Number.POSITIVE_INFINITY);
  const mostBytes = volume === undefined ? Number.POSITIVE_INFINITY : bytesOf(volume as string, capacityBytes);
  const isPaced = (flow: Flows[number]): boolean => flow.rate !== undefined || flow.arrivals === 'timestamps';
  const isTimed = (flow: Flows[number]): boolean => (flow.duration ?? duration ?? flow.delay) !== undefined;
  const isCut = flows.length === 1 && (requests ?? volume) !== undefined;
  // On zones, what a later flow does depends on what the earlier ones left.
  const needsDrive = flows.some(
    (flow) => FLOW_RULES.some((key) => flow[key] !== undefined) || (zones && flow.afterPrevious),
  );
  if (!needsDrive && !flows.some(isPaced) && (isCut || !flows.some(isTimed)))
    return {
      parsed,
      workloads: [cut(interleaved(flows, workloads, host.queueDepth), mostRequests, mostBytes)],
      warnings,
    };
  // Where every flow sets its own pace and no drive was chosen, none holds them up.
  const isFree = flows.every(isPaced) && Object.keys(without(device, 'logicalSize')).length === 0;
  const drive = isFree ? { device: { ...device, timing: INSTANT }, precondition: 'none' } : {};
  const whole = await simulated({ ...withRampsKept(scenario, parsed), ...drive }, mostRequests);
  if (!isFree)
    warnings.push('The times and the number of requests are those on the simulated drive, which --device chooses.');
  return { parsed, workloads: [cut(whole, mostRequests, mostBytes)], warnings };
}
