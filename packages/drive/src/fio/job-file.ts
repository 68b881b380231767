import { formatBytes } from '@flashlab/workload';
import { type Data, without } from '../data.js';
import { InputError, KeyError, messageOf } from '../errors.js';
import { suggest } from '../scenario/parse.js';
import type { Scenario } from '../scenario/schema.js';
import { depthOf, engineOf, isDirect, isTimeBased } from './engine.js';
import { DEFAULT_DRIVE_BYTES, driveOfSize, fileNamesOf, isDevice, placeFiles } from './files.js';
import { flowOf } from './flow.js';
import type { Note } from './job.js';
import { Job, refuse } from './job.js';
import { sectionsOf } from './syntax.js';
import { schedule, timingOf } from './timing.js';
import { FOLLOWED, isHostOnly, LACKING } from './vocabulary.js';
import { isZbd, shareOutZones, zonedDriveOf } from './zones.js';

export interface FioOptions {
  /** The file's path, for messages and for finding what it includes or replays. Default: `job.fio`. */
  path?: string;
  /** The values of its variables. Default: the process's environment. */
  environment?: Record<string, string | undefined>;
}

export interface FioScenario {
  /** It has a flow for each job. */
  scenario: Scenario;
  /** What was ignored, or is not as it would be under fio. */
  notes: string[];
  /** Turns an error about a flow into one about its job. */
  locate(error: unknown): unknown;
}

const MOST_FLOWS = 1024;

/** Returns the names of the options that it ignores. */
function checkOptions(job: Job): string[] {
  engineOf(job);
  for (const setting of job.settings) {
    const { name } = setting;
    if (FOLLOWED.includes(name)) continue;
    if (LACKING.has(name)) {
      const idle = LACKING.get(name);
      if (idle === undefined || job.lenient(name) !== idle)
        job.refuse(name, 'would change the I/O, and is not simulated');
    } else if (!isHostOnly(name)) {
      const [hint = ''] = suggest(name, [...FOLLOWED, ...LACKING.keys()]).match(/^Did.*\?/) ?? [];
      refuse(setting, `is no option of fio's that flashlab knows. ${hint}`.trim());
    }
  }
  return job.settings.map(({ name }) => name).filter((name) => isHostOnly(name) && !LACKING.has(name));
}

function noteDifferences(job: Job, note: Note): void {
  const asked = job.count('iodepth', 1) ?? 1;
  if (asked > depthOf(job))
    note(
      `${job.name} has depth 1, not ${asked}: its engine, ${engineOf(job)}, is synchronous. ioengine=libaio is not.`,
    );
  if (
    !isDirect(job) &&
    ['psync', 'sync', 'vsync', 'pvsync', 'pvsync2', 'mmap', 'libaio', 'io_uring', 'posixaio'].includes(engineOf(job))
  )
    note('There is no page cache, so every job ran as with direct=1.');
  if (!job.last('zonesize') && job.settings.some(({ value = '' }) => /^\d+z$/i.test(value)))
    note("Sizes in zones count the zn540's, of 2 GiB. For another drive, give the job its zonesize and zonecapacity.");
  if (fileNamesOf({ job, copy: 0 }).filter(isDevice).length > 1)
    note(`${job.name} names its device twice, and ran on it once. fio would take it for two files.`);
  if ((job.count('num_range', 1) ?? 1) > 1) note('Each range of a trim with num_range is a request of its own.');
  if (job.flag('time_based') && !isTimeBased(job)) note(`${job.name} has no runtime, so time_based had no effect.`);
}

/** A ramp and a runtime that all jobs share become the scenario's, so the drive's figures heed them and flags can change them. */
function withSharedTimes(flows: Data[]): Data {
  const agree = (key: string): boolean => flows.every((flow) => flow[key] === flows[0][key]);
  const isStaggered = flows.some(({ afterPrevious, delay, waitFor }) => afterPrevious || delay || waitFor);
  // A steady state and a latency target count from their flow's own ramp.
  const watches = flows.some(({ steadyState, latencyTarget }) => steadyState || latencyTarget);
  if (isStaggered || watches || !agree('ramp')) return { durationOf: 'flow', flows };
  const [{ ramp, duration }] = flows;
  if (agree('duration'))
    return { warmup: ramp, duration, flows: flows.map((flow) => without(flow, 'ramp', 'duration')) };
  return { warmup: ramp, durationOf: 'flow', flows };
}

/** Makes a scenario of a fio job file's text. It opens none of the files that the jobs work on, and runs nothing. */
export function scenarioFromFio(text: string, options: FioOptions = {}): FioScenario {
  const { path = 'job.fio', environment = globalThis.process?.env ?? {} } = options;
  const jobs = sectionsOf(path, text).map((section) => new Job(section, environment));
  const ignored = new Set(jobs.flatMap(checkOptions));
  const notes = new Set<string>();
  const note: Note = (sentence) => notes.add(sentence);
  if (ignored.size > 0) note(`These options concern only the host, and were ignored: ${[...ignored].join(', ')}.`);
  const copies = jobs.flatMap((job) =>
    Array.from({ length: job.count('numjobs', 1, MOST_FLOWS) ?? 1 }, (_, copy) => ({ job, copy })),
  );
  if (copies.length > MOST_FLOWS) throw new InputError(`${path}: has ${copies.length} jobs; the most is ${MOST_FLOWS}`);
  const { places, endBytes, files } = placeFiles(copies);
  if (files > 1)
    note(`The jobs' ${files} files were laid end to end on the drive. Jobs share one by naming it in \`filename\`.`);
  const scheduled = schedule(copies);
  const zoneShares = shareOutZones(scheduled, places, note);
  for (const job of jobs) noteDifferences(job, note);
  const flows = scheduled.map(
    (at, index): Data => ({
      name: at.name,
      queueDepth: depthOf(at.job),
      ...timingOf(scheduled, index, note),
      ...flowOf(at, { place: places[index], zoneShare: zoneShares[index], jobPath: path, note }),
    }),
  );
  const zoned = jobs.find(isZbd);
  const plain = endBytes > DEFAULT_DRIVE_BYTES ? { device: driveOfSize(endBytes) } : {};
  const scenario = { ...(zoned ? zonedDriveOf(zoned, endBytes) : plain), ...withSharedTimes(flows) };
  return {
    // JSON drops the keys that have no value.
    scenario: JSON.parse(JSON.stringify(scenario)),
    notes: [...notes],
    locate(error) {
      const [key, index] = error instanceof KeyError ? error.path : [];
      if (key !== 'flows' || typeof index !== 'number' || !copies[index]) return error;
      const cause = messageOf(error).replace(/^\S+ /, '');
      const advice = `. The jobs need ${formatBytes(endBytes)}: make their size a share, or --set device.logicalSize=${endBytes}`;
      const isTooLarge = endBytes > 0 && /^range:|and the drive at/.test(cause);
      return new InputError(
        `${copies[index].job.place}: ${scheduled[index].name}: ${cause}${isTooLarge ? advice : ''}`,
      );
    },
  };
}
