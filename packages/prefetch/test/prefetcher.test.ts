import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Prefetcher, prefetchPolicies } from '../src/index.js';
import { StreamTable } from '../src/stream-table.js';

/** Units of 10 bytes. A fetch sees the data as it is when asked, and finishes when the test says. */
function rig(options, { instant = true, ...shape } = {}) {
  const data = new Array(1000).fill(0);
  const [fetched, pending] = [[], []];
  const fetch = (unit, done) => {
    const value = data[unit];
    fetched.push(unit);
    if (instant) done(value);
    else pending.push(() => done(value));
  };
  const prefetcher = new Prefetcher({ unitBytes: 10, units: 1000, fetch, ...shape }, options);
  const read = (offset, length = 10) => {
    prefetcher.submit(offset, length, () => {});
    return fetched.splice(0);
  };
  return { prefetcher, data, pending, fetched, read };
}

describe('the stream table', () => {
  it('follows interleaved runs', () => {
    const table = new StreamTable(4);
    const lengths = [
      [0, 5],
      [100, 110],
      [5, 8],
      [110, 120],
      [8, 9],
      [50, 51],
    ].map(([start, end]) => table.observe(start, end).bytes);
    expect(lengths).toEqual([5, 10, 8, 20, 9, 1]);
  });

  it('lets lone reads push out only each other', () => {
    const table = new StreamTable(4);
    for (const start of [0, 1, 100, 200, 300]) table.observe(start, start + 1);
    expect([2, 201, 101].map((start) => table.observe(start, start + 1).reads)).toEqual([3, 2, 1]);
  });

  it('drops the run that was updated longest ago', () => {
    const table = new StreamTable(4);
    for (const start of [0, 1, 100, 101, 2, 200, 201]) table.observe(start, start + 1);
    expect([3, 102].map((start) => table.observe(start, start + 1).reads)).toEqual([4, 1]);
  });
});

describe('the buffer', () => {
  it('keeps the unrequested part of a unit, unless it has no room', () => {
    const keeping = rig({ policy: 'none' });
    const discarding = rig({ policy: 'none', bufferBytes: 0 });
    expect([keeping.read(0, 15), keeping.read(15, 10)]).toEqual([[0, 1], [2]]);
    expect([discarding.read(0, 15), discarding.read(15, 10)]).toEqual([
      [0, 1],
      [1, 2],
    ]);
  });

  it.each([
    ['fifo', [0]],
    ['lru', []],
  ])('evicts by %s', (replacement, refetched) => {
    const { read } = rig({ policy: 'none', bufferBytes: 20, replacement });
    for (const offset of [0, 10, 0, 20]) read(offset);
    expect(read(0)).toEqual(refetched);
  });

  it('makes a read wait for a unit that is on its way, and fetches it once', () => {
    const { prefetcher, pending } = rig({ policy: 'none' }, { instant: false });
    const done = [];
    for (const name of 'ab') prefetcher.submit(0, 10, () => done.push(name));
    expect([done, pending.length]).toEqual([[], 1]);
    pending[0]();
    expect(done).toEqual(['a', 'b']);
  });

  it('fails only the read that asked for a failed unit, and tries again next time', async () => {
    let broken = true;
    const fetch = (unit, done, fail) =>
      setImmediate(() => (unit === 2 && broken ? fail(new Error('bad unit')) : done(unit)));
    const prefetcher = new Prefetcher({ unitBytes: 1, units: 9, fetch }, { triggerBytes: 1, sizeBytes: 1 });
    expect([await prefetcher.read(0, 1), await prefetcher.read(1, 1)]).toEqual([[0], [1]]);
    await expect(prefetcher.read(2, 1)).rejects.toThrow('bad unit');
    broken = false;
    expect(await prefetcher.read(2, 2)).toEqual([2, 3]);
  });

  it('refuses a read outside the store, and bad options', () => {
    expect(() => rig({}).read(9995)).toThrow(RangeError);
    expect(() => rig({ policy: 'eager' })).toThrow(/policy/);
  });
});

describe('threshold', () => {
  const options = { policy: 'threshold', triggerBytes: 30, sizeBytes: 20 };

  it('reads ahead on a miss once the run has reached the trigger', () => {
    const { read, prefetcher } = rig(options);
    expect([0, 10, 20, 30, 40, 50].map((offset) => read(offset))).toEqual([[0], [1], [2, 3, 4], [], [], [5, 6, 7]]);
    expect(prefetcher.results()).toMatchObject({
      hitRatio: 2 / 6,
      accuracy: 2 / 4,
      coverage: 2 / 6,
      bytesWasted: 20,
      backgroundRatio: 0,
    });
  });

  it('does not take one long read for a run', () => expect(rig(options).read(0, 40)).toEqual([0, 1, 2, 3]));

  it('sees interleaved runs only with the table', () => {
    const last = (table) =>
      [0, 500, 10, 510, 20]
        .map(
          (
            (each) => (offset) =>
              each.read(offset)
          )(rig({ ...options, table })),
        )
        .at(-1);
    expect([last('two-level'), last('none')]).toEqual([[2, 3, 4], [2]]);
  });

  it('makes the read wait for its read-ahead, which stops at the end of the store', () => {
    const { prefetcher, pending } = rig({ ...options, triggerBytes: 0 }, { instant: false });
    let finished = false;
    prefetcher.submit(9970, 10, () => {});
    prefetcher.submit(9980, 10, () => (finished = true));
    expect(pending.map((finish) => [finish(), finished][1])).toEqual([false, false, true]);
  });

  it('counts what is evicted before use', () => {
    const { read, prefetcher } = rig({ ...options, triggerBytes: 0, bufferBytes: 30 });
    for (const offset of [0, 10, 500, 600, 700]) read(offset);
    expect(prefetcher.results().evictionsBeforeUse).toBe(2);
  });
});

describe('lookahead', () => {
  const firstRead = (options) => {
    const { prefetcher, read } = rig({ policy: 'lookahead', ...options });
    for (const offset of [0, 500, 10, 20, 700, 30, 90]) prefetcher.foresee(offset, 10);
    return read(0);
  };

  it('fetches to the end of the run, as far as it sees and the buffer holds', () => {
    expect([{}, { lookaheadReads: 3 }, { bufferBytes: 10 }].map(firstRead)).toEqual([
      [0, 1, 2, 3],
      [0, 1, 2],
      [0, 1],
    ]);
  });
});

describe('adaptive', () => {
  it('fetches nothing extra for random reads', () => {
    const { read, prefetcher } = rig({ policy: 'adaptive' }, { queues: 4 });
    for (let index = 0; index < 60; index++) read(9000 - 150 * index);
    expect(prefetcher.results().unitsPrefetched).toBe(0);
  });

  it('learns to stay ahead of a long run', () => {
    const { read, prefetcher } = rig({ policy: 'adaptive' }, { queues: 4 });
    for (let offset = 0; offset < 5000; offset += 10) read(offset);
    expect(prefetcher.results().hitRatio).toBeGreaterThan(0.95);
  });

  it('learns where runs end', () => {
    const { read, prefetcher } = rig({ policy: 'adaptive' }, { queues: 4 });
    for (let run = 0; run < 100; run++) for (const offset of [0, 10]) read(100 * run + offset);
    expect(prefetcher.results().coverage).toBeGreaterThan(0.45);
    expect(prefetcher.results().bytesWasted).toBeLessThan(100);
  });

  it('keeps to idle queues, and no read waits for it', () => {
    const { prefetcher, pending, fetched } = rig({ policy: 'adaptive' }, { instant: false, lanes: 4, parallelism: 3 });
    for (let offset = 0; offset < 400; offset += 10) {
      let finished = false;
      prefetcher.submit(offset, 10, () => (finished = true));
      const ahead = fetched.slice(fetched.length - pending.length).filter((unit) => unit > offset / 10);
      expect(ahead.length).toBeLessThanOrEqual(3);
      expect(new Set(ahead.map((unit) => unit % 4)).size).toBe(ahead.length);
      while (!finished) pending.shift()();
    }
    expect(prefetcher.results().backgroundRatio).toBe(1);
  });

  it('uses a single queue between reads', () => {
    const { prefetcher, read, pending } = rig({ policy: 'adaptive' }, { instant: false });
    for (let offset = 0; offset < 2000; offset += 10) {
      read(offset);
      while (pending.length > 0) pending.shift()();
    }
    // It takes two reads to see a run, and a few more to trust it.
    expect(prefetcher.results().hitRatio).toBeGreaterThan(0.95);
    expect(prefetcher.results().hitRatio).toBeLessThanOrEqual(0.99);
  });

  it('keeps off a queue that has other work, until the store says that it is idle', () => {
    let writing = true;
    const { prefetcher, read, fetched } = rig({ policy: 'adaptive' }, { isBusy: () => writing });
    for (let offset = 0; offset < 500; offset += 10) expect(read(offset)).toEqual([offset / 10]);
    prefetcher.idle();
    expect(fetched).toEqual([]);
    writing = false;
    prefetcher.idle();
    expect(fetched).toEqual([50, 51, 52, 53]);
  });
});

describe("a user's policy", () => {
  it('gets the view and the options, and its fetches count as any others', () => {
    const policy = (view, { sizeBytes }) => ({ onRead: (_start, end) => view.fetchWithRead(end, end + sizeBytes) });
    const { read, prefetcher } = rig({ policy, sizeBytes: 20 });
    expect([read(0), read(10)]).toEqual([[0, 1, 2], [3]]);
    expect(prefetcher.results()).toMatchObject({ hitRatio: 1 / 2, accuracy: 1 / 3 });
    expect([prefetcher.foresees, rig({ policy: 'lookahead' }).prefetcher.foresees]).toEqual([false, true]);
  });

  it('may read backwards, as far as the start of the store', async () => {
    const policy = (view) => ({ onRead: (start) => view.fetchWithRead(start - 50, start) });
    const { prefetcher, fetched } = rig({ policy });
    expect(await prefetcher.read(20, 10)).toStrictEqual([0]);
    expect(fetched).toEqual([2, 0, 1]);
  });

  it('is told what it did wrong', () => {
    expect(() => rig({ policy: () => ({}) })).toThrow(/onRead/);
    expect(() => rig({ policy: (view) => ({ onRead: () => view.fetchIfIdle(0.5) }) }).read(0)).toThrow(/not 0.5/);
    expect(() => rig({ policy: (view) => ({ onRead: () => view.fetchWithRead(10) }) }).read(0)).toThrow(/offsets/);
    const late = rig({ policy: (view) => ({ onRead() {}, onIdle: () => view.fetchWithRead(0, 50) }) });
    expect(() => late.prefetcher.idle()).toThrow(/only within/);
  });
});

it('returns the last data written, under any policy and any order of completion', () => {
  const options = fc.record({
    policy: fc.constantFrom(...prefetchPolicies.map(({ name }) => name)),
    bufferBytes: fc.constantFrom(0, 10, 50, 400),
    replacement: fc.constantFrom('fifo', 'lru'),
    triggerBytes: fc.constant(0),
    sizeBytes: fc.nat(80),
    background: fc.boolean(),
  });
  const step = fc.record({
    kind: fc.constantFrom('next', 'next', 'next', 'read', 'write', 'finish', 'finish'),
    at: fc.nat(300),
    length: fc.nat(45),
  });
  fc.assert(
    fc.property(
      options,
      fc.boolean(),
      fc.array(step, { minLength: 50, maxLength: 200 }),
      (settings, instant, steps) => {
        const { prefetcher, data, pending } = rig(settings, { instant, queues: 3 });
        let [cursor, open] = [0, 0];
        for (const [stamp, { kind, at, length }] of steps.entries()) {
          const offset = kind === 'next' ? cursor % 300 : at;
          const [first, end] = [Math.floor(offset / 10), length === 0 ? 0 : Math.ceil((offset + length) / 10)];
          if (kind === 'finish') pending.splice(at % Math.max(1, pending.length), 1)[0]?.();
          else if (kind === 'write') {
            data.fill(stamp + 1, first, end);
            prefetcher.invalidate(offset, length);
          } else {
            const expected = data.slice(first, end);
            if (kind === 'next') cursor = offset + length;
            open++;
            prefetcher.foresee(offset, length);
            prefetcher.foresee(offset + length, 20);
            prefetcher.submit(offset, length, (units) => {
              expect(units).toEqual(expected);
              open--;
            });
          }
        }
        while (pending.length > 0) pending.pop()();
        expect(open).toBe(0);
      },
    ),
    { seed: 5, numRuns: 400 },
  );
});
