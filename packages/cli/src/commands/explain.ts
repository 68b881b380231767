import { InputError, type ScenarioInput } from '@flashlab/drive';
import { explain, explainCase } from '@flashlab/study';
import type { ScenarioFile } from '@flashlab/study/files';
import type { Command } from 'commander';
import { print } from '../output/print.js';
import { deliverRun, Outputs } from './documents.js';

function refuseJson(command: Command): void {
  const { explain: showsSteps, json } = command.opts();
  if (showsSteps && json)
    throw new InputError('--explain prints text, so it cannot go with --json; -o saves the result');
}

/** `run --explain` of a saved fuzz case. */
export async function showCase(command: Command, { data, name, locate }: ScenarioFile): Promise<void> {
  refuseJson(command);
  const failure = await explainCase(data, { name, ftl: command.opts().ftl, print }).catch((error) =>
    Promise.reject(locate(error)),
  );
  if (failure) process.exitCode = 1;
}

/** `run --explain` and `run --writes`. */
export async function runSteps(command: Command, scenario: ScenarioInput, path: string | undefined): Promise<void> {
  const { explain: showsSteps, writes, trace, workload } = command.opts();
  refuseJson(command);
  if (writes !== undefined && (trace ?? workload) !== undefined)
    throw new InputError('--writes is the workload, so it cannot go with --trace or --workload');
  const outputs = new Outputs(command, [path]);
  const result = await explain(scenario, {
    writes,
    print: showsSteps ? print : undefined,
    onPlan: ({ files }) => outputs.protect(files),
  });
  await deliverRun(outputs, result);
}
