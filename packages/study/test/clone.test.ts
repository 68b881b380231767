import { hotcold, learnProfile, phases, sequential, uniform, Workload } from '@flashlab/workload';
import { describe, expect, it } from 'vitest';
import { localityOf } from '../src/clone/locality.js';
import { checkClone } from '../src/index.js';
import { clonePage } from '../src/report/clone-page.js';

const target = { capacity: '32MiB' };

describe('the LRU miss curve', () => {
  it('is that of a hand-worked case', () => {
    // A B A C B A: three first touches, then distances of 2, 3 and 3 pages.
    const pages = [0, 1, 0, 2, 1, 0].map((page) => ({ op: 'read', offsetBytes: 4096 * page, lengthBytes: 4096 }));
    const { missRatios, growth } = localityOf(Workload.from(pages), [4096, 8192, 12_288]);
    expect(missRatios).toEqual([1, 5 / 6, 0.5]);
    expect([growth[0], growth.at(-1)]).toEqual([4096, 12_288]);
  });

  it('is what theory gives for uniform requests, when pages are sampled', () => {
    const workload = uniform({ requests: 135_000, requestSize: '64KiB' }, { capacity: '64MiB' });
    const { missRatios } = localityOf(workload, [16 * 2 ** 20]);
    expect(Math.abs(missRatios[0] - 0.75)).toBeLessThan(0.02);
  });
});

describe('a check of a clone', () => {
  it('finds the WAF of a load followed by skewed updates within 15%', async () => {
    const classes = [
      { share: 0.9, space: 0.1 },
      { share: 0.1, space: 0.9 },
    ];
    const source = phases([
      sequential({ volume: '1x', requestSize: '128KiB' }, target),
      hotcold({ requests: 12_000, classes }, target),
    ]);
    const check = await checkClone(source);
    const named = Object.fromEntries(check.figures.map((figure) => [figure.name, figure]));
    expect(named.Footprint.source).toBe(32 * 2 ** 20);
    for (const name of ['WAF, page-mapped at 5% spare', 'WAF, FAST']) {
      expect(named[name].source).toBeGreaterThan(2);
      expect(Math.abs(named[name].error)).toBeLessThan(0.15);
    }
    expect(named['Prefetch speed-up']).toBeUndefined();
    expect(check.warnings).toEqual([expect.stringMatching(/no times/)]);
  });

  it('says that the clone of another trace differs', async () => {
    const source = sequential({ requests: 3000, readRatio: 0.01 }, target);
    const check = await checkClone(source, { profile: learnProfile(uniform({ requests: 3000 }, target)) });
    const { rows } = clonePage(check).sections[0].table;
    expect(rows.find(([name]) => name === 'WAF, FAST').at(-1)).toBe('differs');
    expect(rows.find(([name]) => name === 'Requests')).toEqual(['Requests', '3,000', '3,000', '0.0%', 'close']);
  });
});
