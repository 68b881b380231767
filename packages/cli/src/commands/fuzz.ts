import { InputError, mergeSettings, PRESET_NAMES, SCHEMA_VERSION } from '@flashlab/drive';
import { FAULTS } from '@flashlab/ftl';
import { CHIP_FAULTS } from '@flashlab/nand';
import { type CampaignOptions, type CampaignResult, fuzz, replay } from '@flashlab/study';
import { checkWritable, writeOutput } from '@flashlab/study/files';
import { parseOptions, parseValue, splitAssignment, suggest } from '@flashlab/study/text';
import { durationSchema, nanosecondsOf } from '@flashlab/workload';
import type { Command, OptionValues } from 'commander';
import type { Data } from '../data.js';
import { lcovOf } from '../output/coverage.js';
import { findingText, printReports, warnOfGaps } from '../output/fuzz-print.js';
import { print, printJson, tell, warn } from '../output/print.js';
import { Progress } from '../output/progress.js';
import { outlastStrayWork } from '../process/stray-work.js';
import { collect, splitList, wholeNumber } from './flags.js';
import { addExecutorFlags } from './study-flags.js';

const CHIPS = ['slc', 'mlc'] as const;
const KINDS = ['tiny', 'large', 'old'] as const;

function namesIn<Name extends string>(flag: string, list: string, known: readonly Name[]): Name[] {
  const names = splitList(list);
  const unknown = names.length === 0 ? '' : names.find((name) => !known.includes(name as Name));
  if (unknown !== undefined) throw new InputError(`${flag}: "${unknown}" is not known. ${suggest(unknown, known)}`);
  return names as Name[];
}

function faultsIn(list: string): CampaignOptions['faults'] {
  const names = namesIn('--faults', list, [...FAULTS, ...CHIP_FAULTS, 'none', 'all']);
  if (names.includes('none') && names.length > 1) throw new InputError('--faults: none cannot go with others');
  const ofChips = CHIP_FAULTS.filter((fault) => names.includes(fault));
  if (names.includes('all') && ofChips.length === 0) return 'all';
  return [...FAULTS.filter((fault) => names.includes(fault) || names.includes('all')), ...ofChips];
}

const shellWord = (text: string): string => (/^[\w./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);

const millisecondsOf = (flag: string, text: string): number =>
  nanosecondsOf(parseOptions(durationSchema, /^[\d.]+$/.test(text) ? `${text}s` : text, [flag])) / 1e6;

/** `--set` holds keys of the device, and options of the scheme. */
function fixedBy({ set = [], device: preset }: OptionValues): { device: Data; options: Data } {
  const layers = (set as string[]).map((text) => {
    const [key, value] = splitAssignment('--set', text);
    return { source: '--set', keys: { [/^(device|ftl)\./.test(key) ? key : `ftl.${key}`]: parseValue(value) } };
  });
  const held = mergeSettings({ device: preset === undefined ? {} : { preset }, ftl: {} }, ...layers);
  return { device: held.device as Data, options: held.ftl as Data };
}

async function saveCoverage(path: string, { results }: CampaignResult): Promise<void> {
  const text = lcovOf(results.flatMap(({ coverage = [] }) => coverage));
  if (text) await writeOutput(path, text);
  else warn(`${path} was not written: only firmware with debugging information has lines to cover.`);
}

async function search(flags: OptionValues): Promise<void> {
  const { ftl, module, runs, time, seed, kinds, operations, faults, powerLoss, durableTrims, highSerials } = flags;
  if (flags.output === '-') throw new InputError('-o: a case is saved to a file or folder; --json prints it');
  if (flags.native !== undefined) throw new InputError('--native needs a case: give --replay FILE');
  if (flags.coverage !== undefined) checkWritable(flags.coverage, [module ?? '-']);
  const named = [...(ftl === undefined ? [] : splitList(ftl)), ...(module === undefined ? [] : [{ module }])];
  const progress = new Progress();
  const campaign = await progress.during(() =>
    fuzz({
      ...fixedBy(flags),
      ftl: named.length > 0 ? named : 'all',
      runs,
      timeMs: time === undefined ? undefined : millisecondsOf('--time', time),
      shrinkMs: millisecondsOf('--shrink-time', flags.shrinkTime),
      seed,
      kinds: kinds === undefined ? undefined : namesIn('--kinds', kinds, KINDS),
      operations,
      faults: faults === undefined ? undefined : faultsIn(faults),
      chip: flags.chip === undefined ? undefined : namesIn('--chip', flags.chip, CHIPS).at(-1),
      powerLoss,
      durableTrims,
      highSerials,
      output: flags.output ?? '.',
      jobs: flags.jobs,
      queue: flags.queue,
      onProgress: (share) => progress.update('fuzzing', share),
      onNote: (text) => progress.tell(text),
      onWarning: warn,
    }),
  );
  if (flags.json) printJson(campaign);
  else printReports(campaign.results);
  if (flags.coverage !== undefined) await saveCoverage(flags.coverage, campaign);
  for (const report of campaign.results) warnOfGaps(report, flags);
  if (campaign.results.some(({ finding }) => finding)) process.exitCode = 1;
}

async function replayFile(path: string, { ftl, module, native, json }: OptionValues): Promise<void> {
  const { case: fuzzCase, ...result } = await replay(path, { ftl: module ? { module } : ftl, native, onWarning: warn });
  if (json) printJson({ schemaVersion: SCHEMA_VERSION, kind: 'fuzz-replay', ...result });
  else print(result.finding ? findingText(fuzzCase, result.finding) : `${result.scheme} passes this case.`);
  if (native !== undefined) {
    const [program, source] = ['replay', 'replay.c'].map((name) =>
      shellWord(`${/^[./]/.test(native) ? '' : './'}${native}/${name}`),
    );
    const build = `cc -g -fsanitize=address,undefined -I ${shellWord(native)} ${source} YOUR_SOURCES -o ${program}`;
    tell(`\nTo replay it natively:\n  ${build}\n  ${program}`);
  }
  if (result.finding) process.exitCode = 1;
}

export function define(command: Command): void {
  command
    .option('--ftl <list>', 'schemes to check, or all (the default)')
    .option('--module <file>', 'your own FTL: JavaScript, TypeScript or .wasm')
    .option('--runs <count>', 'runs for each FTL (default: 200, or no limit with --time)', wholeNumber(1))
    .option('--time <duration>', 'search for about this long in all, such as 30s or 10min; later runs go deeper')
    .option('--seed <number>', 'decides every drive, option and operation', wholeNumber(0), 1)
    .option('--kinds <list>', `the kinds of run: ${KINDS.join(', ')} (default: all three)`)
    .option('--operations <count>', 'the mean number in a tiny run', wholeNumber(1, 100_000), 400)
    .option('--device <preset>', `fuzz on this drive: ${PRESET_NAMES.join(', ')}`)
    .option(
      '--set <key=value>',
      'hold an option fixed, such as gc=fifo, gc=./my-gc.js or device.pagesPerBlock=64; may be repeated',
      collect,
    )
    .option(
      '--faults <list>',
      `none, all, or some of ${FAULTS.join(', ')} (default: those that the FTL declares); also, from real chips: ${CHIP_FAULTS.join(', ')}`,
    )
    .option('--chip <kind>', "add a real chip's faults: slc has the first five, and mlc all")
    .option('--no-power-loss', 'never cut the power')
    .option('--durable-trims', 'demand that a trim lasts through a power cut, as a write does')
    .option(
      '--high-serials',
      'start some runs with serial numbers about to pass 32 bits (default: if the FTL declares faults)',
    )
    .option('--shrink-time <duration>', 'the longest that shrinking a finding may take', '30s')
    .option('-o, --output <path>', 'the file or folder for a failing case (default: here)')
    .option('--replay <file>', 'rerun a saved case; --ftl or --module runs it on another FTL')
    .option('--native <folder>', 'with --replay: write a C program that replays it, for gdb and sanitizers')
    .option('--coverage <file>', "save which lines of an FTL in C ran, in LCOV's format")
    .option('--json', 'print the result as JSON');
  addExecutorFlags(command);
  command.action((flags) => {
    if (flags.module ?? flags.replay ?? flags.ftl) outlastStrayWork();
    return flags.replay === undefined ? search(flags) : replayFile(flags.replay, flags);
  });
}
