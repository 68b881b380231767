// What a job did, from the options that fio's output repeats. Calibration asks this of its measurements.
import { depthOf, engineOf, isDirect } from './engine.js';
import { fileNamesOf, isDevice } from './files.js';
import { Job } from './job.js';
import { patternOf } from './pattern.js';
import { canonical } from './syntax.js';
import { writesThrough } from './writes.js';

export interface JobFacts {
  /** In the generator's spelling. */
  rw: string;
  readRatio: number;
  /** Undefined if its requests differ in size. */
  bytes: number | undefined;
  depth: number;
  copies: number;
  engine: string;
  isDirect: boolean;
  /** How it wrote zones, if it did. */
  zoneOp: 'write' | 'append' | undefined;
  devices: string[];
  /** The cap of its writes. 0 for none. */
  writeBytesPerSecond: number;
  delayMs: number;
  rampMs: number;
  waitFor: string | undefined;
  /** Whether options let its queue run below its depth. */
  batches: boolean;
  /** The options that make it more than plain requests at a steady depth, as `name=value`. */
  extras: string[];
}

const EXTRAS = `thinktime thinktime_iotime read_iolog percentage_sequential rate rate_iops latency_target flow
  verify_backlog zoneskip zonerange zone_reset_frequency sprandom bs_is_seq_rand`.split(/\s+/);
const FLUSHES = ['fsync', 'fdatasync', 'sync_file_range'];

/** Throws an `InputError` for options that it cannot read. */
export function describeFioJob(name: string, options: readonly [string, string][], place: string): JobFacts {
  const settings = options.map(([key, value]) => ({ name: canonical(key), value, place, section: 0 }));
  const job = new Job({ name, place, settings }, {});
  const { rw, readRatio, sizes, step } = patternOf(job);
  const differs = (option: string, plain: string): boolean => (job.lenient(option) ?? plain) !== plain;
  const writes = readRatio < 1;
  const extras = [
    ...[...EXTRAS, ...(writes ? FLUSHES : [])].filter((option) => differs(option, '0')),
    writes && writesThrough(job) && job.last('sync', 'writefua')?.name,
    writes && differs('verify', '0') && job.flag('do_verify') !== false && 'verify',
    rw.startsWith('rand') && differs('percentage_random', '100') && 'percentage_random',
    rw.startsWith('rand') && differs('random_distribution', 'random') && 'random_distribution',
    step !== 0 && 'rw',
  ].filter((option) => typeof option === 'string');
  const appends = job.flag('zone_append') || job.lenient('write_mode') === 'zone_append';
  const filename = job.last('filename');
  const named = new Job({ name, place, settings: filename ? [filename] : [] }, {});
  return {
    rw,
    readRatio,
    bytes: typeof sizes[0] === 'number' && sizes.every((size) => size === sizes[0]) ? sizes[0] : undefined,
    depth: depthOf(job),
    copies: job.count('numjobs', 1) ?? 1,
    engine: engineOf(job),
    isDirect: isDirect(job),
    zoneOp: job.text('zonemode') === 'zbd' && readRatio === 0 ? (appends ? 'append' : 'write') : undefined,
    devices: fileNamesOf({ job: named, copy: 0 }).filter(isDevice),
    writeBytesPerSecond: job.amounts('rate', 'a rate')[1] ?? 0,
    delayMs: (job.time('startdelay') ?? 0) / 1000,
    rampMs: (job.time('ramp_time') ?? 0) / 1000,
    waitFor: job.lenient('wait_for'),
    batches: settings.some((setting) => /^iodepth_(low|batch)/.test(setting.name)),
    extras: extras.map((option) => `${option}=${job.lenient(option) || 1}`),
  };
}
