import { SCHEMA_VERSION } from '@flashlab/drive';
import { optionNames, SCHEMES } from '@flashlab/drive/internal';
import type { Fault } from '@flashlab/ftl';
import {
  bearableFaults,
  type Failure,
  type FuzzCase,
  type FuzzOptions,
  type FuzzReport,
  replayCase,
} from '@flashlab/ftl/testing';
import { type Data, isData } from '../data.js';
import { InputError } from '../errors.js';
import { checkWritable, statOf } from '../files/files.js';
import { warn } from '../files/stderr.js';
import { readScenarioFile } from '../scenario/file.js';
import { ftlNamed } from '../scenario/ftl.js';
import { type ExecutorOptions, withExecutor } from '../tasks/executor.js';
import { RUNS_PER_TASK, runCampaign } from './campaign.js';
import { openCase, type Subject, subjectOf } from './cases.js';
import { pinnedDrive } from './drive.js';
import { Keeper } from './findings.js';

export interface CampaignOptions
  extends ExecutorOptions,
    Pick<
      FuzzOptions,
      'seed' | 'operations' | 'kinds' | 'options' | 'powerLoss' | 'durableTrims' | 'highSerials' | 'shrinkMs'
    > {
  /** Schemes by name, `all`, or modules by path. Default: `all`, which is every scheme that has the `options`. */
  ftl?: string | readonly (string | { module: string })[];
  /** For each FTL. Default: 200, or no limit with `timeMs`. */
  runs?: number;
  /** The search ends after about this long, which the FTLs share. */
  timeMs?: number;
  /** Keys of a scenario's `device` to hold fixed, such as `preset` or `pagesPerBlock`. */
  device?: Record<string, unknown>;
  /** `all` is every fault that the FTL can bear. Default: those that it declares. */
  faults?: readonly Fault[] | 'all';
  /** The file or folder in which a failing case is saved. Default: it is only returned. */
  output?: string;
  onProgress?(share: number): void;
  /** Told of an option that is not followed as given. Default: standard error is told. */
  onWarning?(sentence: string): void;
}

export interface CampaignResult {
  schemaVersion: number;
  kind: 'fuzz';
  seed: number;
  /** One for each FTL. One that failed has a `finding`, which is shrunk. */
  results: (FuzzReport & { savedAs?: string | undefined })[];
}

export interface ReplayOptions {
  /** A scheme's name or a module's path, in place of the FTL that the case names. */
  ftl?: string | { module: string };
  /** Default: standard error is told. */
  onWarning?(sentence: string): void;
}

export interface Replay {
  scheme: string;
  case: FuzzCase;
  /** Whether the module's file differs from the one that the case was saved with. */
  moduleChanged: boolean;
  /** Null if the case passes. */
  finding: Failure | null;
}

const DEFAULT_RUNS = 200;
const DEFAULT_SHRINK_MS = 30_000;
const UNLIMITED = Number.POSITIVE_INFINITY;
/** With a time limit, one run of a slow FTL may take this share of it, and at least the second figure. */
const RUN_SHARE = 1 / 4;
const LEAST_RUN_MS = 2000;

const asFtl = (ftl: string | { module: string }): Data => (typeof ftl === 'string' ? ftlNamed(ftl) : ftl);

async function subjectsOf({ ftl = 'all', options = {} }: CampaignOptions): Promise<Subject[]> {
  const having = SCHEMES.filter((scheme) => Object.keys(options).every((key) => optionNames(scheme).includes(key)));
  const all = (having.length > 0 ? having : SCHEMES).map(({ name }) => name);
  const named = [ftl].flat().flatMap((each) => (each === 'all' ? all : [each]));
  if (named.length === 0) throw new InputError('ftl: the list is empty');
  const subjects: Subject[] = [];
  for (const each of named) subjects.push(await subjectOf(asFtl(each), options));
  return subjects;
}

async function settingsFor(subjects: readonly Subject[], given: CampaignOptions): Promise<FuzzOptions[]> {
  const { seed, operations, kinds, powerLoss, durableTrims, highSerials } = given;
  const { options = {}, device = {}, onWarning = warn } = given;
  const warnings = new Set<string>();
  const settings: FuzzOptions[] = [];
  for (const { ftl, scheme } of subjects) {
    const drive = await pinnedDrive(device, { ...options, ...ftl }, (sentence) => warnings.add(sentence));
    const bearable = bearableFaults(scheme);
    const wanted = given.faults === 'all' ? bearable : given.faults;
    // Of several FTLs, each gets the faults that it can bear. A lone one is refused the others, by the fuzzer.
    const refused = subjects.length === 1 ? [] : (wanted?.filter((fault) => !bearable.includes(fault)) ?? []);
    if (refused.length > 0)
      onWarning(`${scheme.name} does not declare ${refused.join(' or ')}, and is fuzzed without.`);
    const faults = wanted?.filter((fault) => !refused.includes(fault));
    settings.push({ seed, operations, powerLoss, durableTrims, highSerials, options, kinds, drive, faults });
  }
  for (const sentence of warnings) onWarning(sentence);
  return settings;
}

export async function fuzz(options: CampaignOptions): Promise<CampaignResult> {
  const { seed = 1, shrinkMs = DEFAULT_SHRINK_MS, output, onProgress, onNote = () => {} } = options;
  const runs = options.runs ?? (options.timeMs === undefined ? DEFAULT_RUNS : UNLIMITED);
  if (options.runs !== undefined && !(Number.isSafeInteger(runs) && runs >= 1))
    throw new InputError(`runs: is ${runs}; it must be a whole number from 1`);
  const subjects = await subjectsOf(options);
  const settings = await settingsFor(subjects, options);
  const modules = subjects.flatMap(({ ftl }) => (typeof ftl.module === 'string' ? [ftl.module] : []));
  if (!statOf(output ?? '.')?.isDirectory()) checkWritable(output, modules);
  const timeMs = (options.timeMs ?? UNLIMITED) / subjects.length;
  const runTimeMs = options.timeMs === undefined ? undefined : Math.max(LEAST_RUN_MS, timeMs * RUN_SHARE);
  const results: CampaignResult['results'] = [];
  await withExecutor(options, Math.ceil(runs / RUNS_PER_TASK), async (executor) => {
    for (const [index, subject] of subjects.entries()) {
      // A named file holds one case, so any further one goes to the working directory.
      const isTaken = output !== undefined && results.some(({ savedAs }) => savedAs === output);
      const keeper = new Keeper(subject, isTaken ? '.' : output, onNote);
      const report = await runCampaign(
        {
          ...settings[index],
          ftl: subject.ftl,
          runs,
          timeMs,
          runTimeMs,
          onProgress: (share) => keeper.path ?? onProgress?.((index + share) / subjects.length),
          onFinding: (part, finding) => keeper.announce(part, finding),
        },
        executor,
      );
      const finding = report.finding && (await keeper.shrink(report, report.finding, { ...settings[index], shrinkMs }));
      results.push(finding ? { ...report, finding, savedAs: keeper.path } : report);
    }
  });
  return { schemaVersion: SCHEMA_VERSION, kind: 'fuzz', seed, results };
}

export async function replay(path: string, { ftl, onWarning = warn }: ReplayOptions): Promise<Replay> {
  const { data, locate } = readScenarioFile(path);
  const { scheme, fuzzCase, moduleChanged } = await openCase(data, path, ftl ? asFtl(ftl) : undefined, onWarning).catch(
    (error) => Promise.reject(locate(error)),
  );
  const finding = replayCase(scheme, fuzzCase) ?? null;
  if (!finding && isData(data.found) && data.found.unsteady)
    onWarning('This case did not replay the same way twice when it was saved, so a pass proves little.');
  return { scheme: scheme.name, case: fuzzCase, moduleChanged, finding };
}
