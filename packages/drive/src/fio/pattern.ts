// What a job asks of each request: its op, its length and its step.
import { SECTOR_BYTES } from '@flashlab/workload';
import { sum } from '../data.js';
import { engineOf } from './engine.js';
import type { Amount, Job } from './job.js';

export type BlockSize = number | { min: number; max: number } | { value: number; weight: number }[];

const OPS: Record<string, number[]> = { read: [0], write: [1], trim: [2], rw: [0, 1], trimwrite: [2] };

export interface Pattern {
  /** In the generator's spelling. */
  rw: string;
  isRandom: boolean;
  /** Its ops, as places in a list of reads, writes and trims, and the size of each. */
  ops: number[];
  sizes: BlockSize[];
  /** Of a sequential trimwrite's writes, where it is not that of its trims. */
  rewriteSize: BlockSize | undefined;
  readRatio: number;
  /** After the colon of `rw`: the requests of a random run, or the bytes of a gap, which may be negative. */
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
export function percentages(texts: readonly (string | undefined)[]): number[] | undefined {
  if (!texts.every((text) => /^\d*$/.test(text ?? ''))) return undefined;
  const given = texts.map((text) => Number(text ?? 0));
  const rest = (100 - sum(given)) / given.filter((each) => each === 0).length;
  return sum(given) > 100 ? undefined : given.map((each) => each || rest);
}

export const pairsOf = (text: string): string[][] =>
  text.split(':').flatMap((entry) => (entry === '' ? [] : [entry.split('/')]));

function splitOf(text: string, amount: Amount): BlockSize | undefined {
  const pairs = pairsOf(text);
  const values = pairs.map(([size]) => amount(size));
  const weights = percentages(pairs.map(([, weight]) => weight));
  if (!weights || pairs.length === 0 || values.includes(undefined)) return undefined;
  // What falls short of 100 goes to the likeliest size.
  weights[weights.lastIndexOf(Math.max(...weights))] += 100 - sum(weights);
  return weights.map((weight, at) => ({ value: values[at] as number, weight })).filter(({ weight }) => weight > 1e-6);
}

function rangeOf(text: string, amount: Amount): BlockSize | undefined {
  const ends = text.split(/[-:]/).map(amount);
  if (ends.length !== 2 || ends.includes(undefined)) return undefined;
  return { min: Math.min(...(ends as number[])), max: Math.max(...(ends as number[])) };
}

/** NVMe's sectors with metadata at their end, which the passthrough engines count in the block size. */
const EXTENDED_SECTORS = [4096 + 64, 4096 + 16, 4096 + 8, 512 + 8];

function withoutMetadata(job: Job, size: BlockSize): BlockSize {
  if (typeof size !== 'number' || size % SECTOR_BYTES === 0 || !/_cmd|xnvme/.test(engineOf(job))) return size;
  const sector = EXTENDED_SECTORS.find((bytes) => size % bytes === 0);
  return sector ? (size / sector) * (sector - (sector % SECTOR_BYTES)) : size;
}

function sizeOf(job: Job, op: number): BlockSize {
  const given = {
    bssplit: job.byOp('bssplit', 'sizes with percentages up to 100, such as 4k/70:64k/30', splitOf),
    bsrange: job.byOp('bsrange', 'a range such as 4k-64k', rangeOf),
    bs: job.amounts('bs', 'a whole size such as 4k'),
  };
  const [name, sizes] = Object.entries(given).find(([, each]) => each[op] !== undefined) ?? [];
  let size = withoutMetadata(job, sizes?.[op] ?? 4096);
  const range = given.bsrange[op];
  if (Array.isArray(size) && range && job.last('bssplit', 'bsrange')?.name === 'bsrange') {
    // A later range leaves the split in force, and caps its sizes.
    const most = Math.max(...valuesOf(range));
    size = size.map(({ value, weight }) => ({ value: Math.min(value, most), weight }));
  }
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
  const [given] = (job.text('rw') ?? 'read').split(':');
  const isRandom = given.startsWith('rand');
  let kind = given === 'readwrite' ? 'rw' : given.replace(/^rand/, '');
  if (!Object.hasOwn(OPS, kind))
    job.refuse('rw', `expected ${Object.keys(OPS).join(', ')}, or one of them after "rand"`);
  const step = job.value('rw', 'a count or a size after the colon', (text, amount) => {
    const [, sign, digits = '0'] = /:(-?)(.*)/.exec(text) ?? [];
    const size = amount(digits);
    return sign && size ? (isRandom ? undefined : -size) : size;
  });
  const readRatio = kind === 'rw' ? (shareOf(job, 'rwmixread', 'rwmixwrite') ?? 0.5) : Number(kind === 'read');
  if (kind === 'rw' && readRatio % 1 === 0) kind = readRatio === 1 ? 'read' : 'write';
  const ops = OPS[kind];
  const sizes = ops.map((op) => sizeOf(job, op));
  return {
    rw: isRandom ? `rand${kind}` : kind,
    isRandom,
    ops,
    sizes,
    rewriteSize:
      kind === 'trimwrite' && !isRandom && JSON.stringify(sizeOf(job, 1)) !== JSON.stringify(sizes[0])
        ? sizeOf(job, 1)
        : undefined,
    readRatio,
    step: step ?? 0,
  };
}
