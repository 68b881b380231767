// What a job asks of each request: its op, its length and how its offset is chosen.
import { SECTOR_BYTES } from '@flashlab/workload';
import { type Data, sum } from '../data.js';
import type { Job } from './job.js';

export type BlockSize = number | { min: number; max: number } | { value: number; weight: number }[];

const OPS: Record<string, number[]> = { read: [0], write: [1], trim: [2], rw: [0, 1], trimwrite: [2] };

export interface Pattern {
  /** In the generator's spelling. */
  rw: string;
  isRandom: boolean;
  /** Its ops, as places in a list of reads, writes and trims, and the size of each. */
  ops: number[];
  sizes: BlockSize[];
  readRatio: number;
  /** After the colon of `rw`. */
  step: number;
}

const valuesOf = (size: BlockSize): number[] =>
  typeof size === 'number' ? [size] : Array.isArray(size) ? size.map(({ value }) => value) : [size.min, size.max];
export const leastOf = (size: BlockSize): number => Math.min(...valuesOf(size));

export function meanOf(size: BlockSize): number {
  if (!Array.isArray(size)) return sum(valuesOf(size)) / valuesOf(size).length;
  return sum(size.map(({ value, weight }) => value * weight)) / sum(size.map(({ weight }) => weight));
}

/** Those that are left blank share what the others leave of 100. */
function percentages(texts: readonly (string | undefined)[]): number[] | undefined {
  if (!texts.every((text) => /^\d*$/.test(text ?? ''))) return undefined;
  const given = texts.map((text) => Number(text ?? 0));
  const rest = (100 - sum(given)) / given.filter((each) => each === 0).length;
  return sum(given) > 100 ? undefined : given.map((each) => each || rest);
}

const pairsOf = (text: string): string[][] =>
  text.split(':').flatMap((entry) => (entry === '' ? [] : [entry.split('/')]));

function splitOf(job: Job, text: string): BlockSize | undefined {
  const pairs = pairsOf(text);
  const values = pairs.map(([size]) => job.amount(size));
  const weights = percentages(pairs.map(([, weight]) => weight));
  if (!weights || pairs.length === 0 || values.includes(undefined)) return undefined;
  // What falls short of 100 goes to the likeliest size.
  weights[weights.lastIndexOf(Math.max(...weights))] += 100 - sum(weights);
  return weights.map((weight, at) => ({ value: values[at] as number, weight })).filter(({ weight }) => weight > 1e-6);
}

function rangeOf(job: Job, text: string): BlockSize | undefined {
  const ends = text.split(/[-:]/).map(job.amount);
  if (ends.length !== 2 || ends.includes(undefined)) return undefined;
  return { min: Math.min(...(ends as number[])), max: Math.max(...(ends as number[])) };
}

function sizeOf(job: Job, op: number): BlockSize {
  const given = {
    bssplit: job.byOp('bssplit', 'sizes with percentages up to 100, such as 4k/70:64k/30', (text) =>
      splitOf(job, text),
    ),
    bsrange: job.byOp('bsrange', 'a range such as 4k-64k', (text) => rangeOf(job, text)),
    bs: job.byOp('bs', 'a whole size such as 4k', job.amount),
  };
  const [name, sizes] = Object.entries(given).find(([, each]) => each[op] !== undefined) ?? [];
  const size = sizes?.[op] ?? 4096;
  const odd = valuesOf(size).find((bytes) => bytes === 0 || bytes % SECTOR_BYTES !== 0);
  if (name === undefined || odd === undefined) return size;
  const units = odd > 0 && odd % 1000 === 0 ? '. To fio, 4k is 4,096 bytes and 4KiB is 4,000, unless kb_base=1000' : '';
  return job.refuse(name, `${odd} bytes are no whole number of ${SECTOR_BYTES}-byte sectors${units}`);
}

/** Of two options that are each other's rest, the later counts. */
export function shareOf(job: Job, name: string, opposite: string): number | undefined {
  const last = job.last(name, opposite)?.name;
  if (last === undefined) return undefined;
  const percent = job.count(last, 0, 100) as number;
  return (last === name ? percent : 100 - percent) / 100;
}

export function patternOf(job: Job): Pattern {
  const [given, after] = (job.text('rw') ?? 'read').split(':');
  const isRandom = given.startsWith('rand');
  let kind = given === 'readwrite' ? 'rw' : given.replace(/^rand/, '');
  if (!Object.hasOwn(OPS, kind))
    job.refuse('rw', `expected ${Object.keys(OPS).join(', ')}, or one of them after "rand"`);
  const step =
    after === undefined ? 0 : (job.amount(after) ?? job.refuse('rw', 'expected a positive amount after the colon'));
  const readRatio = kind === 'rw' ? (shareOf(job, 'rwmixread', 'rwmixwrite') ?? 0.5) : Number(kind === 'read');
  if (kind === 'rw' && readRatio % 1 === 0) kind = readRatio === 1 ? 'read' : 'write';
  const ops = OPS[kind];
  return {
    rw: isRandom ? `rand${kind}` : kind,
    isRandom,
    ops,
    sizes: ops.map((op) => sizeOf(job, op)),
    readRatio,
    step,
  };
}

function zonesOf(job: Job, text: string, isAbsolute: boolean): Data | undefined {
  const pairs = pairsOf(text);
  const shares = percentages(pairs.map(([share]) => share));
  const sizes = isAbsolute
    ? pairs.map(([, size = '']) => job.amount(size))
    : percentages(pairs.map(([, size]) => size))?.map((percent) => `${percent}%`);
  if (!shares || !sizes || Math.abs(sum(shares) - 100) > 1e-6 || sizes.some((size) => size === undefined))
    return undefined;
  return { model: 'zoned', zones: shares.map((share, at) => ({ share: share / 100, size: sizes[at] })) };
}

function skewOf(job: Job, text: string): Data | false | undefined {
  const [model, ...rest] = text.split(':');
  if (model === 'random') return false;
  if (model === 'zoned' || model === 'zoned_abs') return zonesOf(job, rest.join(':'), model === 'zoned_abs');
  const [value, centre] = rest.map((part) => Number(part || Number.NaN));
  if (rest.length > 2 || (centre !== undefined && !(centre >= 0 && centre <= 1))) return undefined;
  if (model === 'zipf' && (value ?? 1.1) >= 0) return { model, exponent: value ?? 1.1, centre };
  if (model === 'pareto' && (value ?? 0.2) > 0 && (value ?? 0.2) < 1) return { model, hotShare: value ?? 0.2, centre };
  if (model === 'normal' && (value ?? 0) >= 0 && (value ?? 0) < 100)
    return { model, width: (value ?? 0) / 100, centre };
  return undefined;
}

/** An option that fio takes for each op, and the generator only for all. */
function forAllOps<Value>(
  job: Job,
  name: string,
  values: readonly (Value | undefined)[],
  { ops }: Pattern,
): Value | undefined {
  if (ops.every((op) => JSON.stringify(values[op]) === JSON.stringify(values[ops[0]]))) return values[ops[0]];
  return job.refuse(name, 'different values for reads and writes are not simulated; give one, or write two jobs');
}

/** The generator's options for a random pattern. */
export function randomnessOf(job: Job, pattern: Pattern): Data {
  const expected = 'random, zipf:1.2, pareto:0.2, normal:10, zoned:80/20:20/80 or zoned_abs:80/1g:20/4g';
  const skews = job.byOp('random_distribution', expected, (text) => skewOf(job, text));
  const percent = (text: string): number | undefined => (/^(100|\d?\d)$/.test(text) ? Number(text) : undefined);
  const name = job.last('percentage_random', 'percentage_sequential')?.name;
  const share = name === undefined ? undefined : forAllOps(job, name, job.byOp(name, 'a percentage', percent), pattern);
  const generator = job.choice('random_generator', ['tausworthe', 'tausworthe64', 'lfsr']);
  return {
    distribution: forAllOps(job, 'random_distribution', skews, pattern) || undefined,
    randomMap: generator === 'lfsr' ? 'permutation' : job.flag('norandommap') ? 'none' : undefined,
    randomRatio: share === undefined ? undefined : (name === 'percentage_random' ? share : 100 - share) / 100,
    blockAlign: forAllOps(job, 'blockalign', job.byOp('blockalign', 'a size such as 4k', job.amount), pattern),
    runLength: pattern.step || undefined,
    sameOffset: job.choice('rw_sequencer', ['sequential', 'identical']) === 'identical' || undefined,
  };
}
