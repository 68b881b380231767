import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SectorDevice } from '../src/index.js';
import { countMerges } from './hybrid-model.js';
import { range, rig } from './rig.js';

const _ = undefined;
const toy = (scheme, options, pagesPerBlock, more) =>
  rig(scheme, options, { logicalPages: 5 * pagesPerBlock, pagesPerBlock, ...more });
function after(scheme, options, pagesPerBlock, pages, more) {
  const drive = toy(scheme, options, pagesPerBlock, more);
  drive.write(pages);
  return drive.results();
}

describe("the slides' examples", () => {
  it('a switch merge costs one erase', () => {
    expect(after('bast', {}, 12, range(12, 36))).toMatchObject({
      switchMerges: 1,
      copies: 0,
      erases: 1,
      logBlockUse: 1,
    });
  });

  it('a full merge costs a block of copies and two erases', () => {
    expect(after('bast', {}, 12, [16, 17, 18, 19, 18, 19, 22, 20, 16, 14, 16, 17])).toMatchObject({
      fullMerges: 1,
      copies: 12,
      erases: 2,
    });
  });

  it('a partial merge copies the missing pages, and costs one erase', () => {
    expect(after('fast', {}, 12, [...range(7), 12])).toMatchObject({
      partialMerges: 1,
      copies: 5,
      erases: 1,
      logBlockUse: 7 / 12,
    });
  });

  it('BAST thrashes over many blocks, and on one hot block', () => {
    expect(after('bast', { logBlocks: 2 }, 4, [0, 4, 8, 12, 4, 8, 12, 0, 0, 4, 12, 8])).toMatchObject({
      copies: 28,
      erases: 10,
      partialMerges: 8,
      fullMerges: 1,
    });
    expect(after('bast', { logBlocks: 2 }, 4, [0, 1, 2, 3, 3, 2, 0, 1, 0, 0, 1, 2])).toMatchObject({
      copies: 8,
      erases: 5,
      switchMerges: 1,
      fullMerges: 2,
    });
  });

  it('three interleaved streams trouble FAST, and not SBFAST', () => {
    const pages = [0, 1, 12, 24, 2, 3, 13, 14, 15, 25, 26, 4, 16, 27, 28];
    expect(after('fast', { randomLogBlocks: 4 }, 12, pages)).toMatchObject({ copies: 21, erases: 2, partialMerges: 2 });
    expect(after('sbfast', { sequentialLogBlocks: 3, randomLogBlocks: 2, subBlockSize: 4 }, 12, pages)).toMatchObject({
      copies: 0,
      erases: 0,
    });
  });

  it("SBFAST's partial merge takes pages from superseded SLBs, the random log and the data block", () => {
    const { write, ftl, contents, results, blockOf } = toy(
      'sbfast',
      { sequentialLogBlocks: 3, randomLogBlocks: 3, subBlockSize: 4 },
      12,
    );
    write([11, 4, 5, 6, 7, 8, 9, 4, 5, 6, 8, 9, 10, 0, 1, 2, 3, 4, 5, 6, 8, 9]);
    const {
      superseded,
      'sequential log': [newest],
    } = ftl.inspect().roles();
    expect([...superseded, newest].map(contents)).toEqual([
      [_, _, _, _, null, null, null, 7, null, null, _, _],
      [0, 1, 2, 3, null, null, null, _, null, null, 10, _],
      [_, _, _, _, 4, 5, 6, _, 8, 9, _, _],
    ]);
    // The figure evicts the newest ahead of the superseded, which neither victim rule does, so the merge is called directly.
    const [rules] = ftl.dies;
    rules.merges.cheapest(rules.sequential.newestFor(0));
    expect([blockOf(0), contents(newest)]).toEqual([newest, range(12)]);
    expect(results()).toMatchObject({ partialMerges: 1, copies: 7, erases: 1 });
    expect(ftl.inspect().roles().superseded).toEqual(superseded);
  });

  it("SBFAST's reclaim copies into an SLB where it can, and fully merges the other blocks", () => {
    const { write, contents, results, blockOf } = rig(
      'sbfast',
      { sequentialLogBlocks: 3, randomLogBlocks: 1, subBlockSize: 4 },
      { logicalPages: 144, pagesPerBlock: 12 },
    );
    write([27, 25, 37, 49, 14, 3, 61, 73, 85, 97, 109, 121, 4, 6, 7, 8, 9, 133]);
    expect(contents(blockOf(3))).toEqual([_, _, _, 3, 4, _, 6, 7, 8, 9, _, _]);
    expect(results()).toMatchObject({
      fullMerges: 10,
      erases: 11,
      copies: 121,
      reclaims: 1,
      logicalBlocksPerReclaim: 11,
    });
  });
});

describe('the rules', () => {
  it('give the counts of a plain model, on any writes', () => {
    const small = fc.integer({ min: 1, max: 4 });
    const settings = fc.oneof(
      fc.tuple(fc.constant('block'), fc.constant({})),
      fc.tuple(fc.constant('bast'), fc.record({ logBlocks: small })),
      fc.tuple(fc.constant('fast'), fc.record({ randomLogBlocks: small })),
      {
        weight: 3,
        arbitrary: fc.tuple(
          fc.constant('sbfast'),
          fc.record({
            sequentialLogBlocks: small,
            randomLogBlocks: small,
            subBlockSize: small,
            onHeader: fc.constantFrom('continue', 'restart'),
            victim: fc.constantFrom('fifo', 'lru'),
          }),
        ),
      },
    );
    const runs = fc.array(fc.tuple(fc.nat(59), fc.constantFrom(1, 1, 1, 2, 3, 9)), { minLength: 30, maxLength: 150 });
    fc.assert(
      fc.property(settings, fc.constantFrom(2, 4, 5, 12), runs, ([scheme, options], size, pieces) => {
        const pages = pieces.flatMap(([first, count]) => range(count, first)).map((page) => page % (5 * size));
        expect(after(scheme, options, size, pages)).toMatchObject(countMerges(scheme, options, size, pages));
      }),
      { seed: 6, numRuns: 200 },
    );
  });

  it('rewrite a block once for all the pages of a request', () => {
    const { ftl, context, results } = toy('block', {}, 4, { channels: 2 });
    new SectorDevice(ftl, context).write(1, 5);
    expect(results()).toMatchObject({ fullMerges: 2, copies: 3, erases: 2 });
  });

  it.each(['block', 'bast', 'fast', 'sbfast'])(
    '%s writes an empty drive in place, and copies no unwritten or trimmed page',
    (scheme) => {
      const { write, ftl, results, nand, blockOf } = toy(scheme, {}, 8, { filled: false });
      write([0, 2, 5]);
      expect([results().firstWrites, new Set([0, 2, 5].map(blockOf)).size]).toEqual([3, 1]);
      ftl.trim(5);
      write([0]);
      ftl.mergeAll();
      expect([results().copies, nand.counts.programs, ftl.read(5)]).toEqual([1, 5, undefined]);
    },
  );

  it('on NAND that is programmed in order, make SBFAST copy skipped pages in first', () => {
    const { write, contents, blockOf, results } = toy('sbfast', { subBlockSize: 4 }, 8, { programOrder: 'sequential' });
    write([4, 6]);
    expect([contents(blockOf(4)), results().copies]).toEqual([[0, 1, 2, 3, 4, 5, 6, _], 5]);
    write([1]);
    expect(results().fullMerges).toBe(1);
  });

  it('merge fully only when the log block is out of order', () => {
    const { write, ftl, results } = toy('bast', {}, 4, { programOrder: 'any', filled: false });
    write([0, 2, 0, 2]);
    ftl.mergeAll();
    expect(results()).toMatchObject({ fullMerges: 1, partialMerges: 0 });
    const fast = toy('fast', {}, 4, { filled: false });
    fast.write([0, 0]);
    fast.ftl.trim(0);
    fast.ftl.mergeAll();
    expect([fast.results().partialMerges, fast.ftl.read(0)]).toEqual([1, undefined]);
  });

  it('leave nothing in the logs after mergeAll', () => {
    const { write, ftl } = toy('sbfast', { subBlockSize: 2 }, 4);
    write([1, 5, 0, 0, 10, 19]);
    ftl.mergeAll();
    expect(ftl.inspect().roles()).toMatchObject({ 'sequential log': [], superseded: [], 'random log': [] });
    write([1]);
    expect(ftl.inspect().roles()['random log']).toHaveLength(1);
  });

  it('put logical block n on die n mod dies, each with its own logs', () => {
    const { write, blockOf, nand, results } = toy('bast', { logBlocks: 1 }, 4, { channels: 2 });
    write([1, 5]);
    expect([1, 5, 9, 13].map((page) => nand.geometry.dieOf(blockOf(page)))).toEqual([0, 1, 0, 1]);
    expect(results().erases).toBe(0);
  });

  it('count the pages that sequential log blocks capture', () => {
    const captured = (scheme, options) => {
      const { write, ftl } = toy(scheme, options, 8);
      write([0, 1, 3, 12, 13, 17]);
      return ftl.capturedPages;
    };
    expect([captured('fast', {}), captured('sbfast', { subBlockSize: 4 }), captured('bast', {})]).toEqual([
      3,
      5,
      undefined,
    ]);
  });

  it('need RAM for the block map and the logs', () => {
    const bytes = (scheme) =>
      rig(scheme, {}, { logicalPages: 6400, pagesPerBlock: 64, filled: false }).ftl.mappingBytes;
    // 100 block entries; 65 entries for a page-mapped log block; two entries and 64 bits for an SLB.
    expect(['block', 'bast', 'fast', 'sbfast'].map(bytes)).toEqual([
      400,
      400 + 10 * 260,
      400 + 9 * 260 + 16,
      400 + 4 * 260 + 6 * 16,
    ]);
  });

  it.each([
    ['fast', {}, [0, 1, 3, 4, 4, 0, 1, 1, 5], '1 2 3 1 1 1 2 4 5'],
    ['sbfast', { subBlockSize: 2 }, [0, 2, 0, 1, 1, 5], '3 1 2 4 5 6'],
  ])('of %s are told by number to whoever listens', (scheme, options, pages, rules) => {
    const told = [];
    toy(scheme, options, 4, { context: { explain: (sentence) => told.push(sentence) } }).write(pages);
    expect(told.flatMap((sentence) => /^Rule (\d)/.exec(sentence)?.[1] ?? []).join(' ')).toBe(rules);
  });
});
