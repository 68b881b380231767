// fio's JSON output.
import * as z from 'zod';
import { InputError, messageOf } from '../errors.js';
import type { Entry, FioRun, Side } from './fio-output.js';

const amount = z.number().min(0);
const latency = z.object({ mean: amount.optional(), percentile: z.record(z.string(), amount).optional() }).optional();
/** Before version 3, latencies were in microseconds. */
const sideSchema = z
  .object({
    iops: amount,
    runtime: amount.default(0),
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
  job_runtime: amount.optional(),
  error: z.number().default(0),
  'job options': options,
  iodepth_level: z.record(z.string(), amount).optional(),
  read: sideSchema,
  write: sideSchema,
  mixed: sideSchema,
});
const entries = z.array(entrySchema).optional();
const outputSchema = z.object({
  'global options': options,
  jobs: entries,
  client_stats: entries,
  disk_util: z
    .array(z.object({ name: z.string(), read_ios: amount.default(0), write_ios: amount.default(0) }))
    .default([]),
});

/** Under this, the ratio of two runtimes in whole milliseconds is too rough to count jobs by. */
const LEAST_COUNTED_MS = 100;
/** Options whose value changes no figure of a point. */
const IMMATERIAL =
  /^(runtime|ramp_time|size|io_size|offset|loops|name|description|cpus_allowed|write_\w+_log|log_\w+)$/;

/** fio prints its notes before the JSON, and a file may hold several runs. */
function documentsIn(path: string, text: string): [unknown, string][] {
  const whole = text.slice(text.search(/^\s*\{/m));
  try {
    return [[JSON.parse(whole), whole]];
  } catch (error) {
    const pieces = text.match(/^\{\s*$[\s\S]*?^\}/gm) ?? [];
    try {
      if (pieces.length > 0 && pieces.length === text.match(/^\{/gm)?.length)
        return pieces.map((piece) => [JSON.parse(piece), piece]);
    } catch {}
    throw new InputError(`${path}: is not whole JSON: ${messageOf(error)}`);
  }
}

/** fio lists all global sections as one object, and does not say which jobs came after which. Parsing keeps the last value. */
function changingGlobals(text: string): string[] {
  const [, body = ''] = /"global options"\s*:\s*\{((?:[^"}]|"(?:[^"\\]|\\.)*")*)\}/.exec(text) ?? [];
  const pairs = [...body.matchAll(/"([^"]+)"\s*:\s*"((?:[^"\\]|\\.)*)"/g)];
  const changing = pairs.filter(([, name, value]) => pairs.some((other) => other[1] === name && other[2] !== value));
  return [...new Set(changing.map(([, name]) => name))].filter((name) => !IMMATERIAL.test(name));
}

function sideOf(given: z.output<typeof sideSchema>): Side | undefined {
  if (!given?.iops) return undefined;
  const { iops, runtime, io_bytes, total_ios } = given;
  const inUs = (pick: (figures: z.output<typeof latency>) => number | undefined): number | undefined =>
    (pick(given.lat_ns) || pick(given.clat_ns) || 0) / 1000 || pick(given.lat) || pick(given.clat);
  return {
    iops,
    runtimeMs: runtime,
    // Before version 3, io_bytes was in KiB.
    meanBytes: !given.lat && io_bytes && total_ios ? io_bytes / total_ios : undefined,
    meanUs: inUs((figures) => figures?.mean),
    p99Us: inUs(
      (figures) => Object.entries(figures?.percentile ?? {}).find(([percent]) => Number(percent) === 99)?.[1],
    ),
  };
}

function entryOf(
  given: z.output<typeof entrySchema>,
  globals: Record<string, string>,
  changing: readonly string[],
): Entry {
  const [read, write, mixed] = [given.read, given.write, given.mixed].map(sideOf);
  const runtimeMs = Math.max(...[read, write, mixed].map((side) => side?.runtimeMs ?? 0));
  const unsure = changing.filter((name) => !Object.hasOwn(given['job options'], name));
  return {
    name: given.jobname,
    group: given.groupid,
    options: [globals, given['job options']].flatMap(Object.entries),
    hasOwnPattern: ['rw', 'readwrite'].some((name) => Object.hasOwn(given['job options'], name)),
    obstacle:
      unsure.length > 0
        ? `several [global] sections set ${unsure.join(' and ')}, and the output does not say which applied; set that in each job`
        : undefined,
    hasError: given.error !== 0,
    startMs: given.job_start || undefined,
    jobs: given.job_runtime && runtimeMs >= LEAST_COUNTED_MS ? Math.round(given.job_runtime / runtimeMs) : undefined,
    depthShares: given.iodepth_level && Object.values(given.iodepth_level).map((percent) => percent / 100),
    read,
    write,
    mixed,
  };
}

export function runsInJson(path: string, text: string): FioRun[] {
  return documentsIn(path, text).map(([document, source]) => {
    const { data, error } = outputSchema.safeParse(document);
    const all = data?.jobs ?? data?.client_stats?.filter(({ jobname }) => jobname !== 'All clients');
    if (!data || !all) {
      const cause = error ? `${error.issues[0].path.join('.')}: ${error.issues[0].message}` : 'it has no "jobs"';
      throw new InputError(`${path}: is not the output of \`fio --output-format=json\`: ${cause}`);
    }
    const changing = changingGlobals(source);
    return {
      entries: all.map((entry) => entryOf(entry, data['global options'], changing)),
      disks: data.disk_util.map(({ name, read_ios, write_ios }) => ({ name, requests: read_ios + write_ios })),
      showsOptions: true,
    };
  });
}
