import * as z from 'zod';
import { WorkloadError } from './errors.js';
import { SECTOR_BYTES } from './request.js';

/** Bytes, or text such as `4KiB`. KiB and K are 1,024 bytes; KB is 1,000. */
export type Size = number | string;
/** Text such as `25us`. A bare number other than 0 is refused, since its unit would be a guess. */
export type Duration = string | 0;

const BYTES: Record<string, number> = { '': 1, b: 1 };
for (const [index, prefix] of [...'kmgtp'].entries()) {
  BYTES[prefix] = BYTES[`${prefix}ib`] = 1024 ** (index + 1);
  BYTES[`${prefix}b`] = 1000 ** (index + 1);
}
const NANOSECONDS: Record<string, number> = { ns: 1, us: 1e3, µs: 1e3, μs: 1e3, ms: 1e6, s: 1e9, min: 6e10, h: 36e11 };

function measure(value: unknown, units: Record<string, number>): number {
  const [, amount, unit] = /^\s*(\d+\.?\d*(?:e[+-]?\d+)?|\.\d+)\s*(\S*)\s*$/.exec(String(value).toLowerCase()) ?? [];
  const total = amount !== undefined && Object.hasOwn(units, unit) ? Number(amount) * units[unit] : Number.NaN;
  return total <= Number.MAX_SAFE_INTEGER ? total : Number.NaN;
}

/** A schema that checks a quantity and keeps its spelling, so that a resolved scenario reads as it was written. */
function quantity(value: (input: unknown) => number, expected: string): z.ZodType<Size, Size> {
  const error = (issue: { input: unknown }): string => `${JSON.stringify(issue.input)} is not ${expected}`;
  return z.union([z.number(), z.string()], { error }).refine((input) => !Number.isNaN(value(input)), { error });
}

function sizeIn(value: unknown): number {
  const bytes = measure(value, BYTES);
  return typeof value === 'number' && !Number.isInteger(value) ? Number.NaN : Math.round(bytes);
}

const durationIn = (value: unknown): number => (value === 0 ? 0 : Math.round(measure(value, NANOSECONDS)));

function portionIn(value: unknown, unit: Record<string, number>): number {
  const bytes = measure(value, unit);
  return Number.isNaN(bytes) ? sizeIn(value) : Math.round(bytes);
}

const A_SIZE = 'a size such as 4096, 4KiB or 1.5GiB';
const A_DURATION = 'a time with a unit, such as 25us or 2ms';

export const sizeSchema = quantity(sizeIn, A_SIZE);
export const pageSizeSchema = quantity(
  (value) => (sizeIn(value) > 0 && sizeIn(value) % SECTOR_BYTES === 0 ? 1 : Number.NaN),
  'a whole number of 512-byte sectors, such as 4KiB (4KB is 4,000 bytes)',
);
export const durationSchema = quantity(durationIn, A_DURATION) as z.ZodType<Duration, Duration>;
/** A size, or a multiple of the logical capacity such as `10x`. */
export const volumeSchema = quantity((value) => portionIn(value, { x: 1 }), `${A_SIZE}, or capacities such as 10x`);
/** A size, or a share of the address space such as `50%`. */
export const extentSchema = quantity((value) => portionIn(value, { '%': 1 }), `${A_SIZE}, or a share such as 50%`);

function known(amount: number, value: unknown, expected: string): number {
  if (Number.isNaN(amount)) throw new WorkloadError(`${JSON.stringify(value)} is not ${expected}`);
  return amount;
}

/** Multiples (`10x`) and shares (`50%`) need `wholeBytes`. */
export function bytesOf(size: Size, wholeBytes?: number): number {
  return known(wholeBytes ? portionIn(size, { x: wholeBytes, '%': wholeBytes / 100 }) : sizeIn(size), size, A_SIZE);
}

export function nanosecondsOf(duration: Duration): number {
  return known(durationIn(duration), duration, A_DURATION);
}

export function formatBytes(bytes: number): string {
  const power = Math.min(5, Math.max(0, Math.floor(Math.log2(bytes) / 10)));
  return `${Number((bytes / 1024 ** power).toPrecision(4))} ${['B', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB'][power]}`;
}
