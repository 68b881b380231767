import { Nand } from '@flashlab/nand';
import { blocksNeeded, createFtl, schemes } from '../src/index.js';

/** An FTL on a drive with the least spare, unless `blocksPerDie` says otherwise. */
export function rig(scheme, options, { logicalPages, filled = true, context: more, ...shape }) {
  const { pagesPerBlock = 4, channels = 1, pageBytes = 512 } = shape;
  const blocksPerDie = blocksNeeded(scheme, { logicalPages, dies: channels, pagesPerBlock, pageBytes }, options);
  const { programOrder } = schemes.find(({ name }) => name === scheme);
  const nand = new Nand({ blocksPerDie, pagesPerBlock, pageBytes, programOrder, ...shape });
  const context = { nand, logicalPages, ...more };
  const ftl = createFtl(scheme, context, options);
  const write = (pages, stream = 0) => {
    for (const page of pages) {
      ftl.write(page, undefined, stream);
      ftl.finishRequest?.();
    }
  };
  if (filled) write(range(logicalPages));
  return {
    nand,
    ftl,
    context,
    write,
    results: () => ({ ...ftl.summarise(ftl.counters()), erases: nand.counts.erases }),
    blockOf: (page) => nand.geometry.blockOf(ftl.inspect().locate(page)),
    /** The valid logical page in each slot of a block: null if invalid, undefined if erased. */
    contents: (block) =>
      range(pagesPerBlock, block * pagesPerBlock).map((location) => {
        const page = nand.spareOf(location);
        if (page < 0) return undefined;
        return ftl.inspect().locate(page) === location ? page : null;
      }),
  };
}

export const range = (count, first = 0) => Array.from({ length: count }, (_, index) => first + index);

/** A fixed sequence of well-mixed numbers below a bound. */
export function drawing(seed = 1) {
  let state = seed;
  return (bound) => {
    state = (state * 48_271) % 2_147_483_647;
    return Math.floor((state / 2_147_483_647) * bound);
  };
}

export const randomPages = (count, bound, draw = drawing()) => Array.from({ length: count }, () => draw(bound));
