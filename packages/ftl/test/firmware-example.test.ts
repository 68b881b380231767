import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { loadFirmware } from '../src/index.js';
import { faultsIn } from '../src/testing/engine/case.js';
import { assertFtl, fuzzFtl, replayCase, shrinkFinding } from '../src/testing/index.js';
import { compiled, hasClang } from './clang.js';

const source = readFileSync(new URL('../../../examples/small-ftl.c', import.meta.url), 'utf8');

/** What is replaced, by what, the invariant that breaks, and the one kind of fault that it takes. */
const BUGS = {
  'a trim that keeps its page': ['if (map[page] != NONE) remap(page, NONE);', '', 'read-back', undefined],
  'a search that skips the last page of a victim': [
    'location == first + drive.pages_per_block)',
    'location == first + drive.pages_per_block - 1)',
    'no error returned',
    undefined,
  ],
  'a flush that does nothing': [
    'ftl_flush(void) { return commit(); }',
    'ftl_flush(void) { return 0; }',
    'read-back',
    'restart',
  ],
  'a victim that is reused before the commit': ['if (change_count > 0) return commit();', '', 'read-back', 'cut'],
  'an unreadable page taken for erased': [
    'if (flashlab_erase(block) != FLASHLAB_OK)',
    'if (first_page_reads(block) && flashlab_erase(block) != FLASHLAB_OK)',
    "NAND's rules",
    'torn',
  ],
  'factory marks that are not read': [
    'if (flashlab_is_bad(block))',
    'if (!blank && flashlab_is_bad(block))',
    "NAND's rules",
    'bad-blocks',
  ],
  'a failed program that is not tried again': [
    'const int status = flashlab_program(*location, data, spare);',
    'const int status = flashlab_program(*location, data, spare) & 0;',
    'no error returned',
    'grown-bad-blocks',
  ],
};
const HELPER = '#define first_page_reads(block) (flashlab_read(block * drive.pages_per_block, 0, 0, 0, 0) == 0)\n';

function planted(from, to) {
  expect(source).toContain(from);
  return loadFirmware(compiled(HELPER + source.replace(from, to)));
}

describe.skipIf(!hasClang)('the example in C', () => {
  it('passes every fault, with durable trims', async () => {
    const { reached } = assertFtl(await planted('', ''), { runs: 40, kinds: ['tiny'], durableTrims: true });
    for (const event of ['erases', 'flushes', 'restarts', 'powerCuts', 'factoryBadBlocks', 'grownBadBlocks']) {
      expect(reached[event], event).toBeGreaterThan(0);
    }
  });

  it.each(Object.entries(BUGS))('is caught with %s', async (_, [from, to, invariant, fault]) => {
    const scheme = await planted(from, to);
    const kinds = fault ? [fault] : [];
    // A bug that other faults also bring out gets only its own. The rest get all, and must shed those that play no part.
    const settings = { kinds: ['tiny'], faults: !fault || fault === 'cut' ? kinds : undefined };
    let { finding: smallest } = fuzzFtl(scheme, { ...settings, shrinkMs: 0 });
    for (smallest of shrinkFinding(scheme, smallest, settings)) if (`${faultsIn(smallest.case)}` === `${kinds}`) break;
    expect([smallest.invariant, faultsIn(smallest.case)]).toEqual([invariant, kinds]);
    expect(replayCase(scheme, smallest.case).detail).toBe(smallest.detail);
  });

  it('is never passed on drives that it declines', async () => {
    const scheme = await planted('', '');
    expect(() => fuzzFtl(scheme, { drive: { sectorsPerPage: 1, pagesPerBlock: 128 } })).toThrow(/nothing was tested/);
  });

  it('is fuzzed on the one chip that it takes', async () => {
    const check = 'if (d->spare_bytes < sizeof(struct tag)';
    const scheme = await planted(
      check,
      `${check} || d->page_bytes != 2048 || d->pages_per_block != 64 || d->blocks != 64`,
    );
    expect(assertFtl(scheme, { runs: 1, faults: [] }).reach.tiny.most).toMatchObject({
      blocks: 64,
      pagesPerBlock: 64,
      pageBytes: 2048,
    });
  });
});
