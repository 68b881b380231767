import { describe, expect, it } from 'vitest';
import { FtlConfigError, faultsOf, ReadOnlyError } from '../src/index.js';
import { driveRig } from './drive-rig.js';
import { randomPages, range } from './rig.js';

const TODAY = { mappingUnit: 512, superblocks: true, gcSteps: true, separateCopies: true };
const CHIP = { channels: 2, planes: 2, pagesPerWordLine: 2, pageBytes: 1024 };

describe('bad blocks', () => {
  it('passes over those from the factory, and refuses a new drive with too many', () => {
    const { write, ftl } = driveRig({}, { logicalPages: 8, spare: 1, badBlocks: { factory: [1] } });
    write(range(8));
    expect(ftl.inspect().roles()).toEqual({ open: [], full: [0, 2], free: [3, 4], bad: [1] });
    const tooMany = () => driveRig({}, { logicalPages: 8, spare: 1, badBlocks: { factory: [1, 2] } });
    expect(tooMany).toThrow(FtlConfigError);
    expect(tooMany).toThrow('bad blocks leave die 0 3 good blocks, and it needs 4');
  });

  it('rescues the pages of a block whose program fails, marks it, and writes again', () => {
    const rig = driveRig({}, { logicalPages: 8, spare: 1, badBlocks: { max: 1 } });
    rig.write([5, 6]);
    rig.nand.badBlocks.failAfter(0);
    rig.write([7]);
    expect([5, 6, 7].map(rig.ftl.inspect().locate)).toEqual([4, 5, 6]);
    expect(rig.ftl.counters()).toMatchObject({ copies: 2, rescueCopies: 2, retiredBlocks: 1, collections: 0 });
    rig.powerCycle();
    expect([rig.readAll(), rig.ftl.inspect().roles().bad, rig.nand.isBad(0)]).toEqual([rig.written, [0], true]);
  });

  it('keeps the only copies of a victim whose erase failed, though no block is free after a cut', () => {
    const rig = driveRig({}, { logicalPages: 8, badBlocks: { max: 1 } });
    rig.write([...range(8), 0, 1, 4, 5]);
    rig.nand.badBlocks.failAfter(0, 'erase');
    expect(() => rig.write([0])).toThrow(ReadOnlyError);
    rig.powerCycle();
    expect([rig.readAll(), rig.ftl.inspect().roles().free]).toEqual([rig.written, []]);
  });

  it('builds superblocks around them, and loses one only for the plane that has the most', () => {
    // Each die has 16 blocks, and odd blocks are on plane 1. So these are on three different planes.
    const shape = { ...CHIP, logicalPages: 32, blocksPerDie: 16, badBlocks: { factory: [1, 2, 18] } };
    const { ftl } = driveRig(TODAY, shape);
    expect([0, 1, 7].map((block) => ftl.layer.physicalBlocksOf(block))).toEqual([[0, 15, 16, 17], [14, 3, 30, 19], []]);
    expect(ftl.inspect().roles().bad).toEqual([7]);
  });

  it.each([
    ['page', {}, {}],
    ['multistream', { placement: 'sepbit' }, {}],
    ['dftl', { cacheEntries: 3 }, {}],
    ['page', TODAY, CHIP],
    ['page', TODAY, { ...CHIP, context: { powerProtected: true } }],
  ])('leave %s with %j read-only at last, with all its data', (scheme, options, chip) => {
    let operations = 0;
    const badBlocks = { max: 1000, fails: () => ++operations % 401 === 0 };
    const rig = driveRig(options, { scheme, logicalPages: 200, spare: 6, badBlocks, ...chip });
    const wearOut = () => {
      for (const page of randomPages(100_000, 200)) {
        rig.write([page]);
        if (page % 8 === 0) rig.device.flush();
      }
    };
    expect(wearOut).toThrow(/^the drive is read-only: bad blocks/);
    expect(rig.nand.badBlocks.counts.grown).toBeGreaterThan(3);
    expect(() => rig.device.trim(0, 1)).toThrow(ReadOnlyError);
    rig.device.flush();
    expect([rig.ftl.collectIdle(), rig.readAll()]).toEqual([false, rig.written]);
    rig.powerCycle();
    expect(rig.readAll()).toEqual(rig.written);
  });
});

it('recovers DFTL with the entries that were only in its cache, and writes its map afresh', () => {
  // 128 entries fit in a translation page.
  const rig = driveRig({ cacheEntries: 4 }, { scheme: 'dftl', logicalPages: 400 });
  rig.write([0, 1, 2, 3, 300, 0, 301]);
  rig.nand.cutPowerAfter(0);
  expect(() => rig.write([5])).toThrow(/power/);
  rig.powerCycle();
  expect([rig.ftl.counters().translationWrites, rig.ftl.inspect().metadataPages().length]).toEqual([2, 2]);
  expect([rig.readAll(), faultsOf('dftl')]).toEqual([rig.written, faultsOf('page')]);
});
