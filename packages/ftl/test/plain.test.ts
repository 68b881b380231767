import { Nand } from '@flashlab/nand';
import { describe, expect, it } from 'vitest';
import greedy from '../../../examples/greedy-ftl.js';
import journal from '../../../examples/journal-ftl.js';
import ring from '../../../examples/my-ftl.js';
import { blocksNeeded, createFtl, layoutOf, mostPagesInRam, optionsOf, recoverFtl, schemes } from '../src/index.js';
import { assertFtl } from '../src/testing/index.js';

/** Superblocks of 2 dies x 2 planes x 4 pages x 2 units = 32, and program units of 2 planes x 2 pages x 2 units = 8. */
const CHIP = { channels: 2, planes: 2, pagesPerWordLine: 2, pagesPerBlock: 4, blocksPerDie: 16, pageBytes: 1024 };
const LAYER = { mappingUnit: 512, superblocks: true };
const range = (count) => Array.from({ length: count }, (_, index) => index);

/** The NAND that a plain scheme is given, to be driven by hand. */
function rig({ chip = {}, options = {}, powerProtected = false } = {}) {
  const nand = new Nand({ ...CHIP, payloads: true, serials: true, ...chip });
  const made = { nand };
  const start = (context) => {
    made.seen = context.nand;
    return { read() {}, write() {}, trim() {}, mappingBytes: 7, own: () => 'member' };
  };
  const scheme = { name: 'hand', multiPlane: false, create: start, recover: start };
  const context = { nand, logicalPages: 32, powerProtected };
  made.ftl = createFtl(scheme, context, { ...LAYER, ...options });
  made.program = (...pages) => {
    for (const page of pages) made.seen.program(page, page, Uint32Array.of(1000 + page));
  };
  made.powerCycle = () => {
    nand.restorePower();
    made.ftl = recoverFtl(scheme, context, { ...LAYER, ...options });
  };
  made.held = (pages) => pages.map((page) => made.seen.read(page)?.[0]);
  return made;
}

describe('a plain FTL on the superblock layer', () => {
  it('sees one die of superblocks, and keeps its own members', () => {
    const { seen, ftl } = rig();
    const geometry = { dies: 1, blocks: 8, pagesPerBlock: 32, pageBytes: 512, planes: 1, pagesPerWordLine: 1 };
    expect(seen.geometry).toMatchObject(geometry);
    expect([seen.spareBytes, ftl.mappingBytes, ftl.own(), ftl.mergeAll]).toEqual([16, 7, 'member', undefined]);
  });

  it('is sized in superblocks, with a program buffer for each open block', () => {
    const drive = { ...CHIP, dies: 2, logicalPages: 100 };
    expect(blocksNeeded(ring, drive, LAYER)).toBe((3 + 2) * 2);
    expect(mostPagesInRam(ring, drive, LAYER)).toBe(4 * 7);
    expect(mostPagesInRam(ring, drive, { ...LAYER, openBlocks: 1 })).toBe(7);
    expect(mostPagesInRam('bast', drive, { ...LAYER, logBlocks: 3 })).toBe((3 + 2) * 7);
  });

  it('loses no page of a block to a flush, which costs one program unit', () => {
    const { nand, seen, ftl, program, held } = rig();
    program(0, 1, 2);
    ftl.flush();
    ftl.flush();
    expect([nand.counts.programs, seen.writePointOf(0), ftl.counters().paddingPages]).toEqual([4, 3, 5]);
    program(...range(32).slice(3));
    expect(ftl.counters().paddingPages).toBe(8);
    expect([nand.counts.programs, held(range(32))]).toEqual([4 + 16, range(32).map((page) => 1000 + page)]);
  });

  it('skips whole program units for nothing, and pads the rest of a gap', () => {
    const { nand, seen, ftl, program } = rig();
    program(0, 19);
    expect([nand.counts.programs, ftl.counters().paddingPages]).toEqual([4, 7]);
    expect([0, 1, 10, 19].map((page) => seen.stateOf(page))).toEqual(['programmed', 'erased', 'erased', 'programmed']);
    expect(() => program(10)).toThrow('offset 19 is already used');
  });

  it('keeps own bytes and serial numbers for each unit, and copies the bytes', () => {
    const { seen } = rig();
    seen.program(0, 5, undefined, { data: Uint8Array.of(1, 2), spare: Uint8Array.of(3) });
    seen.copy(0, 1);
    const { data, spare } = seen.readBytes(1, 1, 2);
    expect([[...data], spare[0], spare.length, seen.serialOf(1) - seen.serialOf(0)]).toEqual([[2, 255], 3, 16, 1]);
  });

  it('senses a page once for the units that a write reads from it', () => {
    const create = ({ nand }) => ({
      read() {},
      trim() {},
      write(page) {
        if (page < 8) nand.program(page, page);
        else for (const unit of range(4)) nand.read(unit);
      },
    });
    const nand = new Nand(CHIP);
    const ftl = createFtl({ name: 'mover', multiPlane: false, create }, { nand, logicalPages: 32 }, LAYER);
    for (const page of range(10)) ftl.write(page, undefined, 0);
    expect(nand.counts.reads).toBe(2 + 2);
  });

  it('backs up the least recently written block when its program buffers run out', () => {
    const { nand, ftl, program, held } = rig({ options: { openBlocks: 2 } });
    program(0, 32, 1, 64);
    expect([ftl.counters().programBufferEvictions, nand.counts.programs]).toEqual([1, 4]);
    expect([held([0, 64]), nand.counts.reads, held([32]), nand.counts.reads]).toEqual([[1000, 1064], 0, [1032], 1]);
  });

  it('after a cut has nothing that came after a unit that was lost, and can program those pages again', () => {
    const made = rig();
    made.program(0, 1);
    made.ftl.flush();
    made.program(32, 2, 3, 4, 5, 6, 7);
    made.powerCycle();
    expect(made.held([0, 1, 2, 7, 32])).toEqual([1000, 1001, undefined, undefined, undefined]);
    expect([made.seen.writePointOf(0), made.seen.isErased(2)]).toEqual([2, true]);
    made.program(...range(32).slice(2));
    made.powerCycle();
    expect(made.held(range(32))).toEqual(range(32).map((page) => 1000 + page));
  });

  it('loses no flushed unit to a torn program', () => {
    const made = rig();
    made.program(0, 1, 2);
    made.ftl.flush();
    made.nand.cutPowerAfter(0);
    expect(() => made.program(3, 4, 5, 6, 7)).toThrow('power failed in a program');
    made.powerCycle();
    expect(made.held([0, 2, 3])).toEqual([1000, 1002, undefined]);
  });

  it('loses no copy when power fails in the erase of its source', () => {
    const made = rig();
    made.program(...range(32));
    made.seen.copy(9, 32);
    made.nand.cutPowerAfter(1);
    expect(() => made.seen.erase(0)).toThrow('power failed');
    made.powerCycle();
    expect([made.held([32]), made.seen.writePointOf(0)]).toEqual([[1009], 0]);
  });

  it('with protected RAM needs no flush, and keeps each program that returned', () => {
    const made = rig({ powerProtected: true });
    made.program(0, 32, 1);
    expect([made.ftl.flush, made.nand.counts.programs]).toEqual([undefined, 0]);
    made.powerCycle();
    expect(made.held([0, 1, 32])).toEqual([1000, 1001, 1032]);
  });

  it('is told of a failed program at its own page, and keeps the pages before it', () => {
    const made = rig({ chip: { badBlocks: { max: 1 } } });
    made.nand.badBlocks.failAfter(0);
    expect(() => made.program(...range(8))).toThrow(expect.objectContaining({ name: 'BlockFailure', page: 7 }));
    made.seen.markBad(0);
    made.powerCycle();
    expect([made.held([0, 6]), made.seen.stateOf(7), made.seen.isBad(0)]).toEqual([[1000, 1006], 'torn', true]);
  });

  it('costs the NAND what page does, if it collects as page does', () => {
    const costOf = (scheme, options) => {
      const nand = new Nand({ ...CHIP, pagesPerBlock: 16, blocksPerDie: 128 });
      const ftl = createFtl(scheme, { nand, logicalPages: 6000, powerProtected: true }, { ...LAYER, ...options });
      for (let write = 0, state = 1; write < 40_000; write++) {
        state = (state * 48_271) % 2_147_483_647;
        ftl.write(state % 6000, undefined, 0);
      }
      return nand.counts;
    };
    const [ours, theirs] = [costOf('page', { separateCopies: true }), costOf(greedy, {})];
    expect(Math.abs(theirs.programs / ours.programs - 1)).toBeLessThan(0.01);
    expect(Math.abs(theirs.erases / ours.erases - 1)).toBeLessThan(0.01);
  });

  const plain = [...schemes.filter(({ multiPlane }) => multiPlane === false), ring, journal];
  it.each(plain)('keeps the invariants as $name, through the faults that it declares', (scheme) => {
    const drive = { planes: 2, pagesPerWordLine: 2, pagesPerBlock: 4, sectorsPerPage: 2 };
    for (const powerProtected of [false, true]) {
      const settings = { runs: 8, operations: 150, kinds: ['tiny'], drive: { ...drive, powerProtected } };
      const options = { mappingUnit: 512, superblocks: powerProtected, openBlocks: 2 };
      expect(assertFtl(scheme, { ...settings, options }).reached.erases).toBeGreaterThan(20);
    }
  });
});

describe('which schemes get the layer', () => {
  const start = (scheme, chip, options) => {
    const warnings = [];
    const nand = new Nand({ ...CHIP, ...chip });
    const ftl = createFtl(scheme, { nand, logicalPages: 8, warn: (sentence) => warnings.push(sentence) }, options);
    return { layered: ftl.layer !== undefined, warning: warnings.join() };
  };

  it('leaves an undeclared one the planes of a chip with single pages, and says so', () => {
    expect(start(ring, { pagesPerWordLine: 1 })).toEqual({ layered: false, warning: expect.stringMatching(/planes/) });
    expect(start({ ...ring, multiPlane: false }, { pagesPerWordLine: 1 })).toEqual({ layered: true, warning: '' });
    expect(start(ring, { pagesPerWordLine: 1 }, { superblocks: true }).layered).toBe(true);
  });

  it('leaves the chip to one that programs word lines itself, declared or not', () => {
    const create = ({ nand }) => ({ read() {}, trim() {}, write: () => nand.programWordLines([0, 4]) });
    const warning = expect.stringMatching(/programs word lines itself/);
    expect(start({ name: 'own', create }, {}, LAYER)).toEqual({ layered: false, warning });
    expect(start({ name: 'own', create, multiPlane: true }, {})).toEqual({ layered: false, warning: '' });
  });

  it('is drawn by the fuzzer for an FTL that declares nothing', () => {
    // It takes a block for 64 pages at most, which only superblocks of units exceed in a tiny run.
    const create = (context) => {
      if (context.nand.geometry.pagesPerBlock > 64) throw new Error('too many pages');
      return ring.create(context);
    };
    const settings = { runs: 100, operations: 10, kinds: ['tiny'], shrinkMs: 0 };
    expect(() => assertFtl({ ...ring, create }, settings)).toThrow('too many pages');
  });

  it('refuses programs in any order by name, unless the scheme can do without', () => {
    expect(() => start({ ...ring, programOrder: 'any' }, {})).toThrow(/ring programs a block's pages in any order/);
    expect(start('sbfast', { blocksPerDie: 32 }).warning).toMatch(/keeps to programOrder: sequential/);
  });

  it('refuses the faults of a chip that it cannot pass on', () => {
    expect(() => start(ring, { datasheet: { faults: ['weak'] } })).toThrow(/does not pass on a chip's weak/);
  });

  it('narrows the superblocks for firmware that takes only small blocks', () => {
    const firmware = { ...ring, capacity: ({ pagesPerBlock }) => (pagesPerBlock <= 40 ? 100 : 0) };
    const layout = layoutOf(firmware, { ...CHIP, dies: 8 }, LAYER);
    expect(layout).toMatchObject({ stripeDies: 2, dies: 4, unitsPerBlock: 32 });
  });

  it("adds the layer's keys to a scheme's own, and no default", () => {
    expect(optionsOf('bast').parse({ superblocks: true })).toEqual({ logBlocks: 10, superblocks: true });
    expect(optionsOf(journal).parse({ cachePages: 3 })).toEqual({ cachePages: 3 });
    expect(optionsOf(journal).safeParse({ mappingUnit: '3KiB' }).success).toBe(false);
  });
});
