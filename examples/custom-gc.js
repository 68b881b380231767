// A GC policy of your own: greedy among the oldest few blocks. It is fuzzed, then held against theory.
import { createFtl, fifoWaf, greedyWaf, schemes } from '@flashlab/ftl';
import { assertFtl } from '@flashlab/ftl/testing';
import { Nand } from '@flashlab/nand';
import { uniform } from '@flashlab/workload';

const windowed =
  (window) =>
  ({ validPages }) => {
    const oldestFirst = new Set();
    return {
      add: (block) => oldestFirst.add(block),
      remove: (block) => oldestFirst.delete(block),
      choose: () =>
        [...oldestFirst]
          .slice(0, window)
          .reduce((best, block) => (validPages[block] < validPages[best] ? block : best)),
    };
  };

const page = schemes.find(({ name }) => name === 'page');
const { runs } = assertFtl(
  { ...page, create: (context, options) => page.create({ ...context, gcPolicy: windowed(4) }, options) },
  { runs: 20 },
);
console.log(`${runs} fuzz runs found nothing`);

const logicalPages = 896 * 64;
console.log(`theory: FIFO ${fifoWaf(0.125).toFixed(2)}, greedy ${greedyWaf(0.125, 64).toFixed(2)}`);
for (const window of [1, 32, 1024]) {
  const nand = new Nand({ blocksPerDie: 1024, pagesPerBlock: 64 });
  const ftl = createFtl('page', { nand, logicalPages, gcPolicy: windowed(window) });
  const programsFor = (seed) => {
    const before = nand.counts.programs;
    for (const { offsetBytes } of uniform({ volume: '6x' }, { seed, capacity: logicalPages * 4096 }))
      ftl.write(offsetBytes / 4096, undefined, 0);
    return nand.counts.programs - before;
  };
  programsFor('warm-up');
  console.log(`window ${window}: WAF ${(programsFor('measured') / (6 * logicalPages)).toFixed(2)}`);
}
