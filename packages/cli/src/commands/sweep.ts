import { defaultJournalPath, gridOf, isFinished, Journal, sweepTable } from '@flashlab/study';
import { checkWritable } from '@flashlab/study/files';
import type { Command } from 'commander';
import { without } from '../data.js';
import { InputError } from '../errors.js';
import { warn } from '../output/print.js';
import { Outputs } from './documents.js';
import { addScenarioFlags, openScenario } from './scenario-flags.js';
import { addGridFlags, deliverStudy, inputsOfGrid, runWithProgress, withGrid } from './study-flags.js';

export function define(command: Command): void {
  const applyFlags = addScenarioFlags(command);
  addGridFlags(command);
  command.option(
    '--state <file>',
    'where finished points are saved until the sweep ends (default: in ~/.cache/flashlab)',
  );
  command.action(async (path: string | undefined, flags) => {
    const file = openScenario(path);
    try {
      const definition = withGrid(applyFlags(file.data), flags);
      const grid = gridOf(definition);
      if (Object.keys(grid.vary).length === 0 && grid.repeats === 1) {
        throw new InputError('nothing is varied; give --vary key=1,2,3 or --repeats, or a `sweep` key in the scenario');
      }
      const outputs = new Outputs(command, [path, flags.state, ...inputsOfGrid(grid)]);
      checkWritable(flags.state);
      const journal = await Journal.open(
        flags.state ?? defaultJournalPath([without(definition, 'sweep'), Object.keys(grid.vary)]),
        definition,
        warn,
      );
      const [result] = await runWithProgress([grid], { jobs: flags.jobs, queue: flags.queue, journal });
      await deliverStudy(command, outputs, result, (keys) => sweepTable(result, keys));
      // After a failure the good points stay saved, so that the next attempt runs only the rest.
      if (result.results.every(isFinished)) await journal.clear();
    } catch (error) {
      throw file.locate(error);
    }
  });
}
