import type { RunResult } from '@flashlab/drive';
import { InputError } from '@flashlab/drive';
import { type DriveOptions, simulate } from '@flashlab/study';
import { inputsOf } from '@flashlab/study/files';
import { parseValue } from '@flashlab/study/text';
import type { Command } from 'commander';
import { warn } from '../output/print.js';
import { Progress } from '../output/progress.js';
import { withRequestLog } from '../output/request-log.js';
import { favourLongRuns } from '../process/long-runs.js';
import { addOutputFlags, deliverRun, Outputs } from './documents.js';
import { addScenarioFlags, openScenario, setAll } from './scenario-flags.js';

export function define(command: Command): void {
  const applyFlags = addScenarioFlags(command);
  command
    .option('--verify', 'check every read and the invariants against a model')
    .option('--power-cut-every <requests>', 'cut the power that often; with --verify, check what each recovery finds')
    .option('--log <file>', 'write a CSV row for each measured request, with the parts of its latency')
    .option('--explain', 'show each step on a tiny drive; the file may also be a saved fuzz case')
    .option('--writes <pages>', 'the workload, as logical pages: 0,1,8-11; t5 trims and r5 reads page 5');
  addOutputFlags(command);
  command.action(async (path: string | undefined, flags) => {
    const file = openScenario(path);
    try {
      if (flags.explain || flags.writes !== undefined) {
        if ((flags.log ?? flags.powerCutEvery) !== undefined)
          throw new InputError('--log and --power-cut-every cannot go with --explain or --writes');
        await (await import('./explain.js')).runSteps(command, file.data, path, applyFlags);
        return;
      }
      if (file.data.kind === 'fuzz-case')
        throw new InputError(`${path}: is a fuzz case; use \`fuzz --replay\` or \`run --explain\``);
      const scenario = setAll(applyFlags(file.data), {
        verify: flags.verify,
        'faults.powerCutEvery': flags.powerCutEvery && parseValue(flags.powerCutEvery),
      });
      const outputs = new Outputs(command, [path, ...inputsOf(scenario)]);
      favourLongRuns();
      const progress = new Progress();
      const play = (onRequest?: DriveOptions['onRequest']): Promise<RunResult> =>
        simulate(scenario, { onProgress: (stage, share) => progress.update(stage, share), onRequest });
      const result = await progress.during(() => (flags.log === undefined ? play() : withRequestLog(flags.log, play)));
      if (file.data.sweep) warn('The `sweep` key was not used: it is for `flashlab sweep`.');
      await deliverRun(outputs, result);
    } catch (error) {
      throw file.locate(error);
    }
  });
}
