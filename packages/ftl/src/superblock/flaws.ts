// What the superblock layer does about the faults of a real chip, as far as its datasheet admits them.
import type { DatasheetOptions, Nand } from '@flashlab/nand';
import { FtlConfigError } from '../errors.js';

export const CHECKSUM_BYTES = 4;

/** Whether an FTL needs any defence. Bits that the chip has corrected need none. */
export const isFlawed = (datasheet: DatasheetOptions | undefined): boolean =>
  datasheet?.faults?.some((fault) => fault !== 'bit-flips') ?? false;

/** Whether flash that reads as erased after a power cut may not be. */
export const hidesDamage = ({ datasheet }: Nand): boolean =>
  datasheet.has('half-erased') || datasheet.has('blank-torn');

/**
 * The word lines of a block that are programmed together. With paired pages that is both halves of a group, so a cut
 * can tear only data that was not yet promised.
 */
export function wordLinesTogether(wordLines: number, { faults = [], pairDistance = 1 }: DatasheetOptions = {}): number {
  if (!faults.includes('paired-pages') || wordLines <= pairDistance) return 1;
  if (wordLines % (2 * pairDistance) === 0) return 2 * pairDistance;
  throw new FtlConfigError(
    `pages are paired ${pairDistance} word line(s) apart, so a block must have a multiple of ${2 * pairDistance}, and it has ${wordLines}`,
  );
}

/** Each step is one to one, so a change of any one number changes the sum. */
export function checksumOf(tags: Uint8Array, payload: Uint32Array | undefined): number {
  let sum = 0x811c_9dc5;
  for (const part of [tags, payload ?? []]) for (const each of part) sum = Math.imul(sum ^ each, 0x0100_0193);
  return sum;
}
