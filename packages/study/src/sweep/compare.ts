import type { ScenarioInput } from '@flashlab/drive';
import { builtInScheme, spelledOut } from '@flashlab/drive/internal';
import { type Scheme, schemes } from '@flashlab/ftl';
import { scenarioData } from '../arguments.js';
import { type Data, isData, valueAt } from '../data.js';
import { InputError } from '../errors.js';
import { ftlNamed } from '../scenario/ftl.js';
import { type DriveOptions, underNode } from '../scenario/simulate.js';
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

const isScheme = (contender: unknown): contender is Scheme => typeof (contender as Scheme)?.create === 'function';

/** Names alone vary the scheme. With a module or options among them, each is an `ftl` key over the scenario's. */
function contenders(items: readonly unknown[], scenario: Data): Data {
  const ftls = items.map((item): Data => (isData(item) ? item : ftlNamed(String(item))));
  for (const { scheme, module } of ftls) if (module === undefined) builtInScheme(scheme);
  if (ftls.every((ftl) => Object.keys(ftl).join() === 'scheme'))
    return { 'ftl.scheme': ftls.map(({ scheme }) => scheme) };
  const scheme = valueAt(spelledOut(scenario), 'ftl.scheme') ?? 'page';
  return { ftl: ftls.map((ftl) => (ftl.module ? ftl : { scheme, ...ftl })) };
}

/** A `Scheme` stands in the scenario as a module whose path is the scheme's name. These options load it by that name. */
function loadersFor(
  given: readonly Scheme[],
  { baseDir, ...own }: GridOptions,
): Pick<DriveOptions, 'locate' | 'loadModule'> {
  const byName = new Map(given.map((scheme) => [scheme.name, scheme]));
  if (byName.size < given.length || given.some(({ name }) => !name))
    throw new InputError('ftl: each Scheme needs a `name` of its own');
  if (given.length === 0) return {};
  const usual = underNode({ baseDir }) as Required<DriveOptions>;
  const { locate = usual.locate, loadModule = usual.loadModule } = own;
  return {
    locate: (path) => (byName.has(path) ? path : locate(path)),
    loadModule: async (path) => byName.get(path) ?? loadModule(path),
  };
}

/** Runs several FTLs or policies on the same requests, and gives each one's figures as ratios to the first's. */
export async function compare(scenario: ScenarioInput = {}, options: CompareOptions = {}): Promise<Comparison> {
  const { ftl, gc, prefetch, vary, repeats, onPlan, ...running } = options;
  if (ftl !== undefined && !(Array.isArray(ftl) && ftl.length > 0))
    throw new InputError("ftl: must list the contenders, as in ['page', 'fast']");
  const othersVary = gc || prefetch || Object.keys(vary ?? {}).length > 0 || valueAt(scenario, 'sweep.vary');
  const ftls = ftl ?? (othersVary ? undefined : schemes.map(({ name }) => name));
  const given = ftls?.filter(isScheme) ?? [];
  if (given.length > 0 && (running.queue !== undefined || (running.jobs ?? 1) !== 1))
    throw new InputError(
      `a Scheme cannot be sent to other threads or to a queue. Leave out \`${running.queue === undefined ? 'jobs' : 'queue'}\`, or give the path of its module`,
    );
  const named = ftls?.map((each) => (isScheme(each) ? { module: each.name } : each));
  const first: Data = named ? contenders(named, { ...scenario }) : {};
  if (gc) first['ftl.gc'] = gc;
  if (prefetch) first['prefetch.policy'] = prefetch;
  const twice = Object.keys(vary ?? {}).find((key) => key in first || (named && /^ftl(\.scheme|\.module)?$/.test(key)));
  if (twice) throw new InputError(`${twice} is varied, and is also what the contenders differ in; give one list`);
  const grid = gridOf(withGrid(scenarioData(scenario), { vary, repeats }, first), { parts: running, compared: true });
  onPlan?.(planOf(grid));
  const [result] = await runGrids([grid], { ...running, ...loadersFor(given, running) });
  return comparisonOf(result);
}
