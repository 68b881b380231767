import { InputError } from '@flashlab/drive';
import { workloadOf } from '@flashlab/study';
import { statOf } from '@flashlab/study/files';
import { factsText, parseValue, suggest } from '@flashlab/study/text';
import { workloadKinds } from '@flashlab/workload';
import { type Command, Option } from 'commander';
import type { Data } from '../data.js';
import { warn } from '../output/print.js';
import { addSchemaFlags } from './flags.js';
import { addBasicFlags, flagLayers, gather, lengthFlags, openScenario, prefixed } from './scenario-flags.js';
import { addTraceOutputFlags, FORMAT_NAMES, writeTrace } from './trace-output.js';

const KINDS = workloadKinds.filter(({ name }) => name !== 'trace' && name !== 'module');

function addFlags(command: Command): void {
  addTraceOutputFlags(command);
  command
    .option('--format <format>', FORMAT_NAMES)
    .addOption(new Option('--to <format>').hideHelp())
    .option('--capacity <size>', "the address space (default: the drive's, 896 MiB)")
    .option('--page-size <size>', "(default: the drive's, 4 KiB)")
    .option('--pages-per-block <count>', "(default: the drive's, 64)");
  addBasicFlags(command);
}

/** @param keys those of the kind's own flags */
async function generate(command: Command, path: string | undefined, keys: Data, length: Data = {}): Promise<void> {
  const { capacity, pageSize, pagesPerBlock, format, to = format, ...flags } = command.opts();
  const layers = flagLayers({
    'the flags': keys,
    '--capacity': { 'device.logicalSize': capacity && parseValue(capacity) },
    '--page-size': { 'device.pageSize': pageSize && parseValue(pageSize) },
    '--pages-per-block': { 'device.pagesPerBlock': pagesPerBlock && parseValue(pagesPerBlock) },
  });
  const { scenario, located } = gather(openScenario(path), flags, layers);
  await located(async () => {
    const { workload, files, warnings } = await workloadOf(scenario, length);
    await writeTrace(command, workload, to, [...files, path ?? '-']);
    for (const sentence of warnings) warn(sentence);
  });
}

export function define(command: Command, args: readonly string[]): void {
  command.argument('<kind|scenario>', 'a kind of workload, a scenario or a fio job').enablePositionalOptions();
  command.addHelpText(
    'after',
    `\nKinds, each with its own flags and --help:\n${factsText(KINDS.map(({ name, summary }) => [`  ${name}`, summary]))}`,
  );
  addFlags(command);
  // Only the kind that was named gets its flags, so that their names cannot clash.
  const isValue = (index: number): boolean =>
    command.options.some(({ required, long, short }) => required && [long, short].includes(args[index - 1]));
  const kind = KINDS.find(({ name }) => args.some((arg, index) => arg === name && !isValue(index)));
  const kindFlags =
    kind &&
    addSchemaFlags(command.description(kind.summary), kind.options, `Options of ${kind.name}:`, {
      'arrivals.model': 'arrivals',
      'arrivals.iops': 'iops',
      'arrivals.on': 'burst-on',
      'arrivals.off': 'burst-off',
    });
  if (!kind)
    command
      .option('--requests <count>', "the workload's length in requests")
      .option('--volume <size>', 'or in bytes, or capacities such as 10x');

  command.action(async (name: string, flags) => {
    const lengths = lengthFlags(flags);
    if (kind?.name === name && kindFlags)
      return generate(command, undefined, prefixed('workload', { kind: name, ...kindFlags() }));
    if (name !== '-' && !statOf(name) && !/[./]/.test(name)) {
      throw new InputError(
        `"${name}" is neither a file nor a kind of workload. ${suggest(
          name,
          KINDS.map((each) => each.name),
        )}`,
      );
    }
    await generate(command, name, {}, lengths);
  });
}
