import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { FtlConfigError } from '../src/index.js';
import { assertFtl, explainFinding, fuzzCaseSchema, fuzzFtl, replayCase } from '../src/testing/index.js';
import { paged } from './planted.js';
import { BAD_BLOCK_BUGS, firmware } from './planted-widths.js';

const kinds = ['tiny'];
const source = readFileSync(new URL('../../../examples/journal-ftl.js', import.meta.url), 'utf8');

function journal(right = '', wrong = '') {
  expect(source).toContain(right);
  return new Function(source.replace(right, wrong).replace('export default', 'return'))();
}

const faultsOf = ({ case: found, ...failure }) => /^Faults: (.*)/m.exec(explainFinding(found, failure))?.[1];

describe('the example with a journal and a write cache', () => {
  it('holds under every power fault, with durable trims', () => {
    const { reached } = assertFtl(journal(), { kinds, runs: 40, durableTrims: true });
    expect(Math.min(reached.flushes, reached.restarts, reached.powerCuts, reached.collections)).toBeGreaterThan(20);
  });

  it.each([
    ['a flush leaves the cache', 'while (this.cache.size > 0) this.evict();', '', 'restart'],
    ['a block is erased before the commit', 'this.commit();\n    this.nand.erase', 'this.nand.erase', 'cut'],
    ['a torn page ends the journal', 'if (!bytes) continue;', 'if (!bytes) break;', 'torn'],
    ['the older half is replayed', 'first.generation > second.generation', 'first.generation > 0', 'restart'],
  ])('fails, with the mildest fault that will do, if %s', (_, right, wrong, fault) => {
    const { finding } = fuzzFtl(journal(right, wrong), { kinds, shrinkMs: Infinity });
    expect(faultsOf(finding)).toBe(fault);
    const stored = fuzzCaseSchema.parse(JSON.parse(JSON.stringify(finding.case)));
    expect(stored.operations.length).toBeLessThanOrEqual(8);
    expect(replayCase(journal(right, wrong), stored).detail).toBe(finding.detail);
    expect(replayCase(journal(), stored)).toBeUndefined();
  });

  it('fails if it skips its 256th flush, which only a power cycle straight after shows', () => {
    const skipping = journal(
      '  flush() {',
      '  flush() { this.flushes = (this.flushes ?? 0) + 1; if (this.flushes === 256) return;',
    );
    const { finding } = fuzzFtl(skipping, { kinds: ['old'], firstRun: 5, runs: 1, shrinkMs: 0 });
    expect(finding.detail).toMatch(/^after recovery.*which was flushed/);
  });

  it('owes each write at once if it offers no flush', () => {
    const { finding } = fuzzFtl(journal('  flush() {', '  sync() {'), { kinds });
    expect(finding.detail).toMatch(/what operation 1 wrote to sector 0, which was acknowledged/);
  });

  it('may forget trims, unless they must last', () => {
    const forgetful = {
      ...paged(),
      faults: ['restart'],
    };
    assertFtl(forgetful, { kinds, runs: 10 });
    const { finding } = fuzzFtl(forgetful, { kinds, durableTrims: true });
    expect(finding.case.operations.map(({ op }) => op)).toEqual(['write', 'trim', 'restart']);
    expect(finding.detail).toMatch(/expected zeros from a trim/);
  });
});

describe('faults', () => {
  it.each(BAD_BLOCK_BUGS)('find, with no kind that is not needed, that %s', (bug) => {
    const { finding } = fuzzFtl(firmware(bug), { kinds, runs: 200, shrinkMs: Infinity });
    // Only a new scan misses the pages of a marked block.
    const grown = bug.includes('before its pages') ? 'restart, grown-bad-blocks' : 'grown-bad-blocks';
    expect(faultsOf(finding)).toBe(bug.includes('scan') ? 'bad-blocks' : grown);
  });

  it.each([
    ['restart', 'restarts'],
    ['cut', 'powerCuts'],
    ['bad-blocks', 'factoryBadBlocks'],
    ['grown-bad-blocks', 'grownBadBlocks'],
  ])('are only those asked for: %s', (fault, count) => {
    const { reached } = assertFtl(firmware(), { kinds, runs: 8, faults: [fault] });
    const faults = Object.keys(reached).filter((key) => reached[key] > 0 && !/crashTests|InRecovery/.test(key));
    expect(faults).toEqual(['erases', count]);
  });

  it('are no more than torn cuts, for a scheme that declares none', () => {
    const seen = new Set();
    const create = (context) => {
      seen.add(context.nand.badBlocks.max);
      return paged().create(context);
    };
    const { faults, reached } = assertFtl({ ...paged(), create }, { kinds, runs: 20, operations: 50 });
    expect([faults, reached.restarts, [...seen]]).toEqual([['torn'], undefined, [0]]);
  });

  it('cut the first start of a scheme that declares them', () => {
    const formatted = new WeakSet();
    const scheme = {
      ...paged(),
      create(context) {
        context.nand.erase(0);
        formatted.add(context.nand);
        return paged().create(context);
      },
      recover(context) {
        if (!formatted.has(context.nand)) throw new Error('no format');
        return paged().recover(context);
      },
    };
    assertFtl(scheme, { kinds, runs: 60, operations: 4 });
    const { finding } = fuzzFtl({ ...scheme, faults: ['cut'] }, { kinds, runs: 200, operations: 4 });
    expect(finding).toMatchObject({ operation: 0, case: { operations: [{ op: 'cut', early: true }] } });
  });
});

describe('a scheme that declines drives', () => {
  const choosy = (capacity) => ({ ...paged(), recover: undefined, capacity });

  it('is given the one chip that it takes, and no more pages than fit', () => {
    const seen = [];
    const scheme = choosy(({ dies, blocksPerDie, pagesPerBlock, pageBytes }) =>
      dies === 2 && blocksPerDie === 64 && pagesPerBlock === 4 && pageBytes === 8192 ? 300 : 0,
    );
    const create = (context) => [seen.push(context.logicalPages), paged().create(context)][1];
    const { reach } = assertFtl({ ...scheme, create }, { runs: 7, operations: 20 });
    expect([reach.tiny.most.pages, reach.large.most.pagesCollected, Math.max(...seen)]).toEqual([512, 512, 300]);
  });

  it('is given a larger spare area if it takes no chip without', () => {
    const scheme = choosy(({ blocksPerDie, pagesPerBlock, pageBytes, spareBytes }) =>
      blocksPerDie === 16 && pagesPerBlock === 4 && pageBytes === 2048 && spareBytes >= 128 ? 20 : 0,
    );
    const seen = new Set();
    const create = (context) => [seen.add(context.nand.spareBytes), paged().create(context)][1];
    assertFtl({ ...scheme, create }, { runs: 2, operations: 20 });
    expect([...seen]).toEqual([128]);
  });

  it('may decline by refusing to start', () => {
    const create = (context) => {
      if (context.nand.geometry.pagesPerBlock > 4) throw new FtlConfigError('blocks are too long');
      return paged().create(context);
    };
    const { runs, reach } = assertFtl({ ...paged(), create }, { runs: 7, operations: 20 });
    expect([runs, reach.tiny.most.pagesPerBlock]).toEqual([7, 4]);
  });

  it('never passes after testing nothing', () =>
    expect(() => fuzzFtl(choosy(() => 0))).toThrow(/takes none of the drives.*nothing was tested/));
});
