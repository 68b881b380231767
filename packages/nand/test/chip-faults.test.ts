import { describe, expect, it } from 'vitest';
import { Nand } from '../src/index.js';

const chip = (datasheet = {}, more = {}) =>
  new Nand({ blocksPerDie: 3, pagesPerBlock: 4, pageBytes: 1024, payloads: true, datasheet, ...more });
const data = Uint32Array.of(7, 8);
const states = (nand) => [0, 1, 2, 3].map((page) => nand.stateOf(page)[0]).join('');

function cutIn(nand, work, cut) {
  nand.faults.cutPower({ after: 0, ...cut });
  expect(work).toThrow(/power failed/);
  nand.restorePower();
}

describe('a cut', () => {
  it.each([
    [0, 'eeee'],
    [1, 'pppe'],
    [2, 'eppe'],
    [3, 'peee'],
  ])('leaves a block half-erased by pattern %i as %s, and what is programmed there is lost', (pattern, left) => {
    const nand = chip({}, { programOrder: 'any' });
    for (const page of [0, 1, 2]) nand.program(page, page, data);
    cutIn(nand, () => nand.erase(0), { effects: ['half-erased'], pattern });
    expect(states(nand)).toBe(left);
    nand.program(3, 3, data);
    expect(nand.read(3)).toBeUndefined();
    nand.erase(0);
    nand.program(3, 3, data);
    expect(nand.read(3)).toEqual(data);
  });

  it('leaves a blank-torn page that looks erased and holds nothing', () => {
    const nand = chip();
    cutIn(nand, () => nand.program(0, 0, data), { effects: ['blank-torn'] });
    expect([nand.isErased(0), nand.writePointOf(0)]).toEqual([true, 0]);
    for (const page of [0, 1]) nand.program(page, page, data);
    expect(states(nand)).toBe('tpee');
  });

  it('leaves a weak page that reads well until it fades', () => {
    const nand = chip();
    cutIn(nand, () => nand.program(0, 0, data), { effects: ['weak'] });
    nand.copy(0, 1);
    expect([nand.read(0), nand.faults.fadeWeakPages(), nand.read(0), nand.read(1)]).toEqual([data, 1, undefined, data]);
  });

  it.each([
    [1, 'ptee'],
    [2, 'tpte'],
    [3, 'ptpt'],
  ])('of page %i, in pairs two apart, leaves %s', (last, left) => {
    const nand = chip({ faults: ['paired-pages'], pairDistance: 2 });
    for (let page = 0; page < last; page++) nand.program(page, page, data);
    cutIn(nand, () => nand.program(last, last, data), { effects: ['paired-pages'] });
    expect(states(nand)).toBe(left);
  });

  it.each([0, 1, 2, 3, 4, 5])('garbles one byte of the data or of the spare area (pattern %i)', (pattern) => {
    const nand = chip();
    const bytes = { data: new Uint8Array(1024), spare: new Uint8Array(32) };
    cutIn(nand, () => nand.program(0, 0, data, bytes), { effects: ['garbled'], pattern });
    const found = nand.readBytes(0);
    const wrong = [found.data, found.spare].map((part) => part.filter((byte) => byte !== 0).length);
    expect(wrong).toEqual(pattern % 3 === 2 ? [0, 1] : [1, 0]);
  });

  it('that is clean tears only by an effect that fits the operation', () => {
    const nand = chip();
    cutIn(nand, () => nand.program(0, 0, data), { clean: true, effects: ['half-erased'] });
    nand.program(0, 0, data);
    expect(nand.read(0)).toEqual(data);
  });

  it('counts only its own kind, and comes again in the recovery', () => {
    const nand = chip();
    nand.faults.cutPower({ after: 1, of: 'erase', again: 1 });
    nand.program(0, 0);
    nand.erase(1);
    expect(() => nand.erase(2)).toThrow('power failed in an erase of block 2');
    nand.faults.beginRecovery();
    nand.read(0);
    nand.program(1, 1);
    expect(() => nand.program(2, 2)).toThrow(/power failed/);
    nand.faults.beginRecovery();
    expect([nand.faults.isArmed, states(nand)]).toEqual([false, 'ppte']);
  });
});

it('bit flips stay below the threshold, and leave the data right', () => {
  const nand = chip({ faults: ['bit-flips'], bitflipsEvery: 1 });
  for (let page = 0; page < 12; page++) {
    nand.program(page, page, data);
    expect(nand.read(page)).toEqual(data);
    expect([1, 2, 3, 4, 5]).toContain(nand.bitflips);
  }
});

it('reads disturb their block: to the threshold as the datasheet says, and beyond repair at four times that', () => {
  const nand = chip({ faults: ['read-disturb'], disturbReads: 60 });
  for (const page of [0, 1, 4]) nand.program(page, page, data);
  const flips = Array.from({ length: 239 }, () => nand.read(0) && nand.bitflips);
  expect([flips[8], flips[9], flips.indexOf(6), flips.at(-1)]).toEqual([0, 1, 59, 8]);
  expect([nand.read(1), nand.read(0), nand.read(4), nand.bitflips]).toEqual([undefined, undefined, data, 0]);
  nand.erase(0);
  nand.program(0, 0, data);
  expect([nand.read(0), nand.bitflips]).toEqual([data, 0]);
});

it('an unreadable page keeps its spare area, and a copy of it is no better', () => {
  const nand = chip();
  nand.program(0, 5, data, { spare: Uint8Array.of(9) });
  nand.faults.makeUnreadable(0);
  nand.copy(0, 1);
  expect([nand.read(0), nand.read(1), nand.readBytes(0, 600, 1)]).toEqual([undefined, undefined, undefined]);
  expect([nand.readBytes(0, 0, 0).spare[0], nand.spareOf(1)]).toEqual([9, 5]);
});

describe('partial programs', () => {
  const sector = (at, byte) => ({ data: new Uint8Array(1024).fill(0xff).fill(byte, 512 * at, 512 * (at + 1)) });

  it('only clear bits, as often as the datasheet allows', () => {
    const nand = chip({ partialPrograms: 3 });
    for (const bytes of [sector(0, 0x0f), sector(1, 2), sector(0, 0x3c)]) nand.program(0, 0, undefined, bytes);
    expect([...nand.readBytes(0, 511, 2).data]).toEqual([0x0c, 2]);
    expect(() => nand.program(0, 0)).toThrow('it has had its 3 partial programs');
  });

  it('keep to the order of programs', () => {
    const nand = chip({ partialPrograms: 2 });
    for (const page of [0, 1]) nand.program(page, page);
    expect(() => nand.program(0, 0)).toThrow('must be programmed in order');
  });

  it('lose only their own sectors to a cut', () => {
    const nand = chip({ partialPrograms: 2 });
    nand.program(0, 0, undefined, sector(0, 1));
    cutIn(nand, () => nand.program(0, 0, undefined, sector(1, 2)), {});
    expect([nand.readBytes(0, 0, 512).data[0], nand.readBytes(0, 512, 1)]).toEqual([1, undefined]);
  });
});

it('blocks fail in a row as planned', () => {
  const nand = chip({}, { badBlocks: { max: 3 } });
  nand.faults.failBlocks({ after: 0, of: 'erase', more: 1, gap: 1 });
  nand.program(4, 0);
  expect(() => nand.erase(0)).toThrow(/gone bad/);
  nand.program(5, 0);
  expect(() => nand.program(6, 0)).toThrow(/gone bad/);
  nand.erase(2);
});

it('a clone holds the same, and then goes its own way', () => {
  const nand = chip({}, { serials: true });
  nand.program(0, 3, data, { data: Uint8Array.of(1), spare: Uint8Array.of(2) });
  cutIn(nand, () => nand.program(1, 0, data), { effects: ['weak'] });
  const copy = nand.clone();
  nand.erase(0);
  copy.program(2, 4, data);
  expect([copy.read(0), copy.bytesOf(0).spare[0], copy.serialOf(2)]).toEqual([data, 2, 2]);
  expect([copy.faults.fadeWeakPages(), states(copy), states(nand)]).toEqual([1, 'ptpe', 'eeee']);
});
