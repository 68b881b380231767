import { suggest } from '@flashlab/drive/internal';
import type { Comparison, StudyOptions } from '@flashlab/study';
import {
  csvOf,
  filesOf,
  type Grid,
  MAX_RUNS,
  metricKeys,
  moduleFiles,
  parseValue,
  remarksOf,
  runGrids,
  type SweepResult,
  splitAssignment,
} from '@flashlab/study';
import { number, type Table, tableText } from '@flashlab/study/text';
import { traceFiles } from '@flashlab/workload';
import type { Command } from 'commander';
import { type Data, isData } from '../data.js';
import { InputError } from '../errors.js';
import { print, tell, warn } from '../output/print.js';
import { Progress } from '../output/progress.js';
import { addOutputFlags, type Outputs } from './documents.js';
import { collect, splitList, wholeNumber } from './flags.js';
import { favourLongRuns } from './long-runs.js';

export function addExecutorFlags(command: Command): void {
  command
    .option(
      '--jobs <count>',
      'worker threads (default: one for each core); with --queue, tasks in flight',
      wholeNumber(1, 1024),
    )
    .option('--queue <url>', 'send the work to `flashlab worker` processes through this Redis');
}

export function addGridFlags(command: Command): void {
  command
    .option(
      '--vary <key=values>',
      'such as ftl.gc=greedy,fifo, seed=1..5 or workload.srr=0..1:0.25; may be repeated',
      collect,
    )
    .option('--repeats <count>', 'seeds for each point, which give 95% confidence intervals', wholeNumber(1))
    .option('--show <keys>', "the table's columns, such as waf,wear.spread");
  addExecutorFlags(command);
  addOutputFlags(command, true);
}

/** `1..5` and `0..1:0.25` are ranges. */
function valuesOf(item: string): unknown[] {
  const [, from, to, step = '1'] = /^(-?\d*\.?\d+)\.\.(-?\d*\.?\d+)(?::(\d*\.?\d+))?$/.exec(item) ?? [];
  if (from === undefined) return [parseValue(item)];
  const count = Math.floor((Number(to) - Number(from)) / Number(step) + 1e-9) + 1;
  if (!(count >= 1 && count <= MAX_RUNS))
    throw new InputError(`the range ${item} has ${number(count)} values; it must have 1 to ${number(MAX_RUNS)}`);
  return Array.from({ length: count }, (_, index) => Number((Number(from) + index * Number(step)).toPrecision(14)));
}

/** The scenario with the flags' grid joined to its own. */
export function withGrid(
  scenario: Data,
  { vary = [], repeats }: { vary?: string[]; repeats?: number },
  more: Data = {},
): Data {
  const own = isData(scenario.sweep) ? scenario.sweep : {};
  const flagged = vary
    .map((text) => splitAssignment('--vary', text))
    .map(([key, list]) => [key, splitList(list).flatMap(valuesOf)] as const);
  const twice = flagged.find(([key], index) => flagged.findIndex(([other]) => other === key) < index);
  if (twice) throw new InputError(`--vary ${twice[0]} is given twice; put all its values in one list`);
  return {
    ...scenario,
    sweep: {
      ...own,
      vary: { ...more, ...(own.vary as Data), ...more, ...Object.fromEntries(flagged) },
      ...(repeats && { repeats }),
    },
  };
}

export function inputsOfGrid({ points }: Grid): string[] {
  const files = points.map(({ tasks }) => filesOf(tasks[0]));
  return [
    ...[...new Set(files.flatMap(({ data }) => data))].flatMap((path) => traceFiles(path)),
    ...[...new Set(files.flatMap(({ modules }) => modules))].flatMap(moduleFiles),
  ];
}

/** It may be given all of a command's flags, of which none is an option of `simulate`. */
export function runWithProgress(
  grids: readonly Grid[],
  { jobs, queue, journal }: StudyOptions,
): Promise<SweepResult[]> {
  favourLongRuns();
  const progress = new Progress();
  return progress.during(() =>
    runGrids(grids, { jobs, queue, journal, onNote: tell, onProgress: (share) => progress.update('running', share) }),
  );
}

/** Prints or saves a sweep or a comparison. A failed point makes the exit code 1. */
export async function deliverStudy(
  command: Command,
  outputs: Outputs,
  study: SweepResult | Comparison,
  table: (keys?: string[]) => Table,
): Promise<void> {
  const { show } = command.opts();
  const keys = show === undefined ? undefined : splitList(show);
  await outputs.deliver(
    study,
    () => print(tableText(table(keys))),
    () => csvOf(study),
  );
  const known = keys ? metricKeys(study) : [];
  for (const key of keys?.filter((each) => !known.includes(each)) ?? [])
    warn(`--show: the results have no ${key}. ${suggest(key, known)}`);
  const { failures, warnings } = remarksOf(study);
  for (const sentence of warnings.slice(0, 20)) warn(sentence);
  if (warnings.length > 20) warn(`There are ${warnings.length - 20} more warnings; --json has them all.`);
  for (const sentence of failures) tell(`failed: ${sentence}`);
  if (failures.length > 0) process.exitCode = 1;
}
