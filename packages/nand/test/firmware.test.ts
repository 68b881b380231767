import { BlockFailure, GeometryError, Nand, NandError, PowerLoss } from '@flashlab/nand';
import { describe, expect, it } from 'vitest';

const chip = (options = {}) => new Nand({ blocksPerDie: 4, pagesPerBlock: 3, pageBytes: 1024, ...options });
const bytes = (...values) => Uint8Array.from(values);
const states = (nand, ...pages) => pages.map((page) => nand.stateOf(page));

/** The nanoseconds that some work takes on an idle chip: command 1, read 10, program 100, erase 1,000, transfer 8. */
function timeOf(nand, work) {
  const clock = nand.startClock({ commandNs: 1, readNs: 10, programNs: 100, eraseNs: 1000, transferNs: 8 });
  clock.begin();
  work();
  clock.end(0);
  clock.advance();
  return clock.nowNs;
}

describe("an FTL's own bytes", () => {
  it('reads back any part, with 0xFF where nothing was programmed', () => {
    const nand = chip({ spareBytes: 4 });
    const data = bytes(1, 2, 0xff, 4);
    nand.program(0, 0, undefined, { data, spare: bytes(9) });
    nand.program(1, 0, undefined, { spare: bytes(5, 6, 7) });
    data.fill(0);
    expect(nand.readBytes(0, 1, 4)).toEqual({ data: bytes(2, 0xff, 4, 0xff), spare: bytes(9, 0xff, 0xff, 0xff) });
    expect(nand.readBytes(1, 1023)).toEqual({ data: bytes(0xff), spare: bytes(5, 6, 7, 0xff) });
    expect(nand.readBytes(2, 0, 0).spare).toEqual(bytes(0xff, 0xff, 0xff, 0xff));
    expect(nand.counts.reads).toBe(3);
  });

  it('carries them with a copy, and drops them with an erase', () => {
    const nand = chip();
    nand.program(0, 0, undefined, { data: bytes(7, 0xff) });
    nand.copyPages(Int32Array.of(0), 0, 1, 3);
    nand.erase(0);
    expect([nand.bytesOf(0), nand.bytesOf(3).data, nand.spareBytes]).toEqual([undefined, bytes(7), 32]);
  });

  it('refuses bytes that do not fit', () => {
    const nand = chip();
    expect(() => nand.program(0, 0, undefined, { data: new Uint8Array(1025) })).toThrow(
      /1025 bytes, but a page has 1024/,
    );
    expect(() => nand.program(0, 0, undefined, { spare: new Uint8Array(33) })).toThrow(/33 spare bytes, but it has 32/);
    expect(() => nand.readBytes(0, 1000, 25)).toThrow(/25 bytes from byte 1000/);
    expect(nand.stateOf(0)).toBe('erased');
  });

  it('moves only the bytes asked for over the bus', () => {
    const nand = chip();
    expect([timeOf(nand, () => nand.read(0)), timeOf(nand, () => nand.read(0, 256))]).toEqual([19, 13]);
  });
});

it('gives a copy a new serial number and the old version', () => {
  const nand = chip({ serials: true, firstSerial: 2 ** 32 });
  nand.program(0, 0);
  nand.copy(0, 3);
  expect([nand.serialOf(0), nand.serialOf(3), nand.versionOf(3)]).toEqual([2 ** 32, 2 ** 32 + 1, 2 ** 32]);
});

it('leaves nothing behind when power fails between operations', () => {
  const nand = chip();
  nand.program(0, 0);
  for (const attempt of [() => nand.program(1, 0), () => nand.erase(0), () => nand.markBad(0)]) {
    nand.cutPowerAfter(0, 'between');
    expect(attempt).toThrow(PowerLoss);
  }
  nand.restorePower();
  expect([...states(nand, 0, 1), nand.isBad(0)]).toEqual(['programmed', 'erased', false]);
});

describe('bad blocks', () => {
  it('come marked from the factory, but never block 0', () => {
    const nand = chip({ badBlocks: { factory: [2] } });
    expect([nand.isBad(1), nand.isBad(2), nand.isErased(3), nand.isErased(6)]).toEqual([false, true, true, false]);
    expect(nand.counts.reads).toBe(4);
    expect(() => nand.program(6, 0)).toThrow('program of block 2, which is marked bad');
    expect(() => nand.erase(2)).toThrow(NandError);
    expect(() => chip({ badBlocks: { factory: [0] } })).toThrow(GeometryError);
    expect(() => chip({ badBlocks: { factory: [1, 2], max: 1 } })).toThrow(/2 or more/);
  });

  it('tear the page that fails, keep their earlier pages, and keep failing', () => {
    const nand = chip({ payloads: true, badBlocks: { max: 1 } });
    nand.badBlocks.failAfter(1);
    nand.program(3, 0, Uint32Array.of(1, 2));
    expect(() => nand.program(4, 0)).toThrow(expect.objectContaining({ name: 'BlockFailure', block: 1, page: 4 }));
    expect([nand.read(3), nand.readBytes(4), nand.isBad(1)]).toEqual([Uint32Array.of(1, 2), undefined, false]);
    expect(() => nand.program(5, 0)).toThrow(BlockFailure);
    expect(() => nand.erase(1)).toThrow(BlockFailure);
    expect(nand.badBlocks.counts).toEqual({ factory: 0, grown: 1, marked: 0, failedPrograms: 2, failedErases: 1 });
    expect([nand.counts.programs, nand.counts.erases]).toEqual([1, 0]);
  });

  it('stay within the maximum', () => {
    const nand = chip({ badBlocks: { factory: [3], max: 2, fails: () => true } });
    expect(() => nand.erase(0)).toThrow(BlockFailure);
    nand.erase(1);
    expect([0, 1, 2, 3].map((block) => nand.badBlocks.isFailing(block))).toEqual([true, false, false, true]);
  });

  it('cost a read to check and a program to mark or to fail in', () => {
    const nand = chip({ badBlocks: { max: 1, fails: () => true } });
    const work = [
      () => nand.isBad(1),
      () => nand.markBad(1),
      () => expect(() => nand.program(0, 0)).toThrow(BlockFailure),
    ];
    expect(work.map((each) => timeOf(nand, each))).toEqual([11, 109, 109]);
  });
});

describe('planes and word lines', () => {
  // Two dies of blocks 0-3 and 4-7, with odd blocks on plane 1. Block b has pages 4b to 4b + 3.
  const planar = (more) => chip({ channels: 2, planes: 2, pagesPerBlock: 4, pagesPerWordLine: 2, ...more });

  it('programs a word line of each plane in one go', () => {
    const nand = planar();
    const contents = [5, 6, 7, 8].map((spare) => ({ spare }));
    expect(timeOf(nand, () => nand.programWordLines([0, 12], contents))).toBe(1 + 4 * 8 + 100);
    expect([0, 1, 12, 13, 2].map((page) => nand.spareOf(page))).toEqual([5, 6, 7, 8, -1]);
    expect(timeOf(nand, () => nand.eraseBlocks([0, 3]))).toBe(1001);
    expect([nand.counts.programs, nand.counts.erases, nand.stateOf(12)]).toEqual([4, 2, 'erased']);
  });

  it.each([
    [[0, 20], /on dies 0 and 1/],
    [[0, 8], /two of them are on plane 0/],
    [[0, 6], /at one offset, not at 0 and 2/],
    [[1, 5], /offset 1 does not start a word line of 2 pages/],
    [[], /of no blocks/],
    [[0, 32], /pages are 0 to 31/],
  ])('refuses a program from pages %j', (pages, message) => {
    const nand = planar();
    expect(() => nand.programWordLines(pages)).toThrow(message);
    expect(nand.counts.programs + nand.writePointOf(0)).toBe(0);
  });

  it('refuses part of a word line, a used one, and an erase across dies or within a plane', () => {
    const nand = planar();
    nand.programWordLines([4]);
    expect(() => nand.program(0, 0)).toThrow(/2 pages of a word line in one shot/);
    expect(() => nand.copyPages(Int32Array.of(4), 0, 1, 0)).toThrow(/in one shot/);
    expect(() => nand.programWordLines([0, 4])).toThrow(/page 4 .*it is programmed/);
    expect(() => nand.eraseBlocks([0, 5])).toThrow(/on dies 0 and 1/);
    expect(() => nand.eraseBlocks([1, 3])).toThrow(/on plane 1/);
    expect(() => planar({ pagesPerBlock: 5 })).toThrow(/not whole word lines/);
    expect(() => planar({ blocksPerDie: 5 })).toThrow(/shared equally/);
    expect(states(nand, 0, 4)).toEqual(['erased', 'programmed']);
  });

  it('tears all of a program, unless it has capacitors', () => {
    const [plain, safe] = [planar(), planar()];
    safe.protectPrograms();
    for (const nand of [plain, safe]) {
      nand.cutPowerAfter(0);
      expect(() => nand.programWordLines([0, 4])).toThrow(PowerLoss);
    }
    expect(states(plain, 0, 1, 2, 4, 5)).toEqual(['torn', 'torn', 'erased', 'torn', 'torn']);
    expect(states(safe, 0, 5)).toEqual(['erased', 'erased']);
  });
});
