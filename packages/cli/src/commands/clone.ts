import { resolve } from 'node:path';
import { InputError } from '@flashlab/drive';
import { checkClone, report } from '@flashlab/study';
import { checkWritable, writeOutput } from '@flashlab/study/files';
import { parseOptions, textOf } from '@flashlab/study/text';
import {
  formatBytes,
  formatProfile,
  learnProfile,
  type Profile,
  readTrace,
  traceFiles,
  traceOptionsSchema,
  Workload,
} from '@flashlab/workload';
import type { Command } from 'commander';
import { print, printJson, tell, warn } from '../output/print.js';
import { Progress } from '../output/progress.js';
import { addReaderFlags, wholeNumber } from './flags.js';

interface Flags {
  output?: string;
  html?: string;
  check?: boolean;
  json?: boolean;
  seed?: number;
}

function learn(trace: Workload, progress: Progress, warnings: Set<string>): Promise<Profile> {
  let walks = 0;
  const watched = new Workload(function* (told) {
    const stage = walks++ === 0 ? 'surveying' : 'learning';
    for (const batch of trace.batches(told)) {
      progress.update(stage, batch.progress);
      yield batch;
    }
  }, trace.hasTimes);
  return progress.during(() => learnProfile(watched, { warn: (sentence) => warnings.add(sentence) }));
}

function refuseClashes({ output, html, json, seed }: Flags, checks: boolean): void {
  if (seed !== undefined && !checks)
    throw new InputError('a profile does not depend on --seed; it is for --check, and for `gen clone`');
  if (output === '-' && checks) throw new InputError('the check takes standard output; name a file for the profile');
  if (html === '-' && json) throw new InputError('two outputs would go to standard output');
  if (output && html && resolve(output) === resolve(html)) throw new InputError(`two outputs would go to ${html}`);
}

/** As a shell would need it. */
const quoted = (path: string): string => (/^[\w./,:@+=-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`);

export function define(command: Command): void {
  command
    .argument('<file>', 'a trace; - is standard input')
    .option('-o, --output <file>', 'where the profile goes (default: standard output, unless it is checked)')
    .option('--check', 'measure the trace and a clone of it side by side')
    .option('--html <file>', 'check, and save that as a page with charts')
    .option('--json', 'check, and print that as JSON')
    .option('--seed <number>', 'for the clone that is checked (default: 1)', wholeNumber(0))
    .addHelpText('after', '\nThen `flashlab gen clone --path PROFILE` writes a trace from the profile.');
  const readerFlags = addReaderFlags(command);
  command.action(async (path: string, flags: Flags) => {
    const checks = Boolean(flags.check || flags.json || flags.html);
    const { html, json, seed, output = checks ? undefined : '-' } = flags;
    refuseClashes(flags, checks);
    for (const target of [output, html]) checkWritable(target, traceFiles(path));
    const trace = readTrace(path, parseOptions(traceOptionsSchema, readerFlags()));
    const [progress, warnings] = [new Progress(), new Set<string>()];
    const profile = await learn(trace, progress, warnings);
    const text = formatProfile(profile);
    if (output !== undefined) await writeOutput(output, text);
    if (checks) {
      const onProgress = (share: number): void => progress.update('checking', share);
      const name = path === '-' ? 'standard input' : path;
      const check = await progress.during(() => checkClone(trace, { profile, name, seed, onProgress }));
      for (const sentence of check.warnings) warnings.add(sentence);
      check.warnings = [...warnings];
      if (html) await writeOutput(html, (await report(check)).html);
      if (json) printJson(check);
      else if (html !== '-') print(textOf(check));
    }
    for (const sentence of warnings) warn(sentence);
    if (output && output !== '-')
      tell(
        `Wrote a profile of ${formatBytes(text.length)}. To draw from it: flashlab gen clone --path ${quoted(output)}`,
      );
  });
}
