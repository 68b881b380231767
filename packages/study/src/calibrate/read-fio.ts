// fio's JSON output. The jobs of a group ran side by side, and make one point.

import {
  canonical,
  depthOf,
  engineOf,
  type Pattern as FioPattern,
  isDirect,
  Job,
  patternOf,
} from '@flashlab/drive/internal';
import * as z from 'zod';
import { sum } from '../data.js';
import { InputError, messageOf } from '../errors.js';
import { type Figures, MIB, type Pattern, type Point, WRITER_BYTES } from './points.js';

const amount = z.number().min(0);
const latency = z.object({ mean: amount.optional(), percentile: z.record(z.string(), amount).optional() }).optional();
/** Before version 3, latencies were in microseconds. */
const side = z
  .object({
    iops: amount,
    runtime: amount.optional(),
    io_bytes: amount.optional(),
    total_ios: amount.optional(),
    lat_ns: latency,
    clat_ns: latency,
    lat: latency,
    clat: latency,
  })
  .optional();
const options = z.record(z.string(), z.coerce.string()).default({});
const entrySchema = z.object({
  jobname: z.string().default('job'),
  groupid: z.number().optional(),
  job_start: amount.optional(),
  error: z.number().default(0),
  'job options': options,
  read: side,
  write: side,
});
const entries = z.array(entrySchema).optional();
const outputSchema = z.object({ 'global options': options, jobs: entries, client_stats: entries });

type Side = NonNullable<z.output<typeof side>>;
type Entry = z.output<typeof entrySchema> & { job: Job; pattern: FioPattern };
type Warn = (sentence: string) => void;

/** Why a group is no point. */
class Unusable extends Error {}

const UNFITTED = [
  'fsync',
  'fdatasync',
  'thinktime',
  'wait_for',
  'read_iolog',
  'percentage_random',
  'percentage_sequential',
  'rate',
  'rate_iops',
];
const PATTERNS: Record<string, Pattern> = {
  randread: 'randread',
  read: 'seqread',
  randwrite: 'randwrite',
  write: 'seqwrite',
  randrw: 'randrw',
};

/** fio prints its remarks before the JSON, and a file may hold several runs. */
function documentsIn(path: string, text: string): unknown[] {
  const start = text.search(/^\s*\{/m);
  try {
    return [JSON.parse(text.slice(start))];
  } catch (error) {
    const pieces = text.match(/^\{\s*$[\s\S]*?^\}/gm) ?? [];
    try {
      if (pieces.length > 0 && pieces.length === text.match(/^\{/gm)?.length)
        return pieces.map((piece) => JSON.parse(piece));
    } catch {}
    throw new InputError(`${path}: is not whole JSON: ${messageOf(error)}`);
  }
}

function figuresOf(sides: readonly Side[], tails: readonly Side[]): Figures {
  const weighted = (some: readonly Side[], of: (each: Side) => number | undefined): number | null =>
    sum(some.map((each) => each.iops * (of(each) ?? Number.NaN))) / sum(some.map(({ iops }) => iops)) || null;
  const inUs = (each: Side, pick: (figures: z.output<typeof latency>) => number | undefined): number | undefined =>
    (pick(each.lat_ns) || pick(each.clat_ns) || 0) / 1000 || pick(each.lat) || pick(each.clat);
  const p99 = (figures: z.output<typeof latency>): number | undefined =>
    Object.entries(figures?.percentile ?? {}).find(([percent]) => Number(percent) === 99)?.[1];
  return {
    iops: sum(sides.map(({ iops }) => iops)),
    meanUs: weighted(sides, (each) => inUs(each, (figures) => figures?.mean)),
    p99Us: weighted(tails, (each) => inUs(each, p99)),
  };
}

function patternName({ job, pattern, jobname }: Entry): Pattern {
  const [size] = pattern.sizes;
  if (!Object.hasOwn(PATTERNS, pattern.rw) || pattern.step > 0)
    throw new Unusable(`rw=${job.text('rw')} is not fitted`);
  if (typeof size !== 'number' || pattern.sizes.some((each) => each !== size))
    throw new Unusable('its requests differ in size');
  const other = UNFITTED.find((name) => (job.lenient(name) ?? '0') !== '0');
  if (other) throw new Unusable(`it has ${other}`);
  if ((job.text('random_distribution') ?? 'random') !== 'random') throw new Unusable('its addresses are skewed');
  if (job.text('zonemode') === 'zbd' && pattern.readRatio === 0)
    return job.flag('zone_append') ? 'append' : 'zonewrite';
  return pattern.rw === 'randwrite' && jobname.startsWith('steady') ? 'steadywrite' : PATTERNS[pattern.rw];
}

/** The cap of the writers beside some readers, or what they reached without one. */
function writerRate(writers: readonly Entry[]): number {
  const [{ job, pattern, write }] = writers;
  if (writers.length > 1 || pattern.rw !== 'write' || pattern.sizes[0] !== WRITER_BYTES || depthOf(job) > 1)
    throw new Unusable('beside reads, only one job of sequential 128 KiB writes at depth 1 is fitted');
  return (job.byOp('rate', 'a rate', job.amount)[1] || (write?.iops ?? 0) * WRITER_BYTES) / MIB;
}

function pointOf(group: readonly Entry[]): Point {
  if (group.some(({ error }) => error !== 0)) throw new Unusable('fio reports an error');
  const writers = group.some(({ pattern }) => pattern.readRatio === 1)
    ? group.filter(({ pattern }) => pattern.readRatio === 0)
    : [];
  const own = group.filter((entry) => !writers.includes(entry));
  const [first] = own;
  const pattern = patternName(first);
  const bytes = first.pattern.sizes[0] as number;
  if (own.some((entry) => patternName(entry) !== pattern || entry.pattern.sizes[0] !== bytes))
    throw new Unusable('unlike jobs ran side by side');
  const [reads, writes] = (['read', 'write'] as const).map((op) =>
    own.flatMap((entry) => (entry[op]?.iops ? [entry[op]] : [])),
  );
  const { readRatio } = first.pattern;
  if (reads.length + writes.length === 0) throw new Unusable('it completed no request');
  const isOtherSize = ({ io_bytes, total_ios, lat }: Side): boolean =>
    !lat && Boolean(io_bytes && total_ios) && Math.abs(Number(io_bytes) / Number(total_ios) / bytes - 1) > 0.2;
  if (
    (readRatio === 1 && writes.length > 0) ||
    (readRatio === 0 && reads.length > 0) ||
    [...reads, ...writes].some(isOtherSize)
  )
    throw new Unusable(
      'its figures are not those of its options alone; measure without group_reporting, and with one [global]',
    );
  // Each of `numjobs` has an entry of its own, unless they were reported as one.
  const copies = ({ job, jobname }: Entry): number =>
    own.filter((other) => other.jobname === jobname).length > 1 ? 1 : (job.count('numjobs', 1) ?? 1);
  return {
    ...{ pattern, bytes, depth: sum(own.map((entry) => depthOf(entry.job) * copies(entry))) },
    writerMibPerSecond: writers.length > 0 ? writerRate(writers) : 0,
    ...(pattern === 'randrw' && { readRatio }),
    measured: figuresOf([...reads, ...writes], reads.length > 0 ? reads : writes),
  };
}

/** `new_group` only reports a job apart. Just the start times, which older versions lack, tell it from `stonewall`. */
function ranTogether(one: z.output<typeof entrySchema>, next: z.output<typeof entrySchema>): boolean {
  if (one.groupid !== undefined && one.groupid === next.groupid) return true;
  const runtimeMs = Math.max(one.read?.runtime ?? 0, one.write?.runtime ?? 0);
  return Math.abs((next.job_start || Number.NaN) - (one.job_start || Number.NaN)) < runtimeMs / 2;
}

function groupsOf(path: string, document: unknown): [z.output<typeof entrySchema>, Job][][] {
  const { data, error } = outputSchema.safeParse(document);
  const all = data?.jobs ?? data?.client_stats?.filter(({ jobname }) => jobname !== 'All clients');
  if (!data || !all) {
    const cause = error ? `${error.issues[0].path.join('.')}: ${error.issues[0].message}` : 'it has no "jobs"';
    throw new InputError(`${path}: is not the output of \`fio --output-format=json\`: ${cause}`);
  }
  const groups = new Map<unknown, [z.output<typeof entrySchema>, Job][]>();
  let key: unknown;
  for (const [index, entry] of all.entries()) {
    const place = `${path}: ${entry.jobname}`;
    const given = [data['global options'], entry['job options']].flatMap(Object.entries);
    const settings = given.map(([name, value]) => ({ name: canonical(name), value, place }));
    const job = new Job({ name: entry.jobname, place, settings }, {});
    if (index === 0 || !ranTogether(all[index - 1], entry)) key = entry.groupid ?? `job ${index}`;
    groups.set(key, [...(groups.get(key) ?? []), [entry, job]]);
  }
  return [...groups.values()];
}

/** Each point comes with its place. Jobs named `prepare...` only bring the drive into a state. */
export function fioPoints(path: string, text: string, warn: Warn): [Point, string][] {
  const groups = documentsIn(path, text).flatMap((document) => groupsOf(path, document));
  return groups.flatMap((group): [Point, string][] => {
    const [[{ jobname }, first]] = group;
    if (jobname.startsWith('prepare')) return [];
    try {
      const point = pointOf(group.map(([entry, job]) => ({ ...entry, job, pattern: patternOf(job) })));
      if (engineOf(first) === 'null') warn(`${path}: the null engine measures no drive.`);
      else if (!isDirect(first) && !/spdk|_cmd|xnvme/.test(engineOf(first)))
        warn(`${path}: without direct=1, fio measures the page cache as much as the drive.`);
      return [[point, first.place]];
    } catch (error) {
      if (!(error instanceof Unusable || error instanceof InputError)) throw error;
      warn(`${first.place} was left out: ${error.message.replace(`${first.place}: `, '')}.`);
      return [];
    }
  });
}
