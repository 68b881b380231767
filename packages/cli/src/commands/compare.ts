import { builtInScheme, ftlNamed } from '@flashlab/drive/internal';
import { schemes } from '@flashlab/ftl';
import { comparisonOf, comparisonTable, gridOf, parseValue } from '@flashlab/study';
import type { Command } from 'commander';
import { type Data, isData, valueAt, without } from '../data.js';
import { Outputs } from './documents.js';
import { collect, splitList } from './flags.js';
import { addScenarioFlags, openScenario } from './scenario-flags.js';
import { addGridFlags, deliverStudy, inputsOfGrid, runWithProgress, withGrid } from './study-flags.js';

const itemsOf = (lists: string[] | undefined): unknown[] | undefined => lists?.flatMap(splitList).map(parseValue);

/** Names alone vary the scheme. With a module or options among them, each is a whole `ftl` key over the scenario's. */
function contenders(items: unknown[], scenario: Data): Data {
  const ftls = items.map((item) => (isData(item) ? item : ftlNamed(String(item))));
  for (const { scheme, module } of ftls) if (module === undefined) builtInScheme(scheme);
  if (ftls.every((ftl) => Object.keys(ftl).join() === 'scheme'))
    return { 'ftl.scheme': ftls.map(({ scheme }) => scheme) };
  const shared = isData(scenario.ftl) ? without(scenario.ftl, 'scheme', 'module') : {};
  return { ftl: ftls.map((ftl) => (ftl.module ? ftl : { scheme: ftl.scheme ?? 'page', ...shared, ...ftl })) };
}

export function define(command: Command): void {
  const applyFlags = addScenarioFlags(command, true);
  command
    .option(
      '--ftl <list>',
      'schemes or modules, such as bast,fast,{scheme: sbfast, subBlockSize: 4} (default: all)',
      collect,
    )
    .option('--gc <list>', 'GC policies', collect)
    .option('--prefetch <list>', 'prefetch policies', collect);
  addGridFlags(command);
  command.action(async (path: string | undefined, flags) => {
    const file = openScenario(path);
    try {
      const scenario = applyFlags(file.data);
      const others = Object.entries({ 'ftl.gc': itemsOf(flags.gc), 'prefetch.policy': itemsOf(flags.prefetch) }).filter(
        ([, items]) => items,
      );
      const chosen = others.length > 0 || flags.vary || valueAt(scenario, 'sweep.vary');
      const ftls = itemsOf(flags.ftl) ?? (chosen ? undefined : schemes.map(({ name }) => name));
      const grid = gridOf(
        withGrid(scenario, flags, { ...(ftls && contenders(ftls, scenario)), ...Object.fromEntries(others) }),
        { compared: true },
      );
      const outputs = new Outputs(command, [path, ...inputsOfGrid(grid)]);
      const [result] = await runWithProgress([grid], { jobs: flags.jobs, queue: flags.queue });
      const comparison = comparisonOf(result);
      await deliverStudy(command, outputs, comparison, (keys) => comparisonTable(comparison, keys));
    } catch (error) {
      throw file.locate(error);
    }
  });
}
