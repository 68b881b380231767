import { checkScenario, optionNames, parse, SCHEMES, sweepSchema } from '@flashlab/drive/internal';
import { type Data, isData, valueAt, without } from '../data.js';
import { InputError, isBadInput } from '../errors.js';
import { override } from '../scenario/override.js';
import type { DriveOptions } from '../scenario/simulate.js';
import type { Simulation } from '../tasks/task.js';
import { digest } from '../tasks/task-files.js';
import { number } from '../text/format.js';

export const MAX_RUNS = 50_000;

export interface Grid {
  vary: Record<string, unknown[]>;
  repeats: number;
  /** In grid order: the last key changes fastest. */
  points: { point: Data; tasks: Simulation[] }[];
}

const ftlOf = (scenario: Data): Data =>
  typeof scenario.ftl === 'string' ? { scheme: scenario.ftl } : isData(scenario.ftl) ? scenario.ftl : {};

/**
 * Where schemes vary, one scenario holds the options of them all, and each takes its own. What a module takes is known
 * only where it is loaded.
 */
function withOwnOptions(scenario: Data, shared: readonly string[]): Pick<Simulation, 'scenario' | 'sharedOptions'> {
  const ftl = ftlOf(scenario);
  const given = shared.filter((key) => key in ftl);
  if (ftl.module !== undefined)
    return { scenario: { ...scenario, ftl }, ...(given.length > 0 && { sharedOptions: given }) };
  const own = SCHEMES.filter(({ name }) => name === (ftl.scheme ?? 'page')).flatMap(optionNames);
  return { scenario: { ...scenario, ftl: without(ftl, ...given.filter((key) => !own.includes(key))) } };
}

/** The keys that an option of `sweep()` takes the place of. */
const REPLACED: Record<string, string[]> = {
  scheme: ['ftl.scheme', 'ftl.module'],
  gcPolicy: ['ftl.gc'],
  placement: ['ftl.placement'],
  prefetchPolicy: ['prefetch.policy'],
};

function refuseReplaced(keys: readonly string[], parts: Data): void {
  for (const [option, replaced] of Object.entries(REPLACED)) {
    const key = parts[option] !== undefined && keys.find((each) => replaced.includes(each));
    if (key) throw new InputError(`the option \`${option}\` takes the place of ${key}, so that cannot be varied`);
  }
}

export interface GridSettings {
  /** Options for `simulate`. */
  parts?: Omit<DriveOptions, 'onProgress'>;
  /** The points are meant to get the same requests, so those are checked where they could vary. */
  compared?: boolean;
}

/** A fault that every point shares is the user's to fix now. A point's own is reported with the results. */
function refuseIfNoneValid(scenarios: readonly Data[], ownScheme: boolean): void {
  let fault: unknown;
  for (const scenario of scenarios) {
    try {
      checkScenario(scenario, ownScheme);
      return;
    } catch (error) {
      if (!isBadInput(error)) throw error;
      fault ??= error;
    }
  }
  throw fault;
}

export function gridOf(definition: Data, { parts = {}, compared = false }: GridSettings = {}): Grid {
  const { vary, repeats } = parse(sweepSchema, definition.sweep ?? {}, ['sweep']);
  const runs = Object.values(vary).reduce((product, values) => product * values.length, repeats);
  if (runs > MAX_RUNS)
    throw new InputError(
      `the grid has ${number(runs)} runs, and the limit is ${number(MAX_RUNS)}; vary less, or split it`,
    );
  let points: Data[] = [{}];
  for (const [key, values] of Object.entries(vary))
    points = points.flatMap((point) => values.map((value) => ({ ...point, [key]: value })));
  const base = without(definition, 'sweep');
  // A whole section goes in before the keys within it.
  const keys = Object.keys(vary).sort((a, b) => a.split('.').length - b.split('.').length);
  refuseReplaced(keys, parts);
  const scenarios = points.map((point) => keys.reduce((scenario, key) => override(scenario, key, point[key]), base));
  let firsts: Omit<Simulation, 'kind'>[] = scenarios.map((scenario) => ({ scenario }));
  if (!parts.scheme && keys.some((key) => ['ftl', 'ftl.scheme', 'ftl.module'].includes(key))) {
    const names = new Set([base, ...scenarios].map((scenario) => ftlOf(scenario).scheme ?? 'page'));
    const shared = [...new Set(SCHEMES.filter(({ name }) => names.has(name)).flatMap(optionNames))];
    firsts = scenarios.map((scenario) => withOwnOptions(scenario, shared));
    const ftls = firsts.map(({ scenario, sharedOptions = [] }) => without(ftlOf(scenario), ...sharedOptions));
    const comparedWith = [...new Map(ftls.map((ftl) => [digest(ftl), ftl])).values()];
    firsts = firsts.map((first) => ({ ...first, comparedWith }));
  }
  refuseIfNoneValid(
    firsts.map(({ scenario }) => scenario),
    parts.scheme !== undefined,
  );
  const digestRequests = compared && keys.some((key) => /^(device|workload|flows|seed|ftl\.mappingUnit)\b/.test(key));
  const taskFor = (first: Omit<Simulation, 'kind'>, repeat: number): Simulation => {
    if (repeat === 0) return { kind: 'simulate', ...first, ...(digestRequests && { digestRequests }) };
    const seed = valueAt(first.scenario, 'seed') ?? 1;
    const scenario = { ...first.scenario, seed: typeof seed === 'number' ? seed + repeat : `${seed}/${repeat}` };
    return { kind: 'simulate', ...first, scenario };
  };
  return {
    vary,
    repeats,
    points: points.map((point, index) => ({
      point,
      tasks: Array.from({ length: repeats }, (_, repeat) => taskFor(firsts[index], repeat)),
    })),
  };
}
