import { Geometry, GeometryError, Nand, NandError, PowerLoss } from '@flashlab/nand';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';

const chip = (options = {}) => new Nand({ blocksPerDie: 4, pagesPerBlock: 3, pageBytes: 1024, ...options });
const data = (...sectors) => Uint32Array.from(sectors);

describe('geometry', () => {
  it('numbers dies channels first, and blocks die by die', () => {
    const geometry = new Geometry({ channels: 2, diesPerChannel: 3, blocksPerDie: 5, pagesPerBlock: 7 });
    expect(geometry).toMatchObject({ dies: 6, blocks: 30, pages: 210, pageBytes: 4096, sectorsPerPage: 8 });
    expect([geometry.blockOf(76), geometry.dieOf(10), geometry.dieOf(9), geometry.channelOf(5)]).toEqual([10, 2, 1, 1]);
  });

  it('shows ganged channels as one channel of wide pages', () => {
    const options = { channels: 8, diesPerChannel: 4, blocksPerDie: 2, pagesPerBlock: 64, pageBytes: 2048 };
    expect(new Geometry({ ...options, channelMode: 'ganged' })).toMatchObject({
      channels: 1,
      dies: 4,
      pageBytes: 16384,
    });
  });

  it.each([
    [{ pagesPerBlock: 0 }, /pagesPerBlock is 0/],
    [{ channels: 1.5 }, /channels is 1.5/],
    [{ pageBytes: 1000 }, /not a whole number of 512-byte sectors/],
    [{ blocksPerDie: 2 ** 32 + 1, pagesPerBlock: 1 }, /4294967297 pages, and the limit is 2000000000/],
  ])('refuses %o', (options, message) => {
    expect(() => chip(options)).toThrow(message);
    expect(() => chip(options)).toThrow(GeometryError);
  });
});

describe('rules', () => {
  it('keeps data, spare words and counts until an erase', () => {
    const nand = chip({ payloads: true });
    nand.program(3, 0, data(7, 8));
    nand.copy(3, 6);
    expect([nand.read(6), nand.spareOf(6), nand.stateOf(6), nand.writePointOf(2)]).toEqual([
      data(7, 8),
      0,
      'programmed',
      1,
    ]);
    nand.erase(1);
    expect([nand.read(3), nand.stateOf(3), nand.writePointOf(1), nand.stateOf(6)]).toEqual([
      undefined,
      'erased',
      0,
      'programmed',
    ]);
    nand.program(3, 9);
    expect(nand.read(3)).toEqual(data(0, 0));
    expect(nand.counts).toEqual({ reads: 4, programs: 3, erases: 1, copies: 1 });
    expect([...nand.eraseCounts]).toEqual([0, 1, 0, 0]);
  });

  it('tells a programmed page from an erased one without payloads', () => {
    const nand = chip();
    nand.program(0, 5);
    expect([nand.keepsPayloads, nand.read(0), nand.read(1)]).toEqual([false, data(), undefined]);
  });

  it.each(['sequential', 'any'])('refuses to program a page twice in %s order', (programOrder) => {
    const nand = chip({ programOrder });
    nand.program(4, 0);
    expect(() => nand.program(4, 0)).toThrow('page 4 (block 1, offset 1): it is programmed');
  });

  it('allows gaps, and going back only where the order is free', () => {
    const [ordered, free] = [chip(), chip({ programOrder: 'any' })];
    for (const nand of [ordered, free]) nand.program(2, 0);
    expect(() => ordered.program(1, 0)).toThrow(/offset 2 is already used.*in order/);
    free.program(1, 0);
    expect([free.stateOf(1), free.writePointOf(0)]).toEqual(['programmed', 3]);
  });

  it.each([-1, 12, 0.5, Number.NaN, undefined])('refuses page %s', (page) => {
    const nand = chip();
    nand.program(0, 0);
    const attempts = [
      () => nand.read(page),
      () => nand.stateOf(page),
      () => nand.program(page, 0),
      () => nand.copy(page, 1),
      () => nand.copy(0, page),
      () => nand.copyPages(Int32Array.of(0), 0, 1, page),
    ];
    for (const attempt of attempts) expect(attempt).toThrow(/but the pages are 0 to 11/);
  });

  it('refuses a bad block, spare word, payload or source', () => {
    const nand = chip({ payloads: true });
    for (const block of [-1, 4, 0.5]) expect(() => nand.erase(block)).toThrow(/blocks are 0 to 3/);
    for (const spare of [-1, 0.5, 2 ** 31 - 1]) expect(() => nand.program(0, spare)).toThrow(/spare word/);
    expect(() => nand.program(0, 0, data(1))).toThrow(/1 sectors, but a page has 2/);
    expect(() => nand.copy(0, 1)).toThrow(/page 0, which is erased/);
    expect(() => nand.serialOf(0)).toThrow(NandError);
    expect(nand.counts.programs).toBe(0);
  });

  it('copies a run exactly as it copies single pages, refusals and time included', () => {
    const page = fc.integer({ min: -1, max: 16 });
    const property = fc.property(
      fc.uniqueArray(fc.nat(15), { minLength: 6 }),
      fc.array(page, { maxLength: 5 }),
      page,
      (used, sources, to) => {
        const outcome = (copy) => {
          const nand = chip({ channels: 2, blocksPerDie: 2, pagesPerBlock: 4, programOrder: 'any' });
          for (const each of used) if (each % 8 < 5) nand.program(each, each);
          const clock = nand.startClock({ commandNs: 1, readNs: 10, programNs: 100, eraseNs: 0, transferNs: 3 });
          let refusal = '';
          try {
            copy(nand);
          } catch (error) {
            refusal = error.message;
          }
          const spares = Array.from({ length: 16 }, (_, each) => nand.spareOf(each));
          return [refusal, spares, nand.counts, clock.dieBusyNs, [0, 1, 2, 3].map((block) => nand.writePointOf(block))];
        };
        expect(outcome((nand) => nand.copyPages(Int32Array.of(99, ...sources), 1, sources.length + 1, to))).toEqual(
          outcome((nand) => {
            for (const [index, from] of sources.entries()) nand.copy(from, to + index);
          }),
        );
      },
    );
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });
});

describe('power loss', () => {
  it('tears the page being programmed, and stays off', () => {
    const nand = chip({ serials: true });
    nand.cutPowerAfter(2);
    nand.program(0, 1);
    nand.program(3, 1);
    expect(() => nand.program(1, 2)).toThrow(PowerLoss);
    expect(() => nand.erase(0)).toThrow('the power is off');
    nand.restorePower();
    expect([nand.stateOf(0), nand.stateOf(1), nand.read(1)]).toEqual(['programmed', 'torn', undefined]);
    expect(nand.serialOf(3)).toBeGreaterThan(nand.serialOf(0));
    expect(() => nand.program(1, 2)).toThrow(/it is torn/);
    nand.program(2, 2);
  });

  it('leaves a half-erased block useless until it is erased again', () => {
    const nand = chip();
    nand.program(0, 1);
    nand.cutPowerAfter(0);
    expect(() => nand.erase(0)).toThrow(PowerLoss);
    nand.restorePower();
    expect([0, 1, 2, 3].map((page) => nand.stateOf(page))).toEqual(['torn', 'torn', 'torn', 'erased']);
    expect(() => nand.program(2, 0)).toThrow(NandError);
    nand.erase(0);
    expect([nand.stateOf(0), nand.eraseCounts[0]]).toEqual(['erased', 1]);
  });

  it('changes nothing when it falls in a read', () => {
    const nand = chip();
    nand.program(0, 1);
    for (const attempt of [() => nand.read(0), () => nand.copy(0, 1)]) {
      nand.cutPowerAfter(0);
      expect(attempt).toThrow(PowerLoss);
    }
    expect([nand.stateOf(0), nand.stateOf(1), nand.counts.reads]).toEqual(['programmed', 'erased', 0]);
  });
});

it('shows an observer every operation', () => {
  const nand = chip();
  const seen = [];
  nand.observe((operation, address) => seen.push(`${operation} ${address}`));
  nand.program(0, 0);
  nand.copyPages(Int32Array.of(0), 0, 1, 3);
  nand.erase(0);
  expect(seen).toEqual(['program 0', 'read 0', 'program 3', 'erase 0']);
});
