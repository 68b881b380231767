import { describe, expect, it } from 'vitest';
import { Nand } from '../src/index.js';

const timing = { commandNs: 1, readNs: 100, programNs: 1000, eraseNs: 10_000, transferNs: 10 };

it('counts a run of copies, and moves the write point past it', () => {
  const nand = new Nand({ blocksPerDie: 2, pagesPerBlock: 8 });
  for (const page of [0, 1, 2, 8]) nand.program(page, page);
  nand.copyPages(Int32Array.of(0, 2), 0, 2, 9);
  expect([nand.counts, nand.writePointOf(1), nand.spareOf(10)]).toEqual([
    { reads: 2, programs: 6, erases: 0, copies: 2 },
    3,
    2,
  ]);
});

describe.each([
  ['a bus each', { channels: 2 }],
  ['a shared bus', { diesPerChannel: 2 }],
])('dies with %s', (_, shape) => {
  const start = () => {
    const nand = new Nand({ ...shape, blocksPerDie: 2, pagesPerBlock: 4 });
    nand.program(0, 0);
    const clock = nand.startClock(timing);
    const job = (label, work) => [clock.begin(), work(), clock.end(label)];
    return { nand, clock, job };
  };

  it('account for bus time', () => {
    const { nand, clock, job } = start();
    job(0, () => [nand.program(1, 1), nand.copyPages(Int32Array.of(0, 1), 0, 2, 4), nand.erase(0)]);
    expect(clock.busBusyNs()[0]).toBe(11 + 4 * 11 + 1);
  });

  it('blame cleaning only until it has ended, also across dies', () => {
    const { nand, clock, job } = start();
    const waited = (work) => [job(0, work), clock.advance(), clock.waitedForCleaning][2];
    expect([() => nand.copy(0, 8), () => nand.read(0), () => nand.read(8)].map(waited)).toEqual([true, false, false]);
  });

  it('report a job that ends exactly at the limit, and never go back in time', () => {
    const { nand, clock, job } = start();
    job(7, () => nand.read(0));
    expect([clock.advance(110), clock.advance(111), clock.advance(50), clock.nowNs]).toEqual([-1, 7, -1, 111]);
  });
});
