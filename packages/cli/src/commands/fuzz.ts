import { ftlNamed, optionNames, PRESET_NAMES, parse, SCHEMA_VERSION, SCHEMES, suggest } from '@flashlab/drive/internal';
import { FAULTS, type Fault } from '@flashlab/ftl';
import { bearableFaults, type FuzzOptions, replayCase } from '@flashlab/ftl/testing';
import {
  Keeper,
  openCase,
  override,
  parseValue,
  pinnedDrive,
  RUNS_PER_TASK,
  readScenarioFile,
  runCampaign,
  type Subject,
  splitAssignment,
  subjectOf,
  withExecutor,
} from '@flashlab/study';
import { checkWritable, statOf } from '@flashlab/study/files';
import { durationSchema, nanosecondsOf } from '@flashlab/workload';
import type { Command, OptionValues } from 'commander';
import { type Data, isData } from '../data.js';
import { InputError } from '../errors.js';
import { outlastStrayWork } from '../modules/stray-work.js';
import { print, printJson, warn } from '../output/print.js';
import { Progress } from '../output/progress.js';
import { collect, splitList, wholeNumber } from './flags.js';
import { findingText, printReports, remarkOn, type SavedReport } from './fuzz-print.js';
import { addExecutorFlags } from './study-flags.js';

const DEFAULT_RUNS = 200;
const UNLIMITED = Number.POSITIVE_INFINITY;
const KINDS = ['tiny', 'large', 'old'] as const;
/** With `--time`, one run of a slow FTL may take this share of it, and at least the second figure. */
const RUN_SHARE = 1 / 4;
const LEAST_RUN_MS = 2000;

async function replay(path: string, ftl: Data | undefined, json: boolean): Promise<void> {
  const file = readScenarioFile(path);
  const { scheme, fuzzCase, moduleChanged } = await openCase(file.data, path, ftl).catch((error) =>
    Promise.reject(file.locate(error)),
  );
  const finding = replayCase(scheme, fuzzCase) ?? null;
  if (json)
    printJson({ schemaVersion: SCHEMA_VERSION, kind: 'fuzz-replay', scheme: scheme.name, moduleChanged, finding });
  else print(finding ? findingText(fuzzCase, finding) : `${scheme.name} passes this case.`);
  if (finding) process.exitCode = 1;
  else if (isData(file.data.found) && file.data.found.unsteady)
    warn('This case did not replay the same way twice when it was saved, so a pass proves little.');
}

/** With `all`, an option selects the schemes that have it. */
async function subjectsOf(ftl: string | undefined, module: string | undefined, options: Data): Promise<Subject[]> {
  const having = SCHEMES.filter((scheme) => Object.keys(options).every((key) => optionNames(scheme).includes(key)));
  const names = splitList(ftl ?? 'all').flatMap((name) =>
    name === 'all' ? (having.length > 0 ? having : SCHEMES).map((scheme) => scheme.name) : [name],
  );
  const named = [
    ...(module === undefined || ftl !== undefined ? names.map(ftlNamed) : []),
    ...(module === undefined ? [] : [{ module }]),
  ];
  if (named.length === 0) throw new InputError('--ftl names no scheme');
  const subjects: Subject[] = [];
  for (const each of named) subjects.push(await subjectOf(each, options));
  return subjects;
}

function namesIn<Name extends string>(flag: string, list: string, known: readonly Name[]): Name[] {
  const names = splitList(list);
  const unknown = names.length === 0 ? '' : names.find((name) => !known.includes(name as Name));
  if (unknown !== undefined) throw new InputError(`${flag}: "${unknown}" is not known. ${suggest(unknown, known)}`);
  return names as Name[];
}

/** Of several FTLs, each gets those that it can bear. A lone one is refused the others, by the fuzzer. */
function faultsFor(list: string | undefined, { scheme }: Subject, alone: boolean): Fault[] | undefined {
  if (list === undefined) return undefined;
  const names = namesIn('--faults', list, [...FAULTS, 'none', 'all']);
  if (names.includes('none') && names.length > 1) throw new InputError('--faults: none cannot go with others');
  if (names.includes('all')) return bearableFaults(scheme);
  const wanted = FAULTS.filter((fault) => names.includes(fault));
  const refused = alone ? [] : wanted.filter((fault) => !bearableFaults(scheme).includes(fault));
  if (refused.length > 0) warn(`${scheme.name} does not declare ${refused.join(' or ')}, and is fuzzed without.`);
  return wanted.filter((fault) => !refused.includes(fault));
}

const millisecondsOf = (flag: string, text: string): number =>
  nanosecondsOf(parse(durationSchema, /^[\d.]+$/.test(text) ? `${text}s` : text, [flag])) / 1e6;

/** `--set` holds keys of the device, and options of the scheme. */
function fixedBy({ set = [], device: preset }: OptionValues): { device: Data; options: Data } {
  let held: Data = { device: preset === undefined ? {} : { preset }, ftl: {} };
  for (const [key, value] of (set as string[]).map((text) => splitAssignment('--set', text))) {
    held = override(held, /^(device|ftl)\./.test(key) ? key : `ftl.${key}`, parseValue(value));
  }
  return { device: held.device as Data, options: held.ftl as Data };
}

async function settingsFor(flags: OptionValues, subjects: readonly Subject[]): Promise<FuzzOptions[]> {
  const { seed, operations, powerLoss, durableTrims, highSerials } = flags;
  const { device, options } = fixedBy(flags);
  const kinds = flags.kinds === undefined ? undefined : namesIn('--kinds', flags.kinds, KINDS);
  const remarks = new Set<string>();
  const settings: FuzzOptions[] = [];
  for (const subject of subjects) {
    const drive = await pinnedDrive(device, { ...options, ...subject.ftl }, (sentence) => remarks.add(sentence));
    const faults = faultsFor(flags.faults, subject, subjects.length === 1);
    settings.push({ seed, operations, powerLoss, durableTrims, highSerials, options, kinds, drive, faults });
  }
  for (const sentence of remarks) warn(sentence);
  return settings;
}

async function fuzz(flags: OptionValues): Promise<void> {
  const { ftl, module, time, seed, output, json, runs = time === undefined ? DEFAULT_RUNS : UNLIMITED } = flags;
  const subjects = await subjectsOf(ftl, module, fixedBy(flags).options);
  const settings = await settingsFor(flags, subjects);
  if (output === '-') throw new InputError('-o: a case is saved to a file or folder; --json prints it');
  if (!statOf(output ?? '.')?.isDirectory()) checkWritable(output, [module ?? '-']);
  const timeMs = time === undefined ? UNLIMITED : millisecondsOf('--time', time) / subjects.length;
  const runTimeMs = time === undefined ? undefined : Math.max(LEAST_RUN_MS, timeMs * RUN_SHARE);
  const shrinkMs = millisecondsOf('--shrink-time', flags.shrinkTime);
  const progress = new Progress();
  const reports: SavedReport[] = [];
  await withExecutor(flags, Math.ceil(runs / RUNS_PER_TASK), async (executor) => {
    for (const [index, subject] of subjects.entries()) {
      // A named file holds one case, so any further one goes to the working directory.
      const keeper = new Keeper(subject, reports.some(({ savedAs }) => savedAs === output) ? undefined : output);
      const campaign = { ...settings[index], ftl: subject.ftl, runs, timeMs, runTimeMs };
      const report = await progress.during(() =>
        runCampaign(
          {
            ...campaign,
            onProgress: (share) => keeper.path ?? progress.update('fuzzing', (index + share) / subjects.length),
            onFinding: (part, finding) => progress.during(() => {}).then(() => keeper.announce(part, finding)),
          },
          executor,
        ),
      );
      const finding = report.finding && (await keeper.shrink(report, report.finding, { ...settings[index], shrinkMs }));
      reports.push(finding ? { ...report, finding, savedAs: keeper.path } : report);
    }
  });
  if (json) printJson({ schemaVersion: SCHEMA_VERSION, kind: 'fuzz', seed, results: reports });
  else printReports(reports);
  for (const report of reports) remarkOn(report, flags);
  if (reports.some(({ finding }) => finding)) process.exitCode = 1;
}

export function define(command: Command): void {
  command
    .option('--ftl <list>', 'schemes to check, or all (the default)')
    .option('--module <file>', 'your own FTL: JavaScript, TypeScript or .wasm')
    .option('--runs <count>', `runs for each FTL (default: ${DEFAULT_RUNS}, or no limit with --time)`, wholeNumber(1))
    .option('--time <duration>', 'search for about this long in all, such as 30s or 10min; later runs go deeper')
    .option('--seed <number>', 'decides every drive, option and operation', wholeNumber(0), 1)
    .option('--kinds <list>', `the kinds of run: ${KINDS.join(', ')} (default: all three)`)
    .option('--operations <count>', 'the mean number in a tiny run', wholeNumber(1, 100_000), 400)
    .option('--device <preset>', `fuzz on this drive: ${PRESET_NAMES.join(', ')}`)
    .option(
      '--set <key=value>',
      'hold an option of the scheme fixed, or a key such as device.pagesPerBlock; may be repeated',
      collect,
    )
    .option('--faults <list>', `none, all, or some of ${FAULTS.join(', ')} (default: those that the FTL declares)`)
    .option('--no-power-loss', 'never cut the power')
    .option('--durable-trims', 'demand that a trim lasts through a power cut, as a write does')
    .option(
      '--high-serials',
      'start some runs with serial numbers about to pass 32 bits (default: if the FTL declares faults)',
    )
    .option('--shrink-time <duration>', 'the longest that shrinking a finding may take', '30s')
    .option('-o, --output <path>', 'the file or folder for a failing case (default: here)')
    .option('--replay <file>', 'rerun a saved case; --ftl or --module runs it on another FTL')
    .option('--json', 'print the result as JSON');
  addExecutorFlags(command);
  command.action((flags) => {
    const { ftl, module, json } = flags;
    if (module ?? flags.replay ?? ftl) outlastStrayWork();
    return flags.replay === undefined
      ? fuzz(flags)
      : replay(flags.replay, module ? { module } : ftl && ftlNamed(ftl), json);
  });
}
