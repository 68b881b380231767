import { isDeepStrictEqual } from 'node:util';
import { SCHEMA_VERSION, type ScenarioInput } from '@flashlab/drive';
import type { Data } from '../data.js';
import { metricOf, type SweepResult } from '../sweep/results.js';
import { problemsOf } from '../sweep/warnings.js';
import type { Claim } from './claim.js';

export interface Experiment {
  name: string;
  title: string;
  /** An ordinary scenario with a `sweep` key. */
  definition: ScenarioInput;
  /** What its chart shows. */
  metrics: string[];
}

/** A number from the one point of an experiment that has these values. */
export type Lookup = (experiment: string, metric: string, where: Data) => number;

export interface Study {
  name: string;
  summary: string;
  source: string;
  takesTrace: boolean;
  workload(trace: string | undefined): string;
  /** Any that read the trace come last. */
  experiments(trace: Data | undefined): Experiment[];
  claims(lookUp: Lookup, withTrace: boolean): Claim[];
  /** Warnings that need not be passed on. */
  expected?: RegExp;
}

export interface Reproduction {
  schemaVersion: number;
  kind: 'reproduce';
  name: string;
  title: string;
  source: string;
  workload: string;
  claims: Claim[];
  experiments: (Experiment & { sweep: SweepResult })[];
  warnings: string[];
}

export const experiment = (
  name: string,
  title: string,
  metrics: string[],
  scenario: Data,
  vary: Record<string, readonly unknown[]>,
): Experiment => ({
  name,
  title,
  metrics,
  definition: { ...scenario, sweep: { vary: vary as Record<string, unknown[]> } },
});

export function reproductionOf(
  study: Study,
  planned: readonly Experiment[],
  sweeps: readonly SweepResult[],
  trace: string | undefined,
): Reproduction {
  const experiments = planned.map((each, index) => ({ ...each, sweep: sweeps[index] }));
  const problems = sweeps.map(problemsOf);
  const [failure] = problems.flatMap(({ failures }) => failures);
  if (failure) throw new Error(`an experiment failed at ${failure}`);
  const lookUp: Lookup = (name, metric, where) => {
    const { results = [] } = experiments.find((each) => each.name === name)?.sweep ?? {};
    const points = results.filter(({ point }) => isDeepStrictEqual(point, where));
    const value = points.length === 1 ? metricOf(points[0], metric) : undefined;
    if (value === undefined) throw new Error(`${name} has no ${metric} at ${JSON.stringify(where)}`);
    return value;
  };
  return {
    schemaVersion: SCHEMA_VERSION,
    kind: 'reproduce',
    name: study.name,
    title: `${study.name}: ${study.summary}`,
    source: study.source,
    workload: study.workload(trace),
    claims: study.claims(lookUp, trace !== undefined),
    experiments,
    warnings: [
      ...new Set(
        problems.flatMap(({ warnings }) => warnings.map((sentence) => sentence.replace(/ \(\d+ of \d+ points\)$/, ''))),
      ),
    ].filter((sentence) => !study.expected?.test(sentence)),
  };
}
