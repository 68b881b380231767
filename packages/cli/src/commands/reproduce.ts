import { join, resolve } from 'node:path';
import { planRun, suggest } from '@flashlab/drive/internal';
import { claimsText, type Experiment, gridOf, reproductionOf, STUDIES } from '@flashlab/study';
import { makeFolder, writeOutput } from '@flashlab/study/files';
import { traceOptionsSchema } from '@flashlab/workload';
import type { Command } from 'commander';
import { stringify } from 'yaml';
import { InputError } from '../errors.js';
import { print, tell, warn } from '../output/print.js';
import { addOutputFlags, Outputs } from './documents.js';
import { addSchemaFlags } from './flags.js';
import { addExecutorFlags, runWithProgress } from './study-flags.js';

async function exportAll(experiments: readonly Experiment[], folder: string): Promise<void> {
  makeFolder(folder);
  for (const { name, title, definition } of experiments) {
    await writeOutput(
      join(folder, `${name}.yaml`),
      `# ${title}\n${stringify(definition, { aliasDuplicateObjects: false })}`,
    );
  }
  tell(
    `Wrote ${experiments.length} definitions to ${folder}. Run one with: flashlab sweep ${join(folder, `${experiments[0].name}.yaml`)}`,
  );
}

export function define(command: Command): void {
  const names = STUDIES.map(({ name }) => name);
  command
    .argument('<study>', names.join(', '))
    .option(
      '--trace <file>',
      'sbfast: add the grid of SLBs and sub-block sizes on it; prefetch: use it as the workload',
    )
    .option('--export <folder>', 'write the experiments as sweep definitions, and run nothing');
  addExecutorFlags(command);
  addOutputFlags(command);
  const readerFlags = addSchemaFlags(command, traceOptionsSchema, 'Trace options:');
  command.action(async (name: string, flags) => {
    const study = STUDIES.find((each) => each.name === name);
    if (!study) throw new InputError(`there is no study "${name}". ${suggest(name, names)}`);
    if (flags.trace !== undefined && !study.takesTrace) throw new InputError(`the ${name} study takes no trace`);
    if (flags.trace === undefined && Object.keys(readerFlags()).length > 0)
      throw new InputError('the trace options need --trace');
    const path = flags.export === undefined ? flags.trace : flags.trace && resolve(flags.trace);
    const trace = path === undefined ? undefined : { kind: 'trace', path, ...readerFlags() };
    const experiments = study.experiments(trace);
    if (flags.export !== undefined) return exportAll(experiments, flags.export);
    const outputs = new Outputs(command, [flags.trace]);
    // A bad trace should be refused now, not after the experiments that do not read it.
    if (trace) await planRun(experiments[experiments.length - 1].definition);
    const sweeps = await runWithProgress(
      experiments.map(({ definition }) => gridOf(definition)),
      flags,
    );
    const reproduction = reproductionOf(study, experiments, sweeps, flags.trace);
    await outputs.deliver(reproduction, () => print(claimsText(reproduction)));
    for (const sentence of reproduction.warnings) warn(sentence);
  });
}
