import { describe, expect, it } from 'vitest';
import { Dac } from '../src/page/placement/dac.js';
import { SepBit } from '../src/page/placement/sepbit.js';
import { randomPages, range, rig } from './rig.js';

describe('dac', () => {
  it('raises a page one level on each rewrite, up to the top', () => {
    const { write, results } = rig('multistream', { placement: 'dac', streams: 3 }, { logicalPages: 8, filled: false });
    write([0, 0, 0, 0]);
    expect(results().streams.map(({ name, hostPages }) => [name, hostPages])).toEqual([
      ['level 0', 1],
      ['level 1', 1],
      ['level 2', 2],
    ]);
  });

  it('lowers a copy one level, down to the bottom', () =>
    expect(range(3).map((level) => new Dac({}, 3).forCopies(level))).toEqual([0, 0, 1]));
});

describe('sepbit', () => {
  const start = () => {
    const view = { logicalPages: 8, blocks: 32, time: 0, stream: 0, now: () => view.time, streamOf: () => view.stream };
    const sepbit = new SepBit(view);
    const collectFirstClass = (lifetime) => {
      sepbit.opened(5);
      view.time += lifetime;
      return sepbit.nameOf(sepbit.forCopies(0, 5));
    };
    const after = (age, place) => {
      sepbit.forWrite(1);
      view.time += age;
      return sepbit.nameOf(sepbit[place](1));
    };
    return { view, sepbit, collectFirstClass, after };
  };

  it('takes every rewrite for short-lived until 16 class-1 blocks are collected', () => {
    const { view, after, collectFirstClass } = start();
    for (const _ of range(15)) expect(collectFirstClass(10)).toBe('class 3');
    expect([after(1e6, 'forWrite'), after(1e6, 'forCopy')]).toEqual(['class 1', 'class 4']);
    view.stream = -1;
    expect(after(0, 'forWrite')).toBe('class 2');
  });

  it('places the copies of other classes page by page, even with one reserve block', () => {
    const { write, results } = rig('multistream', { placement: 'sepbit', reserveBlocks: 1 }, { logicalPages: 400 });
    write(randomPages(6000, 400).map((page, index) => (index % 8 ? page % 10 : page)));
    expect(
      results()
        .streams.slice(3)
        .filter(({ collections }) => collections > 0).length,
    ).toBeGreaterThan(1);
  });

  it('then sorts by the mean lifetime of the last 16', () => {
    const { after, collectFirstClass, sepbit } = start();
    for (const lifetime of [9999, ...range(16).map((index) => (index % 2 ? 50 : 150))]) collectFirstClass(lifetime);
    expect([99, 100].map((age) => after(age, 'forWrite'))).toEqual(['class 1', 'class 2']);
    expect([399, 400, 1599, 1600].map((age) => after(age, 'forCopy'))).toEqual([
      'class 4',
      'class 5',
      'class 5',
      'class 6',
    ]);
    expect(sepbit.forCopies(1, 5)).toBe(-1);
  });
});
