import type { ScenarioInput } from '@flashlab/drive';
import { builtInScheme, spelledOut } from '@flashlab/drive/internal';
import { type Scheme, schemes } from '@flashlab/ftl';
import { scenarioData } from '../arguments.js';
import { type Data, isData, valueAt } from '../data.js';
import { InputError } from '../errors.js';
import { ftlNamed } from '../scenario/ftl.js';
import { isScheme, loadersFor } from '../scenario/own-schemes.js';
import { type Comparison, comparisonOf } from './comparison.js';
import { gridOf } from './grid.js';
import { runGrids } from './results.js';
import { type GridOptions, planOf, withGrid } from './sweep.js';

/** A scheme's name, a module's path, a scenario's `ftl` key such as `{ scheme: 'sbfast', subBlockSize: 4 }`, or a `Scheme`. */
export type Contender = string | Record<string, unknown> | Scheme;

export interface CompareOptions extends GridOptions {
  /** Default: every built-in scheme for block drives, unless something else varies. With a `Scheme`, all run on this thread. */
  ftl?: readonly Contender[];
  /** GC policies, by name or path. */
  gc?: readonly unknown[];
  /** Prefetch policies, by name or path. */
  prefetch?: readonly unknown[];
}

/** Names alone vary the scheme. With a module or options among them, each is an `ftl` key over the scenario's. */
function contenders(items: readonly unknown[], scenario: Data): Data {
  const ftls = items.map((item): Data => (isData(item) ? item : ftlNamed(String(item))));
  for (const { scheme, module } of ftls) if (module === undefined) builtInScheme(scheme);
  if (ftls.every((ftl) => Object.keys(ftl).join() === 'scheme'))
    return { 'ftl.scheme': ftls.map(({ scheme }) => scheme) };
  const scheme = valueAt(spelledOut(scenario), 'ftl.scheme') ?? 'page';
  return { ftl: ftls.map((ftl) => (ftl.module ? ftl : { scheme, ...ftl })) };
}

/** Runs several FTLs or policies on the same requests, and gives each one's figures as ratios to the first's. */
export async function compare(scenario: ScenarioInput = {}, options: CompareOptions = {}): Promise<Comparison> {
  const { ftl, gc, prefetch, vary, repeats, onPlan, ...running } = options;
  if (ftl !== undefined && !(Array.isArray(ftl) && ftl.length > 0))
    throw new InputError("ftl: must list the contenders, as in ['page', 'fast']");
  const othersVary = gc || prefetch || Object.keys(vary ?? {}).length > 0 || valueAt(scenario, 'sweep.vary');
  const ftls = ftl ?? (othersVary ? undefined : schemes.map(({ name }) => name));
  const given = ftls?.filter(isScheme) ?? [];
  const loaders = loadersFor(given, running);
  const named = ftls?.map((each) => (isScheme(each) ? { module: each.name } : each));
  const first: Data = named ? contenders(named, { ...scenario }) : {};
  if (gc) first['ftl.gc'] = gc;
  if (prefetch) first['prefetch.policy'] = prefetch;
  const twice = Object.keys(vary ?? {}).find((key) => key in first || (named && /^ftl(\.scheme|\.module)?$/.test(key)));
  if (twice) throw new InputError(`${twice} is varied, and is also what the contenders differ in; give one list`);
  const grid = gridOf(withGrid(scenarioData(scenario), { vary, repeats }, first), { parts: running, compared: true });
  onPlan?.(planOf(grid));
  const [result] = await runGrids([grid], { ...running, ...loaders });
  return comparisonOf(result);
}
