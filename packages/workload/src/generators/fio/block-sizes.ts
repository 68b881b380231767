import { WorkloadError } from '../../errors.js';
import { type Random, sum } from '../../random.js';
import { MAX_REQUEST_BYTES, SECTOR_BYTES } from '../../request.js';
import { bytesOf, type Size } from '../../units.js';
import type { BlockSize } from './options.js';

export function sectorsOnly(name: string, size: Size): number {
  const bytes = bytesOf(size);
  if (bytes > 0 && bytes % SECTOR_BYTES === 0 && bytes <= MAX_REQUEST_BYTES) return bytes;
  throw new WorkloadError(`${name}: ${size} is not a multiple of ${SECTOR_BYTES} bytes, from one sector to 4 GiB`);
}

/** The lengths of one kind of request. As in fio, they are multiples of the least. */
export class BlockSizes {
  readonly least: number;
  readonly most: number;
  private readonly values: number[];
  private readonly weights: number[] | undefined;

  constructor(given: BlockSize) {
    const split = Array.isArray(given) ? given : undefined;
    const ends = typeof given === 'object' && 'min' in given ? [given.min, given.max] : [given as Size];
    this.values = (split?.map(({ value }) => value) ?? ends).map((size) => sectorsOnly('the block size', size));
    this.weights = split?.map(({ weight }) => weight);
    this.least = Math.min(...this.values);
    this.most = Math.max(...this.values);
  }

  /** 0 if not even the least fits. */
  draw(roomBytes: number, random: () => Random): number {
    const { least, most, values, weights } = this;
    if (roomBytes < least) return 0;
    if (least === most) return least;
    const rounded = (bytes: number): number => Math.min(most, bytes - (bytes % least));
    if (weights) {
      const chosen = values[random().weighted(weights, sum(weights))];
      return rounded(chosen <= roomBytes ? chosen : least);
    }
    const width = roomBytes >= most ? most : roomBytes - (roomBytes % least);
    return rounded(least + Math.floor(width * random().fraction()));
  }
}
