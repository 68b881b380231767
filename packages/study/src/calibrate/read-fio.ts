// The points in fio's output. The jobs that ran side by side make one.
import { describeFioJob, type JobFacts } from '@flashlab/drive/internal';
import { sum } from '../data.js';
import { InputError } from '../errors.js';
import { runsInJson } from './fio-json.js';
import type { Entry, FioRun, Side } from './fio-output.js';
import { isFioText, runsInText } from './fio-text.js';
import { type Figures, MIB, type Pattern, type Point, WRITER_BYTES } from './points.js';

type Warn = (sentence: string) => void;

/** An entry, what its options mean, and when it ran, from the start of its group. Its figures leave out its ramp. */
interface Job extends Entry {
  facts: JobFacts;
  fromMs: number;
  toMs: number;
}

/** Why some jobs are no point. */
class Unusable extends Error {}

const PATTERNS: Record<string, Pattern> = {
  randread: 'randread',
  read: 'seqread',
  randwrite: 'randwrite',
  write: 'seqwrite',
  randrw: 'randrw',
};
/** Jobs count as side by side if they shared this much of their time, and as apart under a tenth. */
const [TOGETHER, APART] = [0.7, 0.1];
/** Devices that only pass their requests on. */
const STACKED = /^(dm-|md|loop|bcache|drbd)/;

const sidesOf = ({ read, write, mixed }: Entry): Side[] =>
  (read || write ? [read, write] : [mixed]).filter((side) => side !== undefined);
const runtimeOf = (entry: Entry): number => Math.max(0, ...sidesOf(entry).map(({ runtimeMs }) => runtimeMs));
/** How long the other ran while the one was measured. */
const sharedMs = (one: Job, other: Job): number =>
  Math.min(one.toMs, other.toMs) - Math.max(one.toMs - runtimeOf(one), other.fromMs);

function figuresOf(sides: readonly Side[], tails: readonly Side[]): Figures {
  const weighted = (some: readonly Side[], key: 'meanUs' | 'p99Us'): number | null =>
    sum(some.map((each) => each.iops * (each[key] ?? Number.NaN))) / sum(some.map(({ iops }) => iops)) || null;
  return {
    iops: sum(sides.map(({ iops }) => iops)),
    meanUs: weighted(sides, 'meanUs'),
    p99Us: weighted(tails, 'p99Us'),
  };
}

function patternName({ facts: { rw, bytes, extras, zoneOp }, name }: Job): Pattern {
  if (!Object.hasOwn(PATTERNS, rw)) throw new Unusable(`rw=${rw} is not fitted`);
  if (bytes === undefined) throw new Unusable('its requests differ in size');
  if (extras.length > 0) throw new Unusable(`it has ${extras[0]}, which is not fitted`);
  if (zoneOp) return zoneOp === 'append' ? 'append' : 'zonewrite';
  return rw === 'randwrite' && name.startsWith('steady') ? 'steadywrite' : PATTERNS[rw];
}

/** The cap of the writers beside some readers, or what they reached without one. */
function writerRate(writers: readonly Job[]): number {
  const [writer] = writers;
  const { rw, bytes, depth, extras, writeBytesPerSecond } = writer.facts;
  const isPlain = extras.every((option) => option.startsWith('rate'));
  if (writers.length > 1 || rw !== 'write' || bytes !== WRITER_BYTES || depth > 1 || !isPlain)
    throw new Unusable('beside reads, only one job of plain sequential 128 KiB writes at depth 1 is fitted');
  return (writeBytesPerSecond || (sidesOf(writer)[0]?.iops ?? 0) * WRITER_BYTES) / MIB;
}

/**
 * The requests that an entry had in flight. With `group_reporting` it shows only the options of its last job, so the depth
 * that they give is held against the figures.
 */
function depthOf(job: Job, own: readonly Job[]): number {
  const { depth, copies, batches } = job.facts;
  const sides = sidesOf(job);
  // Each of `numjobs` has an entry of its own, unless they were reported as one.
  const listed = own.filter(({ name }) => name === job.name).length > 1 ? 1 : copies;
  const jobs = Math.max(listed, job.jobs ?? 0);
  const inFlight = sum(sides.map(({ iops, meanUs = Number.NaN }) => (iops * meanUs) / 1e6));
  const atDepth = job.depthShares?.[Math.min(6, Math.floor(Math.log2(depth)))] ?? 1;
  if (atDepth < 0.8 && !batches)
    throw new Unusable(`only ${Math.round(100 * atDepth)}% of its requests were issued at its depth of ${depth}`);
  if (jobs > listed && !(Math.abs(Math.log(inFlight / (jobs * depth))) < 0.2))
    throw new Unusable(
      `its figures are those of ${jobs} jobs, whose depths it does not show; measure without group_reporting`,
    );
  if (jobs > listed && job.hasOwnPattern)
    throw new Unusable(
      `its figures are those of ${jobs} jobs, whose patterns it does not show; measure without group_reporting`,
    );
  return jobs * depth;
}

function checkSides({ facts: { readRatio, bytes = 0 }, read, write, mixed }: Job): void {
  const isOtherSize = (side: Side | undefined): boolean => Math.abs((side?.meanBytes ?? bytes) / bytes - 1) > 0.2;
  if ((readRatio === 1 && write) || (readRatio === 0 && read) || [read, write, mixed].some(isOtherSize))
    throw new Unusable('its figures are not those of its options alone; measure without group_reporting');
}

/** Jobs side by side, or reported as one, may differ in their mix. The figures then know better than the options. */
function readRatioOf(jobs: readonly Job[]): number {
  const reads = ({ read, write, mixed, facts }: Job): number =>
    read || write ? (read?.iops ?? 0) : (mixed?.iops ?? 0) * facts.readRatio;
  const measured = sum(jobs.map(reads)) / sum(jobs.flatMap(sidesOf).map(({ iops }) => iops));
  const { readRatio } = jobs[0].facts;
  return Math.abs(measured - readRatio) > 0.03 ? Math.round(100 * measured) / 100 : readRatio;
}

function pointOf(jobs: readonly Job[]): Point {
  const writers = jobs.some(({ facts }) => facts.readRatio === 1)
    ? jobs.filter(({ facts }) => facts.readRatio === 0)
    : [];
  const own = jobs.filter((job) => !writers.includes(job));
  const [first] = own;
  const pattern = patternName(first);
  const { bytes = 0 } = first.facts;
  if (own.some((job) => patternName(job) !== pattern || job.facts.bytes !== bytes))
    throw new Unusable('unlike jobs ran side by side');
  if (own.some((job) => jobs.some((other) => sharedMs(job, other) < TOGETHER * runtimeOf(job) - 2)))
    throw new Unusable(
      'its jobs overlapped for only a part of their time; make them time_based, with one runtime and ramp',
    );
  const sides = own.flatMap(sidesOf);
  if (sides.length === 0) throw new Unusable('it completed no request');
  for (const job of own) checkSides(job);
  return {
    pattern,
    bytes,
    depth: sum(own.map((job) => depthOf(job, own))),
    writerMibPerSecond: writers.length > 0 ? writerRate(writers) : 0,
    ...(pattern === 'randrw' && { readRatio: readRatioOf(own) }),
    // A unified report of a mixed job has no percentile of the reads alone.
    measured: figuresOf(sides, pattern === 'randrw' ? own.flatMap(({ read }) => read ?? []) : sides),
  };
}

/** `new_group` only reports a job apart. Just the start times, which older versions lack, tell it from `stonewall`. */
function groupsOf({ entries }: FioRun): Entry[][] {
  const groups: Entry[][] = [];
  for (const [index, entry] of entries.entries()) {
    const before = entries[index - 1];
    const gapMs = Math.abs((entry.startMs ?? Number.NaN) - (before?.startMs ?? Number.NaN));
    const isSame =
      before && ((entry.group !== undefined && entry.group === before.group) || gapMs < runtimeOf(before) / 2);
    if (isSame) groups[groups.length - 1].push(entry);
    else groups.push([entry]);
  }
  return groups;
}

/** @param beganMs when the group began, from fio's start, from which `startdelay` counts */
function timed(group: readonly Entry[], beganMs: number, path: string): Job[] {
  const jobs: Job[] = [];
  for (const entry of group) {
    if (entry.hasError) throw new Unusable('fio reports an error');
    if (entry.obstacle) throw new Unusable(entry.obstacle);
    const facts = describeFioJob(entry.name, entry.options, `${path}: ${group[0].name}`);
    const awaited = jobs.filter(({ name }) => name === facts.waitFor).map(({ toMs }) => toMs);
    // fio starts a job's clock anew when its ramp ends.
    const rampedMs = entry.startMs ?? Math.max(0, facts.delayMs - beganMs, ...awaited) + facts.rampMs;
    jobs.push({ ...entry, facts, fromMs: rampedMs - facts.rampMs, toMs: rampedMs + runtimeOf(entry) });
  }
  return jobs;
}

/** The jobs of a group that were held back by `startdelay` or `wait_for` may never have met. */
function turnsOf(jobs: readonly Job[]): Job[][] {
  const turns: Job[][] = [];
  for (const job of jobs.toSorted((one, other) => one.fromMs - other.fromMs)) {
    const meets = (other: Job): boolean =>
      Math.max(sharedMs(job, other), sharedMs(other, job)) >= APART * Math.min(runtimeOf(job), runtimeOf(other));
    if (turns.at(-1)?.some(meets)) turns[turns.length - 1].push(job);
    else turns.push([job]);
  }
  return turns;
}

/** Reads the runs of one file. All its points must be of one drive. */
class Reader {
  readonly points: [Point, string][] = [];
  private device: string | undefined;

  constructor(
    private readonly path: string,
    private readonly warn: Warn,
  ) {}

  read(run: FioRun): void {
    let beganMs = 0;
    for (const group of groupsOf(run)) {
      const jobs = this.attempt(group[0], () => timed(group, beganMs, this.path)) ?? [];
      // Jobs named `prepare...` only bring the drive into a state.
      for (const turn of turnsOf(jobs))
        if (!turn[0].name.startsWith('prepare')) this.attempt(turn[0], () => this.add(turn, run));
      beganMs += Math.max(...group.map(runtimeOf), ...jobs.map(({ toMs, startMs }) => (startMs ? 0 : toMs)));
    }
  }

  private attempt<Result>({ name }: Entry, action: () => Result): Result | undefined {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof Unusable || error instanceof InputError)) throw error;
      const place = `${this.path}: ${name}`;
      if (!name.startsWith('prepare')) this.warn(`${place} was left out: ${error.message.replace(`${place}: `, '')}.`);
      return undefined;
    }
  }

  private add(jobs: readonly Job[], run: FioRun): void {
    const { path, warn } = this;
    this.checkOneDrive(jobs, run);
    const { engine, isDirect } = jobs[0].facts;
    if (engine === 'null') warn(`${path}: the null engine measures no drive.`);
    else if (!run.showsOptions)
      warn(
        `${path}: fio's text does not show direct, sync, rate, startdelay or a skew, so the jobs were taken for plain and direct. Put a command with the job's options above it, or use --output-format=json.`,
      );
    else if (!isDirect && !/spdk|_cmd|xnvme/.test(engine))
      warn(`${path}: without direct=1, fio measures the page cache as much as the drive.`);
    this.points.push([pointOf(jobs), `${path}: ${jobs[0].name}`]);
  }

  private checkOneDrive(jobs: readonly Job[], { disks }: FioRun): void {
    const named = [...new Set(jobs.flatMap(({ facts }) => facts.devices))];
    const real = disks.filter(({ name }) => !STACKED.test(name));
    const most = Math.max(1, ...real.map(({ requests }) => requests));
    const busy = real.filter(({ requests }) => requests > most / 20).map(({ name }) => name);
    // Other groups of the run may have used the other disks.
    const isOneOfThem = named.length === 1 && busy.some((name) => named[0].startsWith(`/dev/${name}`));
    const drives = named.length > 1 || isOneOfThem ? named : busy;
    if (drives.length > 1)
      throw new Unusable(
        `it measured ${drives.length} drives at once (${drives.slice(0, 4).join(', ')}), and a twin is of one`,
      );
    this.device ??= named[0];
    if (named.length > 0 && named[0] !== this.device)
      throw new Unusable(
        `it measured ${named[0]}, and those before it ${this.device}; a twin is not of several drives`,
      );
  }
}

export const isFioOutput = (text: string): boolean => /^\s*\{/m.test(text) || isFioText(text);

/** Each point comes with its place. */
export function fioPoints(path: string, text: string, warn: Warn): [Point, string][] {
  const reader = new Reader(path, warn);
  const isJson = /"(jobs|client_stats)"\s*:/.test(text) || !isFioText(text);
  for (const run of isJson ? runsInJson(path, text) : runsInText(text)) reader.read(run);
  return reader.points;
}
