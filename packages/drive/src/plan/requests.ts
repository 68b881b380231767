import {
  equalRanges,
  mapFiles,
  mapTraces,
  planWorkload,
  type TraceFiles,
  type Workload,
  type WorkloadPlan,
  type WorkloadSpec,
  type Zones,
} from '@flashlab/workload';
import { isBadInput, KeyError, messageOf } from '../errors.js';
import { filesIn, workloadsOf } from '../scenario/files.js';
import { loaderFor, type ModuleSettings } from '../scenario/parts.js';
import type { ParsedScenario } from '../scenario/schema.js';
import type { DevicePlan } from './device.js';

export interface RequestSettings extends ModuleSettings {
  /** Traces and profiles in memory, by the paths that the scenario gives them. */
  files?: TraceFiles;
}

export interface Requests {
  /** One for each flow, and the keys that would give it again on a drive of this capacity. */
  workloads: Workload[];
  specs: WorkloadSpec[];
  capacityBytes: number;
  sizedToWorkload: boolean;
  /** Whether one is a fio iolog, which leaves zone resets out. */
  impliesResets: boolean;
  warnings: string[];
}

/** What workloads need to know of a drive. */
type Addresses = Pick<DevicePlan, 'pageBytes' | 'shape' | 'regionBytes' | 'capacityBytes' | 'defaultCapacityBytes'> & {
  zones?: Zones;
};

/** Each flow makes its requests a batch ahead, so many flows take small batches. */
const [FEW_FLOWS, SMALL_BATCH] = [32, 128];

/** A scenario's duration ends only the flows of the last stage. */
function isEndless({ flows = [], duration }: ParsedScenario, index: number): boolean {
  const inLastStage = !flows.slice(index + 1).some(({ afterPrevious }) => afterPrevious);
  return flows[index]?.duration !== undefined || (duration !== undefined && inLastStage);
}

/** The numbers of the flows that run side by side. */
function stagesOf({ flows = [] }: ParsedScenario): number[][] {
  const stages: number[][] = [];
  for (const [index, { afterPrevious }] of flows.entries()) {
    if (afterPrevious || index === 0) stages.push([]);
    stages[stages.length - 1].push(index);
  }
  return stages;
}

/** Builds the workload of each flow. Traces are walked here, to find what they touch. */
export async function planRequests(
  scenario: ParsedScenario,
  device: Addresses,
  settings: RequestSettings,
): Promise<Requests> {
  const { locate = (path) => path, files } = settings;
  const load = loaderFor(settings);
  const given = workloadsOf(scenario);
  const modules = new Map<string, unknown>();
  for (const { path, role } of given.flatMap(filesIn)) if (role === 'module') modules.set(path, await load(path));
  /** By flow, how many file systems share its zones. */
  const fileSystems: number[] = [];
  const plan = (spec: WorkloadSpec, index: number, capacityBytes: number | undefined): WorkloadPlan => {
    const located = mapFiles(spec, (path, role) => (role === 'module' || files?.[path] ? path : locate(path)));
    try {
      return planWorkload(located, {
        seed: index === 0 ? scenario.seed : `${scenario.seed}/flow ${index}`,
        pageBytes: device.pageBytes,
        pagesPerBlock: (device.shape.pagesPerBlock * device.shape.pageBytes) / device.pageBytes,
        regionBytes: device.regionBytes,
        capacityBytes,
        defaultCapacityBytes: capacityBytes ?? device.defaultCapacityBytes,
        endless: isEndless(scenario, index),
        zones: device.zones,
        fileSystems: fileSystems[index],
        startsEmpty: scenario.precondition === 'none',
        batchRequests: given.length > FEW_FLOWS ? SMALL_BATCH : undefined,
        modules,
        files,
      });
    } catch (error) {
      throw scenario.flows && isBadInput(error) ? new KeyError(['flows', index, 'workload'], messageOf(error)) : error;
    }
  };
  let plans = given.map((spec, index) => plan(spec, index, device.capacityBytes));
  const packed = (spec: WorkloadSpec): WorkloadSpec =>
    mapTraces(spec, (trace) => ({ ...trace, fit: trace.fit ?? 'compact' }));
  let specs = device.capacityBytes === undefined ? given.map(packed) : given;
  let { capacityBytes } = plans[0];
  const sizedToWorkload = plans.some((each) => each.sizedToWorkload);
  if (sizedToWorkload && plans.length > 1) {
    // Packed traces would all start at 0, and so overwrite each other. They are laid end to end.
    capacityBytes = 0;
    specs = specs.map((spec, index) => {
      if (!plans[index].sizedToWorkload) return spec;
      const range = { start: capacityBytes, size: plans[index].capacityBytes };
      capacityBytes += range.size;
      return spec.range ? { kind: 'phases', parts: [spec], range } : { ...spec, range };
    });
    plans = specs.map((spec, index) => plan(spec, index, capacityBytes));
  }
  const warnings: string[] = [];
  for (const stage of stagesOf(scenario)) {
    const withFiles = stage.filter((index) => plans[index].hasFiles);
    if (withFiles.length === 0) continue;
    for (const index of withFiles) fileSystems[index] = withFiles.length;
    const ranges = equalRanges(
      stage.map((index) => specs[index]),
      'flows',
      (sentence) => warnings.push(sentence),
    );
    for (const [at, index] of stage.entries()) {
      if (ranges) specs = specs.with(index, { ...specs[index], range: ranges[at] });
      if (ranges || (device.zones && fileSystems[index] > 1))
        plans = plans.with(index, plan(specs[index], index, capacityBytes));
    }
  }
  return {
    workloads: plans.map(({ workload }) => workload),
    specs,
    capacityBytes,
    sizedToWorkload,
    impliesResets: plans.some((each) => each.impliesResets),
    warnings: [...warnings, ...plans.flatMap((each) => each.warnings)],
  };
}
