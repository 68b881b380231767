import { InputError } from '@flashlab/drive';
import { explain, explainCase } from '@flashlab/study';
import type { Command } from 'commander';
import type { Data } from '../data.js';
import { print } from '../output/print.js';
import { deliverRun, Outputs } from './documents.js';
import { setAll } from './scenario-flags.js';

/** `run --explain` and `run --writes`. */
export async function runSteps(
  command: Command,
  data: Data,
  path: string | undefined,
  applyFlags: (scenario: Data) => Data,
): Promise<void> {
  const { explain: showsSteps, writes, json, verify, ftl, trace, workload } = command.opts();
  if (showsSteps && json)
    throw new InputError('--explain prints text, so it cannot go with --json; -o saves the result');
  if (data.kind === 'fuzz-case') {
    if (await explainCase(data, { name: path, ftl, print })) process.exitCode = 1;
    return;
  }
  if (writes !== undefined && (trace ?? workload) !== undefined)
    throw new InputError('--writes is the workload, so it cannot go with --trace or --workload');
  const outputs = new Outputs(command, [path]);
  const result = await explain(setAll(applyFlags(data), { verify }), {
    writes,
    print: showsSteps ? print : undefined,
    onPlan: ({ files }) => outputs.protect(files),
  });
  await deliverRun(outputs, result);
}
