// The units in which a clone sees addresses. They are part of the profile's format, and not those of any one drive.
export const PAGE_SECTORS = 8;
export const BLOCK_PAGES = 64;
export const REGION_BLOCKS = 4;
export const BLOCK_SECTORS = PAGE_SECTORS * BLOCK_PAGES;
export const REGION_SECTORS = BLOCK_SECTORS * REGION_BLOCKS;
export const REGION_BYTES = 2 ** 20;

/** Reads, writes and trims have addresses. Their codes are the lowest. */
export const PLACED_OPS = 3;
/** Arrivals are described in windows of this many requests. */
export const WINDOW_REQUESTS = 16;
/** A request continues a run that its operation last added to within this many requests. */
export const RUN_PATIENCE = 128;
/** A run that starts less than this far past the one before it carries on a sweep. */
export const MAX_SKIP_PAGES = 128;

/** An age counts runs, in eighths of a doubling. */
export const AGE_STEPS = 8;

/** For a count from 1. It is straight between the powers of two: exact on any machine, and fast. */
export function ageOf(runs: number): number {
  const zeros = Math.clz32(runs);
  return ((30 - zeros) << 3) + ((runs << zeros) >>> 28);
}

/** The inverse of `ageOf`, for an age in 256ths. */
export function runsOf(fineAge: number): number {
  const whole = Math.min(29, fineAge >> 11);
  const digits = 2048 + (fineAge & 2047);
  return whole >= 11 ? digits << (whole - 11) : (digits + (1024 >> whole)) >> (11 - whole);
}
