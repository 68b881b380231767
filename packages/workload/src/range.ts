import * as z from 'zod';
import { type Warn, WorkloadError } from './errors.js';
import { SECTOR_BYTES } from './request.js';
import { bytesOf, extentSchema, formatBytes } from './units.js';

export const rangeSchema = z.strictObject({
  start: extentSchema.optional().describe('the lowest address, as a size or a share; default: 0'),
  size: extentSchema.optional().describe('the addresses used, as a size or a share; default: all the rest'),
});

export interface Range {
  startBytes: number;
  sizeBytes: number;
}

/** A part of `whole`. Shares are of `whole`, and are rounded down to pages. */
export function subRange(whole: Range, range: z.output<typeof rangeSchema> | undefined, pageBytes: number): Range {
  const resolve = (extent: number | string): number => {
    const bytes = bytesOf(extent, whole.sizeBytes);
    if (String(extent).includes('%')) return bytes - (bytes % pageBytes);
    if (bytes % SECTOR_BYTES === 0) return bytes;
    throw new WorkloadError(`range: ${extent} is not a whole number of ${SECTOR_BYTES}-byte sectors`);
  };
  const start = resolve(range?.start ?? 0);
  const size = range?.size === undefined ? whole.sizeBytes - start : resolve(range.size);
  if (size <= 0 || start + size > whole.sizeBytes) {
    throw new WorkloadError(
      `range: ${formatBytes(Math.max(0, size))} from ${formatBytes(start)} must be more than nothing, and lie within ${formatBytes(whole.sizeBytes)}`,
    );
  }
  return { startBytes: whole.startBytes + start, sizeBytes: size };
}

/**
 * A file system trims and reuses its space as if it were alone. So workloads that run side by side with one get equal
 * shares of the addresses, unless any has a range of its own.
 * @param what they are, for the warning
 */
export function equalRanges(
  workloads: readonly { range?: unknown }[],
  what: string,
  warn: Warn,
): { start: string; size: string }[] | undefined {
  const { length } = workloads;
  if (length < 2 || workloads.every(({ range }) => range)) return undefined;
  if (workloads.some(({ range }) => range)) {
    warn(`Some ${what} have no \`range\`, so they share addresses with a file system, which takes them for its own.`);
    return undefined;
  }
  warn(`A file system needs addresses of its own, so the ${length} ${what} got equal shares. \`range\` sets others.`);
  const percent = Math.floor(1e6 / length) / 1e4;
  return workloads.map((_, index) => ({ start: `${(index * percent).toFixed(4)}%`, size: `${percent}%` }));
}
