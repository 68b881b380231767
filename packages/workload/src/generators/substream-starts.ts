import { WorkloadError } from '../errors.js';
import type { Random } from '../random.js';

export interface HeaderRatios {
  blockHeaderRatio?: number | undefined;
  subBlockHeaderRatio?: number | undefined;
  subBlockSize: number;
}

/** Each this many draws cover [0, 1) evenly, so that short traces meet their ratios too. */
const STRATA = 20;

/** Chooses the first page of each sub-stream, among the pages from `firstPage` up to `endPage`. */
export class SubStreamStarts {
  /** The shares of sub-streams that start on a block header, a sub-block header and elsewhere, and their offsets. */
  private readonly kinds: { ratio: number; offsets: number[] }[];
  private strata: number[] = [];

  constructor(
    { blockHeaderRatio, subBlockHeaderRatio, subBlockSize }: HeaderRatios,
    private readonly space: { firstPage: number; endPage: number; pagesPerBlock: number },
    longest: number,
    private readonly random: Random,
  ) {
    const { firstPage, endPage, pagesPerBlock } = space;
    const rest = 1 - (blockHeaderRatio ?? 0) - (subBlockHeaderRatio ?? 0);
    if (rest < -1e-9) {
      throw new WorkloadError(
        `blockHeaderRatio ${blockHeaderRatio} and subBlockHeaderRatio ${subBlockHeaderRatio} sum to more than 1`,
      );
    }
    const kindOf = (offset: number): number => {
      if (offset === 0) return blockHeaderRatio === undefined ? 2 : 0;
      return offset % subBlockSize === 0 && subBlockHeaderRatio !== undefined ? 1 : 2;
    };
    const kinds = [blockHeaderRatio ?? 0, subBlockHeaderRatio ?? 0, rest].map((ratio) => ({
      ratio,
      offsets: [] as number[],
    }));
    const possible = [false, false, false];
    for (let offset = 0; offset < pagesPerBlock; offset++) {
      kinds[kindOf(offset)].offsets.push(offset);
      if (firstPage + offset + longest <= endPage) possible[kindOf((firstPage + offset) % pagesPerBlock)] = true;
    }
    for (const [index, place] of ['on a block header', 'on a sub-block header', 'off the headers'].entries()) {
      if (possible[index] || kinds[index].ratio <= 1e-9) continue;
      throw new WorkloadError(
        `no sub-stream of ${longest} pages can start ${place}, with blocks of ${pagesPerBlock} pages, sub-blocks of ${subBlockSize} and a range of ${endPage - firstPage}`,
      );
    }
    this.kinds = kinds.filter(({ ratio }) => ratio > 1e-9);
  }

  draw(length: number): number {
    const { firstPage, endPage, pagesPerBlock } = this.space;
    const offsets = this.drawKind();
    const firstBlock = Math.floor(firstPage / pagesPerBlock);
    const blocks = Math.floor((endPage - length) / pagesPerBlock) - firstBlock + 1;
    for (;;) {
      const page =
        (firstBlock + this.random.below(blocks)) * pagesPerBlock + offsets[this.random.below(offsets.length)];
      if (page >= firstPage && page + length <= endPage) return page;
    }
  }

  private drawKind(): number[] {
    const { kinds, random } = this;
    if (this.strata.length === 0) this.strata = random.shuffle(Array.from({ length: STRATA }, (_, index) => index));
    let rest = ((this.strata.pop() as number) + random.fraction()) / STRATA;
    let index = 0;
    for (; index < kinds.length - 1 && rest >= kinds[index].ratio; index++) rest -= kinds[index].ratio;
    return kinds[index].offsets;
  }
}
