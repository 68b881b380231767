import { join } from 'node:path';
import { InputError } from '@flashlab/drive';
import { catalogue, type Experiment, experimentsOf, reproduce } from '@flashlab/study';
import { makeFolder, writeOutput } from '@flashlab/study/files';
import { textOf } from '@flashlab/study/text';
import type { Command } from 'commander';
import { stringify } from 'yaml';
import { print, tell, warn } from '../output/print.js';
import { addOutputFlags, Outputs } from './documents.js';
import { addReaderFlags } from './flags.js';
import { addExecutorFlags, withProgress } from './study-flags.js';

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

export async function define(command: Command): Promise<void> {
  const names = (await catalogue()).studies.map(({ name }) => name);
  command
    .argument('<study>', names.join(', '))
    .option(
      '--trace <file>',
      'sbfast: add the grid of SLBs and sub-block sizes on it; prefetch: use it as the workload',
    )
    .option('--export <folder>', 'write the experiments as sweep definitions, and run nothing');
  addExecutorFlags(command);
  addOutputFlags(command);
  const readerFlags = addReaderFlags(command, 'Trace options:');
  command.action(async (name: string, flags) => {
    const input = { trace: flags.trace, traceOptions: readerFlags() };
    if (flags.trace === undefined && Object.keys(input.traceOptions).length > 0)
      throw new InputError('the trace options need --trace');
    if (flags.export !== undefined) return exportAll(await experimentsOf(name, input), flags.export);
    const outputs = new Outputs(command, [flags.trace]);
    const reproduction = await withProgress(flags, (running) => reproduce(name, { ...input, ...running }));
    await outputs.deliver(reproduction, () => print(textOf(reproduction)));
    for (const sentence of reproduction.warnings) warn(sentence);
  });
}
