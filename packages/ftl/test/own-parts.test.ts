import { Nand } from '@flashlab/nand';
import { describe, expect, it } from 'vitest';
import { blocksNeeded, createFtl, faultsOf, schemes } from '../src/index.js';
import { driveRig } from './drive-rig.js';
import { randomPages, range } from './rig.js';

const PAGE_MAPPED = schemes.filter(({ pageMapped }) => pageMapped).map(({ name }) => name);
const byParity = () => ({ lanes: 3, forWrite: (page) => page % 2, forCopies: () => 2 });

describe.each(PAGE_MAPPED)('%s', (scheme) => {
  it('uses a placement of your own', () => {
    const rig = driveRig({}, { scheme, logicalPages: 40, context: { placement: byParity } });
    rig.write([...range(40), ...range(40), ...randomPages(200, 20).map((page) => 2 * page)]);
    const { streams } = rig.ftl.summarise(rig.ftl.counters());
    expect(streams.map(({ name, hostPages }) => `${name}: ${hostPages}`)).toEqual([
      'lane 0: 240',
      'lane 1: 40',
      'lane 2: 0',
    ]);
    expect(streams[2].collections).toBeGreaterThan(0);
    expect(rig.readAll()).toEqual(rig.written);
  });

  it('uses a GC policy of your own', () => {
    let choices = 0;
    const gcPolicy = () => {
      const blocks = new Set();
      const choose = () => ++choices && [...blocks][0];
      return { add: (block) => blocks.add(block), remove: (block) => blocks.delete(block), choose };
    };
    const { write, ftl } = driveRig({}, { scheme, logicalPages: 40, context: { gcPolicy } });
    write(randomPages(200, 40));
    expect([choices > 20, ftl.counters().collections]).toEqual([true, choices]);
  });
});

it("leaves room for a placement's lanes", () => {
  const drive = { logicalPages: 40, dies: 1, pagesPerBlock: 4, pageBytes: 512 };
  expect(PAGE_MAPPED).toEqual(['page', 'multistream', 'dftl']);
  expect([blocksNeeded('page', drive), blocksNeeded('page', { ...drive, placement: byParity })]).toEqual([12, 14]);
});

it.each([
  [{ lanes: 2 }, /needs `lanes` and `forWrite/],
  [{ lanes: 0, forWrite: () => 0 }, /lanes is 0; it must be a whole number from 1 to 256/],
  [{ streams: 2, forWrite: () => 2 }, /forWrite chose stream 2, but its streams are 0 to 1/],
  [{ streams: 2, copyStreams: 3, forWrite: () => 0 }, /copyStreams is 3/],
  [{ lanes: 2, forWrite: () => 2 }, /forWrite chose lane 2, but its lanes are 0 to 1/],
  [{ lanes: 2, forWrite: () => 0, forCopy: () => 0.5 }, /forCopy chose lane 0.5/],
])('refuses the placement %j', (placement, message) => {
  const use = () =>
    driveRig({}, { logicalPages: 8, context: { placement: () => placement } }).write(randomPages(99, 8));
  expect(use).toThrow(message);
});

it('gives a released scheme serial numbers, and only the faults that it had', () => {
  const mine = { name: 'mine', create: () => ({}) };
  const [theirs, ours] = [mine, 'page'].map((scheme) => {
    const nand = new Nand({ blocksPerDie: 4, pagesPerBlock: 4 });
    createFtl(scheme, { nand, logicalPages: 4 });
    for (const page of [12, 0]) nand.program(page, 0);
    return nand;
  });
  expect(theirs.serialOf(0)).toBe(1);
  expect(() => ours.serialOf(0)).toThrow(/keeps no serial numbers/);
  expect([faultsOf(mine), faultsOf({ ...mine, recover: mine.create })]).toEqual([[], ['torn']]);
});
