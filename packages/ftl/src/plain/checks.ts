// The arguments that a NAND would refuse.
import { type Geometry, NandError } from '@flashlab/nand';

const MAX_OOB_WORD = 2 ** 31 - 2;

const isBelow = (value: number, limit: number): boolean => (value | 0) === value && value >= 0 && value < limit;

export function checkProgram({ pages }: Geometry, page: number): void {
  if (!isBelow(page, pages)) throw new NandError(`program of page ${page}, but the pages are 0 to ${pages - 1}`);
}

export function checkOobWord(page: number, word: number): void {
  if (isBelow(word, MAX_OOB_WORD + 1)) return;
  throw new NandError(`program of page ${page} with OOB word ${word}; it must be 0 to ${MAX_OOB_WORD}`);
}

export function checkBlock({ blocks }: Geometry, operation: string, block: number): void {
  if (isBelow(block, blocks)) return;
  throw new NandError(`${operation} of block ${block}, but the blocks are 0 to ${blocks - 1}`);
}

export function checkSpan({ pageBytes }: Geometry, page: number, offset: number, length: number): void {
  if (isBelow(offset, pageBytes + 1) && isBelow(length, pageBytes - offset + 1)) return;
  throw new NandError(`read of ${length} bytes from byte ${offset} of page ${page}, but a page has ${pageBytes}`);
}
