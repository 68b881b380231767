import { Nand } from '@flashlab/nand';
import { describe, expect, it } from 'vitest';
import { blocksNeeded, createFtl, fifoWaf, layoutOf, mostPagesInRam } from '../src/index.js';
import { SuperblockLayer } from '../src/superblock/layer.js';
import { layoutFor } from '../src/superblock/layout.js';
import { driveRig } from './drive-rig.js';
import { drawing, randomPages, range } from './rig.js';

const UNITS = { mappingUnit: 512 };
/** Four units a page, and eight a block. */
const SMALL = { pageBytes: 2048, pagesPerBlock: 2, logicalPages: 12 };
const PROTECTED = { context: { powerProtected: true } };

describe('mapping units', () => {
  it('gathers four writes into a page, and serves them from RAM until then', () => {
    const { write, readAll, nand, written } = driveRig(UNITS, SMALL);
    write([9, 2, 5]);
    expect([readAll(), nand.counts.programs, nand.counts.reads]).toEqual([written, 0, 0]);
    write([0]);
    expect([nand.counts.programs, [...nand.payloadOf(0)]]).toEqual([1, [1, 2, 3, 4]]);
  });

  it('senses a page once for a request, and moves only the units asked for', () => {
    const { write, device, nand, timeOf } = driveRig(UNITS, SMALL);
    write([0, 1, 2, 3, 1, 9, 10, 11]);
    expect(timeOf(() => device.read(0, 1))).toBe(1 + 10 + 2);
    // Units 0, 2 and 3 are in the first page, and unit 1 in the second.
    expect(timeOf(() => device.read(0, 4))).toBe(1 + 10 + 6 + (1 + 10 + 2));
    expect(nand.counts.reads).toBe(3);
  });

  it('ends a write only when its page is programmed', () => {
    const { write, timeOf } = driveRig(UNITS, SMALL);
    expect(timeOf(() => write([0, 1, 2, 3]))).toBe(109);
    expect(timeOf(() => write([4]))).toBeUndefined();
  });

  it('collects only valid units, with one read for each page that has any', () => {
    const { write, nand, ftl } = driveRig(UNITS, { ...SMALL, ...PROTECTED });
    // Block 0 keeps units 5, 6 and 7, all in its second page. Blocks 0 and 1 are full, and block 2 is the reserve.
    write([...range(8), 0, 1, 2, 3, 4, 8, 9, 10]);
    write([11]);
    expect([ftl.counters().copies, nand.counts]).toEqual([3, { reads: 1, programs: 5, erases: 1, copies: 0 }]);
    expect([...nand.payloadOf(4)]).toEqual([6, 7, 8, 17]);
  });

  it('stripes whole pages over the dies, or takes a die for each program unit', () => {
    const diesOf = (allocation, pages) => {
      const { write, ftl, nand } = driveRig({ ...UNITS, allocation }, { ...SMALL, channels: 2 });
      write(pages);
      return pages.map((page) =>
        nand.geometry.dieOf(nand.geometry.blockOf(ftl.layer.pageOf(ftl.inspect().locate(page)))),
      );
    };
    expect(diesOf('striped', [3, 4, 7, 8, 0])).toEqual([0, 1, 1, 0, 0]);
    expect(diesOf('dynamic', [3, 4, 7, 8, 0])).toEqual([0, 0, 0, 0, 1]);
  });
});

describe('planes and superblocks', () => {
  const CHIP = { channels: 2, planes: 2, pagesPerWordLine: 2, logicalPages: 16, ...PROTECTED };

  it('fills planes first, then the word line, then the next die', () => {
    const { write, physicalPages, nand, timeOf } = driveRig({ superblocks: true }, CHIP);
    // Two dies at once, each with two programs of four pages.
    expect(timeOf(() => write(range(16)))).toBe(2 * (1 + 4 * 8 + 100));
    const die1 = nand.geometry.pages / 2;
    const wordLine = (first) => [first, first + 4, first + 1, first + 5];
    expect(physicalPages(16)).toEqual([0, die1, 2, die1 + 2].flatMap(wordLine));
  });

  it('erases a superblock with one operation on each die', () => {
    const { write, nand, ftl } = driveRig({ superblocks: true }, CHIP);
    const erases = [];
    nand.observe((operation, block) => operation === 'erase' && erases.push(block));
    write([...range(16), ...range(16), 0]);
    expect([erases, nand.counts.erases, ftl.counters().collections]).toEqual([[0, 6], 4, 1]);
    expect(ftl.layer.physicalBlocksOf(0)).toEqual([0, 1, 6, 7]);
  });

  it('finishes an erase that was cut short between dies, though a trimmed page is left in it', () => {
    const rig = driveRig({ superblocks: true }, CHIP);
    // Superblock 0 is left with nothing but the trimmed page 4, on its second die.
    rig.write(range(16));
    rig.device.trim(4, 1);
    rig.write([...range(4), ...range(11, 5), 0]);
    rig.nand.cutPowerAfter(1, 'between');
    expect(() => rig.write([0])).toThrow(/before an erase of block 6/);
    rig.powerCycle();
    expect([rig.ftl.inspect().roles().free, rig.readAll()[4]]).toEqual([[0, 2], 0]);
  });

  it('describes its layout before a drive is built', () => {
    const chip = { dies: 8, planes: 4, pagesPerWordLine: 3, pagesPerBlock: 6, pageBytes: 16384 };
    const options = { mappingUnit: '4KiB', superblocks: true, separateCopies: true };
    const drive = { ...chip, logicalPages: 7680 };
    expect(layoutOf('page', chip, options)).toMatchObject({ unitBytes: 4096, unitsPerProgram: 48, unitsPerBlock: 768 });
    expect(mostPagesInRam('page', drive, options)).toBe(2 * 47);
    // Ten superblocks of data, two open and one in reserve, on four planes. With padding, 7,680 / 721 is still ten.
    expect(blocksNeeded('page', drive, options)).toBe(52);
    expect(blocksNeeded('page', drive, { ...options, gcSteps: true })).toBe(60);
  });

  it.each([
    ['dftl', { mappingUnit: '8KiB' }, {}, /mappingUnit is 8192 bytes/],
    ['page', { mappingUnit: '8KiB' }, {}, /mappingUnit is 8192 bytes; it must divide the page, which has 4096/],
    ['page', { superblocks: true, allocation: 'dynamic' }, {}, /does not go with `superblocks`/],
    ['multistream', { softBlocks: 3 }, {}, /needs `gcSteps: true`/],
  ])('refuses %s with %j on %j', (scheme, options, chip, message) => {
    const nand = new Nand({ blocksPerDie: 64, pagesPerBlock: 4, ...chip });
    expect(() => createFtl(scheme, { nand, logicalPages: 8 }, options)).toThrow(message);
  });
});

describe('units in RAM', () => {
  it('are padded by a flush, and lost without one', () => {
    const rig = driveRig(UNITS, SMALL);
    rig.write([0]);
    rig.device.flush();
    rig.device.flush();
    rig.write([0, 1]);
    expect([rig.ftl.counters().paddingPages, rig.nand.counts.programs]).toEqual([3, 1]);
    rig.powerCycle();
    expect(rig.readAll().slice(0, 2)).toEqual([1, 0]);
  });

  it('need no flush on a protected drive, which programs them when power fails', () => {
    const rig = driveRig(UNITS, { ...SMALL, ...PROTECTED });
    rig.write([0, 1]);
    rig.device.flush();
    expect([rig.ftl.flush, rig.nand.counts.programs]).toEqual([undefined, 0]);
    rig.powerCycle();
    expect([rig.readAll(), rig.nand.counts.programs]).toEqual([rig.written, 1]);
  });

  it('are programmed before the block with their old copies is erased', () => {
    const rig = driveRig(UNITS, { ...SMALL, logicalPages: 9, blocksPerDie: 3 });
    // Block 0 keeps units 6 and 7. Their copies fill half a page, so it is padded before the erase.
    rig.write([...range(8), ...range(6), 8, 8]);
    const before = [...rig.written];
    rig.write([0]);
    expect(rig.ftl.counters()).toMatchObject({ copies: 2, paddingPages: 2, collections: 1 });
    rig.powerCycle();
    expect(rig.readAll()).toEqual(before);
  });

  it('are told apart by version when streams program them out of order', () => {
    const rig = driveRig({ ...UNITS, streams: 2 }, { ...SMALL, scheme: 'multistream' });
    rig.write([0], 0);
    rig.write([0, 1, 2, 3], 1);
    rig.write([4, 5, 6], 0);
    rig.powerCycle();
    expect(rig.readAll()).toEqual(rig.written);
  });

  it("are not padded by a flush when they are only GC's copies", () => {
    const options = { ...UNITS, separateCopies: true, gcSteps: true };
    const { write, device, ftl } = driveRig(options, { ...SMALL, pagesPerBlock: 16, logicalPages: 600 });
    write([...range(600), ...randomPages(2000, 600)]);
    const inRam = () =>
      ftl
        .inspect()
        .roles()
        .open.map((block) => ftl.layer.unitsInRam(block));
    for (const draw = drawing(2); inRam().includes(0) || inRam().length < 2; ) write([draw(600)]);
    const [, copies] = inRam();
    device.flush();
    expect(inRam()).toEqual([0, copies]);
    ftl.drain();
    expect(Math.max(0, ...inRam())).toBe(0);
  });
});

it('refuses to recover, and erases nothing, on a NAND that kept no serial numbers', () => {
  const { write, powerCycle, nand } = driveRig(UNITS, { ...SMALL, serials: false });
  write(range(4));
  expect(powerCycle).toThrow(/create it with `serials: true`/);
  expect(nand.counts.erases).toBe(0);
});

it('stripes a block over some of the dies, takes units only in order, and pads it to a length', () => {
  const nand = new Nand({ channels: 4, blocksPerDie: 2, pagesPerBlock: 3, pageBytes: 1024, serials: true });
  const layout = layoutFor(nand.geometry, 512, 2);
  const layer = new SuperblockLayer(nand, layout);
  // Blocks have 12 units, and block 2 is the first of dies 2 and 3.
  layer.program(24, 7);
  expect(() => layer.program(26, 8)).toThrow('block 2 goes on at unit 25');
  layer.padTo(2, 5);
  expect([layer.counts.padding, nand.writePointOf(4), nand.writePointOf(6)]).toEqual([5, 2, 1]);
  const again = new SuperblockLayer(nand, layout);
  expect([again.writePointOf(2), again.spareOf(24), again.stateOf(25)]).toEqual([6, 7, 'torn']);
});

it('adds a share of programs for metadata, which takes no room', () => {
  const { write, nand, ftl } = driveRig({ metadata: '2.5%' }, { logicalPages: 400 });
  write(range(400));
  const used = range(nand.geometry.blocks).reduce((sum, block) => sum + nand.writePointOf(block), 0);
  expect([nand.counts.programs, ftl.counters().metadataPrograms, used]).toEqual([410, 10, 400]);
});

describe('GC in steps', () => {
  /** Steady uniform writes on 400 superblocks of 384 units, with the Micron 7450's share of spare. */
  function steady(options, hot = 1) {
    const shape = { channels: 4, planes: 2, pagesPerWordLine: 3, pagesPerBlock: 12, pageBytes: 16384 };
    const nand = new Nand({ ...shape, blocksPerDie: 800 });
    const logicalPages = Math.floor((4 * nand.geometry.pages * 745) / 1074);
    const all = { mappingUnit: 4096, superblocks: true, separateCopies: true, ...options };
    const ftl = createFtl('page', { nand, logicalPages, powerProtected: true }, all);
    const draw = drawing();
    for (let page = 0; page < logicalPages; page++) ftl.write(page, undefined, 0);
    for (let count = 0; count < 3 * logicalPages; count++) ftl.write(draw(hot * logicalPages), undefined, 0);
    const before = nand.counts.programs;
    let mostCopies = 0;
    for (let count = 0; count < 2 * logicalPages; count++) {
      const { copies } = ftl.layer.counts;
      ftl.write(draw(hot * logicalPages), undefined, 0);
      mostCopies = Math.max(mostCopies, ftl.layer.counts.copies - copies);
    }
    return { waf: (4 * (nand.counts.programs - before)) / (2 * logicalPages), mostCopies, ...ftl.counters() };
  }

  it("never makes a write wait for more than a program unit of copies, and keeps theory's WAF", () => {
    const [whole, steps] = [steady({ gc: 'fifo' }), steady({ gc: 'fifo', gcSteps: true })];
    expect(whole.mostCopies).toBeGreaterThan(150);
    expect(steps.mostCopies).toBeGreaterThan(0);
    expect(steps.mostCopies).toBeLessThanOrEqual(24);
    // Of 400 superblocks, between two and five hold no data.
    expect(steps.waf).toBeGreaterThan(fifoWaf(1 - 745 / 1074 / (398 / 400)));
    expect(steps.waf).toBeLessThan(fifoWaf(1 - 745 / 1074 / (395 / 400)));
  });

  it('moves cold superblocks in steps too', () => {
    const { mostCopies, wearMoves } = steady({ gcSteps: true, wearLevelling: 'static', wearThreshold: 6 }, 0.2);
    expect(wearMoves).toBeGreaterThan(20);
    expect(mostCopies).toBeLessThanOrEqual(3 * 24);
  });

  it('takes a step at a time when idle', () => {
    const { write, ftl } = driveRig({ gcSteps: true, idleGcBlocks: 1 }, { logicalPages: 8, spare: 1 });
    write([...range(8), 0, 1, 4, 4]);
    const step = () => [ftl.collectIdle(), ftl.counters().copies, ftl.counters().collections];
    expect(ftl.inspect().roles().free).toHaveLength(4);
    expect(step()).toEqual([false, 0, 0]);
    write([5]);
    // Block 0 has pages 2 and 3 left.
    expect([step(), step()]).toEqual([
      [true, 1, 0],
      [true, 2, 1],
    ]);
  });
});
