import { type Contender, compare } from '@flashlab/study';
import { parseValue } from '@flashlab/study/text';
import type { Command } from 'commander';
import { Outputs } from './documents.js';
import { collect, splitList } from './flags.js';
import { addScenarioFlags, openScenario } from './scenario-flags.js';
import { addGridFlags, deliverStudy, gridFlags, withProgress } from './study-flags.js';

const itemsOf = (lists: string[] | undefined): unknown[] | undefined => lists?.flatMap(splitList).map(parseValue);

export function define(command: Command): void {
  const gatherFlags = addScenarioFlags(command, true);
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
    const { scenario, located } = gatherFlags(openScenario(path));
    await located(async () => {
      const outputs = new Outputs(command, [path]);
      const comparison = await withProgress(flags, (running) =>
        compare(scenario, {
          ...running,
          ...gridFlags(flags),
          ftl: itemsOf(flags.ftl) as Contender[] | undefined,
          gc: itemsOf(flags.gc),
          prefetch: itemsOf(flags.prefetch),
          onPlan: ({ files }) => outputs.protect(files),
        }),
      );
      await deliverStudy(command, outputs, comparison);
    });
  });
}
