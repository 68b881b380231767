import { describe, expect, it } from 'vitest';
import { SegmentedLru } from '../src/dftl/segmented-lru.js';
import { randomPages, range, rig } from './rig.js';

// A page of 512 bytes holds 128 entries.
const shape = { logicalPages: 512, pagesPerBlock: 8, blocksPerDie: 80 };

describe('dftl', () => {
  it('is `page` when the cache holds the whole map', () => {
    const [whole, page] = [rig('dftl', { cacheEntries: '100%' }, shape), rig('page', {}, shape)];
    for (const { write } of [whole, page]) write(randomPages(5000, 512));
    expect(whole.nand.counts).toEqual(page.nand.counts);
    expect(whole.results()).toMatchObject({ ...page.results(), translationWrites: 0, translationReads: 0 });
  });

  it('writes back all the dirty entries of a translation page at once', () => {
    const { write, results, ftl, nand } = rig('dftl', { cacheEntries: 3 }, { ...shape, filled: false });
    write([0, 1, 200]);
    expect(results()).toMatchObject({ cacheMisses: 3, translationWrites: 0 });
    // Evicting page 0 cleans page 1 too, which then leaves at no cost.
    write([201, 202]);
    expect(results()).toMatchObject({ translationWrites: 1, translationReads: 0, metadataPrograms: 1 });
    expect(ftl.inspect().metadataPages()).toHaveLength(1);
    // This evicts dirty page 200, reads translation page 0, and then the data.
    ftl.read(0);
    ftl.read(0);
    expect(results()).toMatchObject({
      translationWrites: 2,
      translationReads: 1,
      cacheHits: 1,
      cacheMisses: 6,
      cacheHitRatio: 1 / 7,
    });
    expect(nand.counts).toMatchObject({ reads: 3, programs: 7 });
  });

  it('makes a read wait for its translation page', () => {
    const { ftl, nand, write } = rig('dftl', { cacheEntries: 1 }, { ...shape, channels: 2, filled: false });
    write([1, 3]);
    ftl.read(3);
    ftl.read(5);
    const clock = nand.startClock({ commandNs: 0, readNs: 10, programNs: 0, eraseNs: 0, transferNs: 0 });
    clock.begin();
    ftl.read(1);
    clock.end(0);
    clock.advance();
    expect([clock.nowNs, [...clock.dieBusyNs]]).toEqual([20, [10, 10]]);
  });

  it('collects translation blocks, and hits as often as its cache covers the pages', () => {
    const { write, results, ftl } = rig('dftl', { cacheEntries: '25%' }, shape);
    write(randomPages(8000, 512));
    const { cacheHitRatio, translationCollections, metadataPrograms, translationWrites, translationCopies } = results();
    expect(cacheHitRatio).closeTo(0.25, 0.016);
    expect(translationCollections).toBeGreaterThan(100);
    expect(metadataPrograms).toBe(translationWrites + translationCopies);
    // Eight bytes for each cached entry, and four for each translation page.
    expect(ftl.mappingBytes).toBe(128 * 8 + 4 * 4);
  });
});

describe('its segmented LRU', () => {
  it('evicts what was never hit before what was, and protects only half', () => {
    const order = new SegmentedLru(4);
    for (const slot of range(4)) order.admit(slot);
    for (const slot of [0, 1, 0, 2]) order.hit(slot);
    expect([order.evict(), order.evict()]).toEqual([3, 1]);
  });
});
