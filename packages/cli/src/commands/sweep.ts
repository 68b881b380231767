import { InputError } from '@flashlab/drive';
import { sweep } from '@flashlab/study';
import type { Command } from 'commander';
import { Outputs } from './documents.js';
import { addScenarioFlags, openScenario } from './scenario-flags.js';
import { addGridFlags, deliverStudy, gridFlags, withProgress } from './study-flags.js';

export function define(command: Command): void {
  const gatherFlags = addScenarioFlags(command);
  addGridFlags(command);
  command.option(
    '--state <file>',
    'where finished points are saved until the sweep ends (default: in ~/.cache/flashlab)',
  );
  command.action(async (path: string | undefined, flags) => {
    const { scenario, located } = gatherFlags(openScenario(path));
    await located(async () => {
      const outputs = new Outputs(command, [path, flags.state]);
      await withProgress(flags, (running) =>
        sweep(scenario, {
          ...running,
          ...gridFlags(flags),
          state: flags.state ?? true,
          onPlan({ varied, runs, files }) {
            if (varied.length === 0 && runs === 1)
              throw new InputError(
                'nothing is varied; give --vary key=1,2,3 or --repeats, or a `sweep` key in the scenario',
              );
            outputs.protect(files);
          },
          onResult: (result) => deliverStudy(command, outputs, result),
        }),
      );
    });
  });
}
