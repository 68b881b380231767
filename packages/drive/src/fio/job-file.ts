import { formatBytes } from '@flashlab/workload';
import { type Data, without } from '../data.js';
import { InputError, KeyError, messageOf } from '../errors.js';
import { suggest } from '../scenario/parse.js';
import type { Scenario } from '../scenario/schema.js';
import { type Copy, placeFiles } from './files.js';
import { depthOf, engineOf, flowOf, isDirect, isTimeBased, type Note } from './flow.js';
import { Job, refuse } from './job.js';
import { sectionsOf } from './syntax.js';
import { FOLLOWED, isHostOnly, LACKING } from './vocabulary.js';
import { isZbd, zonedDriveOf } from './zones.js';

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
const DEFAULT_DRIVE_BYTES = 896 * 2 ** 20;

/** Returns the names of the options that it ignores. */
function checkOptions(job: Job): string[] {
  engineOf(job);
  for (const setting of job.settings) {
    const { name } = setting;
    if (FOLLOWED.includes(name)) continue;
    if (LACKING.has(name)) {
      const idle = name === 'iodepth_low' ? String(depthOf(job)) : LACKING.get(name);
      if (idle === undefined || job.lenient(name) !== idle)
        job.refuse(name, 'would change the I/O, and is not simulated');
    } else if (!isHostOnly(name)) {
      const [hint = ''] = suggest(name, [...FOLLOWED, ...LACKING.keys()]).match(/^Did.*\?/) ?? [];
      refuse(setting, `is no option of fio's that flashlab knows. ${hint}`.trim());
    }
  }
  return job.settings.map(({ name }) => name).filter((name) => isHostOnly(name) && !LACKING.has(name));
}

function noteSurprises(job: Job, note: Note): void {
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
  if (job.flag('time_based') && !isTimeBased(job)) note(`${job.name} has no runtime, so time_based had no effect.`);
}

function timeText(us: number | undefined): string | undefined {
  if (!us) return undefined;
  return us % 1e6 === 0 ? `${us / 1e6}s` : us % 1e3 === 0 ? `${us / 1e3}ms` : `${us}us`;
}

function namesOf(copies: readonly Copy[]): string[] {
  const taken = new Set<string>();
  return copies.map(({ job }) => {
    const isShared = copies.filter((other) => other.job.name === job.name).length > 1;
    let name = job.name;
    for (let number = 0; taken.has(name) || (isShared && name === job.name); number++) name = `${job.name}.${number}`;
    taken.add(name);
    return name;
  });
}

/** `exitall` ends a stage with its first job. That can be followed when the jobs' times are known. */
function checkExits(copies: readonly Copy[], flows: readonly Data[]): void {
  const starts = [0, ...flows.keys()].filter((at, index) => index === 0 || flows[at].afterPrevious);
  for (const [stage, start] of starts.entries()) {
    const jobs = copies.slice(start, starts[stage + 1]).map(({ job }) => job);
    const ends = jobs.map((job) =>
      isTimeBased(job) ? ['startdelay', 'ramp_time', 'runtime'].map((name) => job.time(name)).join() : '',
    );
    const leaver = jobs.find((job) => job.flag('exitall'));
    if (leaver && jobs.length > 1 && (ends.includes('') || new Set(ends).size > 1))
      leaver.refuse('exitall', 'is not simulated, unless the jobs are time_based and end together');
  }
}

/** A ramp and a runtime that all jobs share become the scenario's, so the drive's figures heed them and flags can change them. */
function withSharedTimes(flows: Data[]): Data {
  const agree = (key: string): boolean => flows.every((flow) => flow[key] === flows[0][key]);
  if (flows.some(({ afterPrevious, delay }) => afterPrevious || delay) || !agree('ramp')) return { flows };
  const [{ ramp, duration }] = flows;
  if (agree('duration'))
    return { warmup: ramp, duration, flows: flows.map((flow) => without(flow, 'ramp', 'duration')) };
  return { warmup: ramp, flows };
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
  const { ranges, endBytes, files } = placeFiles(copies);
  if (files > 1)
    note(`The jobs' ${files} files were laid end to end on the drive. Jobs share one by naming it in \`filename\`.`);
  const names = namesOf(copies);
  const flows = copies.map((at, index): Data => {
    const { job, copy } = at;
    noteSurprises(job, note);
    return {
      name: names[index],
      queueDepth: depthOf(job),
      afterPrevious: (index > 0 && copy === 0 && job.flag('stonewall')) || undefined,
      delay: timeText(job.time('startdelay')),
      ramp: timeText(job.time('ramp_time')),
      duration: timeText(job.time('runtime')),
      ...flowOf(at, ranges[index], path, note),
    };
  });
  checkExits(copies, flows);
  const zoned = jobs.find(isZbd);
  const plain = endBytes > DEFAULT_DRIVE_BYTES ? { device: { logicalSize: endBytes } } : {};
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
      return new InputError(`${copies[index].job.place}: ${names[index]}: ${cause}${isTooLarge ? advice : ''}`);
    },
  };
}
