import { mergeSettings, type ScenarioInput } from '@flashlab/drive';
import { draftRun } from '@flashlab/drive/internal';
import type { Workload } from '@flashlab/workload';
import type { Data } from '../data.js';
import { InputError } from '../errors.js';
import { inputsOf } from './inputs.js';
import { issuedBy } from './issued.js';
import { underNode } from './simulate.js';

/** A length that replaces the scenario's own. */
export interface WorkloadLength {
  requests?: number | string;
  /** In bytes, or in capacities such as `10x`. */
  volume?: number | string;
}

export interface ScenarioWorkload {
  workload: Workload;
  /** The traces, profiles and modules that it is made from. */
  files: string[];
  warnings: string[];
}

export async function workloadOf(given: ScenarioInput, length: WorkloadLength): Promise<ScenarioWorkload> {
  const keys = given.flows ? {} : { 'workload.requests': length.requests, 'workload.volume': length.volume };
  const scenario = mergeSettings(given, { source: 'the length', keys }) as Data;
  const { parsed, workloads, warnings } = await (scenario.flows
    ? issuedBy(scenario, length)
    : draftRun(scenario, underNode()));
  if (!parsed.flows && parsed.duration !== undefined)
    throw new InputError('with a duration, the drive decides the requests; `run --log` writes them');
  return { workload: workloads[0], files: inputsOf(scenario), warnings };
}
