import { Resource } from '@flashlab/nand';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { rig } from './clock-rig.js';

describe('an operation that is not ready', () => {
  it('holds up nobody while it waits for its address', () => {
    expect(rig().ends([0, ['read', 0], ['await'], ['read', 1]], [0, ['read', 1, 0, 1]])).toEqual([282, 141]);
  });

  it('holds up nobody while it waits for data from another die', () => {
    expect(rig().ends([0, ['read', 0], ['program', 1]], [0, ['read', 1]])).toEqual([1182, 141]);
  });

  it('keeps its place when its data comes from its own die', () => {
    expect(rig().ends([0, ['read', 0], ['program', 0]], [0, ['read', 0, 0, 1]])).toEqual([1182, 1323]);
  });

  it.each([
    ['a later program of its block', ['program', 1, 1, 1], 1182 + 1041],
    ['a read of its page', ['read', 1, 1, 0], 1182 + 141],
    ['an erase of its block', ['erase', 1, 1], 1182 + 5001],
    ['no program of another block', ['program', 1, 2, 0], 1041],
  ])('is followed by %s', (_, step, endNs) => {
    expect(rig().ends([0, ['read', 0], ['program', 1, 1, 0]], [0, step])[1]).toBe(endNs);
  });

  it('is not passed by an erase, if it is a read of that block', () => {
    const waiting = [0, ['read', 0], ['await'], ['read', 1, 3, 0]];
    expect(rig().ends(waiting, [0, ['erase', 1, 3]])).toEqual([282, 282 + 5001]);
  });

  it("is no program of data, for a read of the map's", () => {
    expect(rig().ends([0, ['as', 'mapping'], ['read', 0], ['as', 'host'], ['program', 1]])).toEqual([1041]);
  });
});

describe('partial transfers, planes and page types', () => {
  it('moves only the bytes asked for, and senses a page once for all its parts', () => {
    expect(rig().ends([0, ['read', 0, 0, 0, 1024]])).toEqual([1 + 100 + 10]);
    expect(rig().ends([0, ['read', 0, 0, 0, 1024], ['read', 0, 0, 0, 1024]])).toEqual([1 + 100 + 20]);
    expect(rig().ends([0, ['read', 0, 0, 0, 1024]], [0, ['read', 0, 0, 0, 1024]])).toEqual([111, 222]);
  });

  it("senses the same page of two planes at once, but not for GC, nor another row's", () => {
    const planes = (...steps) => rig({}, { planes: 2 }).ends([0, ...steps])[0];
    expect(planes(['read', 0, 0, 5], ['read', 0, 1, 5])).toBe(1 + 100 + 80);
    expect(planes(['read', 0, 1, 5], ['read', 0, 2, 5])).toBe(282);
    expect(planes(['as', 'gc'], ['read', 0, 0, 5], ['read', 0, 1, 5])).toBe(282);
  });

  it('loads each page of a one-shot program, then is busy once', () => {
    expect(rig({}, { planes: 2, pagesPerWordLine: 3 }).ends([0, ['oneShot', 0, 6]])).toEqual([1 + 6 * 40 + 1000]);
  });

  it('gives the bus up between those pages', () => {
    const shared = rig({}, { channels: 1, diesPerChannel: 2, pagesPerWordLine: 3 });
    // The command goes in after the first page, at 41; the data is ready at 142, when the bus is free again.
    expect(shared.ends([0, ['oneShot', 0, 3]], [10, ['read', 1]])).toEqual([1 + 120 + 1 + 1000, 182]);
  });

  it("starts GC's program only when its reads have ended", () => {
    const [job] = rig({}, { pagesPerWordLine: 3 }).play([0, ['oneShot', 0, 3, 1]]);
    expect(job).toEqual({ endNs: 111 + 1121, gcNs: 111 + 1121, ownNs: 0, waitedForGc: true });
  });

  it('times each page by its type, and a one-shot program by the sum', () => {
    const types = { readNsByType: [50, 70], programNsByType: [300, 900] };
    const alone = (step, shape) => rig(types, shape).ends([0, step])[0];
    expect([0, 1, 2].map((page) => alone(['read', 0, 0, page]))).toEqual([91, 111, 91]);
    expect([0, 1].map((page) => alone(['program', 0, 1, page]))).toEqual([341, 941]);
    expect(alone(['oneShot', 0, 2], { pagesPerWordLine: 2 })).toBe(1 + 80 + 1200);
    expect(alone(['copy', 0, 0, 2])).toBe(91 + 341 + 111 + 941);
  });
});

it('gives a bus to a waiting command first, or to a waiting transfer', () => {
  const jobs = [
    [0, ['program', 0]],
    [1, ['program', 1]],
    [2, ['read', 2]],
  ];
  const ends = (busOrder) => rig({ busOrder }, { channels: 1, diesPerChannel: 3 }).ends(...jobs);
  expect(ends('commands-first')).toEqual([1041, 1083, 41 + 141]);
  expect(ends('transfers-first')).toEqual([1041, 1082, 82 + 141]);
});

describe('read priority', () => {
  const first = (windowNs = 10_000) => rig({ readPriority: { windowNs } });

  it('lets a read pass waiting programs, but not the one under way', () => {
    const jobs = [
      [0, ['program', 0, 1, 0]],
      [0, ['program', 0, 1, 1]],
      [10, ['read', 0]],
    ];
    expect(rig().ends(...jobs)).toEqual([1041, 2082, 2223]);
    expect(first().ends(...jobs)).toEqual([1041, 2223, 1182]);
  });

  it('lets none pass the program of its page', () => {
    const jobs = [
      [0, ['program', 0, 1, 0]],
      [0, ['program', 0, 1, 1]],
      [10, ['read', 0, 1, 1]],
    ];
    expect(first().ends(...jobs)).toEqual([1041, 2082, 2223]);
  });

  it('lets a read in between the copies of a collection', () => {
    expect(first().ends([0, ['copy', 0, 0, 3]], [200, ['read', 0, 3]])).toEqual([3 * 1182 + 141, 1182 + 141]);
  });

  it('starts no further read once other work has waited out the window', () => {
    const reads = [1, 2, 3].map((page) => [0, ['read', 0, 0, page]]);
    expect(first(200).ends(...reads, [0, ['program', 0]])).toEqual([141, 282, 282 + 1041 + 141, 282 + 1041]);
  });

  it('keeps an erase behind the reads of its block, window or not', () => {
    const reads = [1, 2, 3].map((page) => [0, ['read', 0, 3, page]]);
    expect(first(0).ends(...reads, [0, ['erase', 0, 3]])).toEqual([141, 282, 423, 423 + 5001]);
  });

  it('keeps a program behind the read that it needs', () => {
    expect(first(0).ends([0, ['read', 0, 0, 1]], [0, ['read', 0, 0, 2], ['program', 0]])).toEqual([141, 282 + 1041]);
  });
});

describe('suspend', () => {
  const suspending = (windowNs = 10_000, shape = {}) =>
    rig({ readPriority: { windowNs, suspend: { delayNs: 20, costNs: 7, progressNs: 200 } } }, shape);

  it('stops a program after its delay, and the program pays for the read and the cost', () => {
    expect(suspending().ends([0, ['program', 0]], [500, ['read', 0]])).toEqual([1041 + 141 + 7, 500 + 20 + 141]);
  });

  it('stops an erase, and the wait counts as GC', () => {
    const [erase, read] = suspending().play([0, ['erase', 0]], [500, ['read', 0]]);
    expect(erase.endNs).toBe(5001 + 141 + 7);
    expect(read).toEqual({ endNs: 661, gcNs: 20, ownNs: 141, waitedForGc: true });
  });

  it('lets it make its progress first', () => {
    expect(suspending().ends([0, ['program', 0]], [50, ['read', 0]])[1]).toBe(200 + 20 + 141);
  });

  it('lets one that is nearly done finish', () => {
    expect(suspending().ends([0, ['program', 0]], [1030, ['read', 0]])).toEqual([1041, 1041 + 141]);
  });

  it('resumes after the window, however many reads wait', () => {
    // The first read has the die from 520 to 661. The program then runs for 7 + 200 + 20.
    const ends = suspending(100).ends([0, ['program', 0]], [500, ['read', 0, 0, 1]], [500, ['read', 0, 0, 2]]);
    expect(ends).toEqual([1041 + 2 * (141 + 7), 661, 661 + 227 + 141]);
  });

  it('lets a read in between the pages of a long load', () => {
    // Pages end at 41, 81 and so on; the first to end after the progress of 200 does so at 201.
    const ends = suspending(10_000, { planes: 4, pagesPerWordLine: 3 }).ends(
      [0, ['oneShot', 0, 12]],
      [50, ['read', 0, 0, 9]],
    );
    expect(ends).toEqual([1 + 480 + 1000 + 141, 201 + 141]);
  });

  it('is refused without any progress', () => {
    const suspend = { delayNs: 0, costNs: 0, progressNs: 0 };
    expect(() => rig({ readPriority: { windowNs: 0, suspend } })).toThrow('for ever');
  });
});

describe("a job's parts", () => {
  it.each([{}, { independentDies: true }])('tell GC from other work and its own, with %j', (promise) => {
    const jobs = [
      [0, ['erase', 0]],
      [1000, ['program', 0]],
      [2000, ['read', 0], ['read', 0, 0, 1], ['read', 1]],
    ];
    expect(rig(promise).play(...jobs)[2]).toEqual({
      endNs: 5001 + 1041 + 282,
      gcNs: 3001,
      ownNs: 282,
      waitedForGc: true,
    });
  });

  it('follow a chain across dies', () => {
    const [, job] = rig().play([0, ['erase', 0]], [1, ['read', 0], ['program', 1]]);
    expect(job).toEqual({ endNs: 5001 + 1182, gcNs: 5000, ownNs: 1182, waitedForGc: true });
  });

  it.each([{}, { independentDies: true }])('count a wait for a bus that GC holds, with %j', (promise) => {
    const [, read] = rig(promise, { channels: 1, diesPerChannel: 2 }).play([0, ['copy', 0, 0]], [10, ['read', 1]]);
    // The copy has the bus from 101 to 141; the read's data was ready at 111.
    expect(read).toEqual({ endNs: 181, gcNs: 30, ownNs: 141, waitedForGc: true });
  });
});

it('has timers among its jobs, and tells the work done so far', () => {
  const { clock } = rig();
  clock.begin();
  clock.erase(0, 3);
  clock.end(1);
  clock.at(700, 2);
  expect([clock.advance(), clock.nowNs, clock.isBusy(0), clock.isBusy(1)]).toEqual([2, 700, true, false]);
  expect(clock.usage()).toEqual({ dieNs: [700, 0], gcNs: [700, 0], busNs: [1, 0] });
  expect([clock.advance(), clock.nowNs, clock.isBusy(0)]).toEqual([1, 5001, false]);
});

it('serves the customers of a resource in turn', () => {
  const link = new Resource();
  expect([link.book(0, 10), link.book(5, 10), link.workAt(12), link.book(50, 10)]).toEqual([10, 20, 12, 60]);
});

const jobsOf = (step) =>
  fc.array(fc.tuple(fc.nat(1500), fc.array(step, { maxLength: 4 })), { maxLength: 25, size: 'max' }).map((jobs) => {
    let timeNs = 0;
    return jobs.map(([pauseNs, steps]) => {
      timeNs += pauseNs;
      return [timeNs, ...steps.flat()];
    });
  });
const withinDie = (dies) =>
  fc.tuple(fc.nat(dies - 1), fc.nat(3), fc.nat(3), fc.nat(4)).map(([die, block, page, kind]) => {
    const read = ['read', die, block, page];
    const program = ['program', die, block, page];
    // A program takes the job's latest read for its data, so each read here has its program on the same die.
    return [[read, program], [program], [['copy', die, die, 1 + 7 * page]], [['erase', die, block]], [read, program]][
      kind
    ];
  });
const anywhere = (dies) =>
  fc.oneof(
    withinDie(dies),
    fc.tuple(fc.nat(dies - 1), fc.nat(dies - 1), fc.nat(3), fc.nat(4)).map(([a, b, block, kind]) => {
      const read = ['read', a, block, 1, 1024];
      return [[read], [read, ['await'], ['read', b]], [read, ['program', b]], [['copy', a, b]], [['oneShot', a, 1, b]]][
        kind
      ];
    }),
  );

it('gives the same times and parts by events as in closed form, for dies that never wait', () => {
  const property = fc.property(jobsOf(withinDie(3)), (jobs) => {
    const [events, closed] = [{}, { independentDies: true }].map((promise) => rig(promise, { channels: 3 }));
    expect(events.play(...jobs)).toEqual(closed.play(...jobs));
    expect(events.clock.usage()).toEqual(closed.clock.usage());
  });
  fc.assert(property, { seed: 2, numRuns: 300 });
});

const policy = fc.record({
  busOrder: fc.constantFrom('commands-first', 'transfers-first'),
  transferNs: fc.constantFrom(0, 40, 300),
  readPriority: fc.option(
    fc.record({
      windowNs: fc.constantFrom(0, 150, 10_000),
      suspend: fc.option(
        fc.record({ delayNs: fc.nat(50), costNs: fc.nat(300), progressNs: fc.integer({ min: 1, max: 300 }) }),
        { nil: undefined },
      ),
    }),
    { nil: undefined },
  ),
});

it('finishes every job under any policy, with no two phases at once on a die or a bus', () => {
  const shape = { channels: 2, diesPerChannel: 3 };
  const property = fc.property(policy, jobsOf(anywhere(6)), (timing, jobs) => {
    const phases = [];
    const watched = rig(timing, shape, (phase) => phases.push(phase));
    const done = watched.play(...jobs);
    expect(done.filter(Boolean)).toHaveLength(jobs.length);
    // Unwatched, it skips over runs of copies.
    const unwatched = rig(timing, shape);
    expect(unwatched.play(...jobs)).toEqual(done);
    expect(unwatched.clock.usage()).toEqual(watched.clock.usage());
    const busyNs = (some) => {
      some.sort((a, b) => a.startNs - b.startNs || a.endNs - b.endNs);
      expect(some.every((phase, i) => i === 0 || phase.startNs >= some[i - 1].endNs)).toBe(true);
      return some.reduce((sum, phase) => sum + phase.endNs - phase.startNs, 0);
    };
    const { dieNs, busNs } = watched.clock.usage();
    expect(dieNs.map((_, die) => busyNs(phases.filter((phase) => phase.die === die)))).toEqual(dieNs);
    const onBus = (channel) => phases.filter(({ die, phase }) => die % 2 === channel && phase !== 'busy');
    expect([0, 1].map((channel) => busyNs(onBus(channel)))).toEqual(busNs);
    expect(busNs).toEqual(watched.clock.busBusyNs());
    if (!timing.readPriority?.suspend) expect(dieNs).toEqual([...watched.clock.dieBusyNs]);
  });
  fc.assert(property, { seed: 3, numRuns: 400 });
});

it('has done, at any moment, the work of its phases so far', () => {
  const shape = { channels: 2, diesPerChannel: 3 };
  const property = fc.property(policy, jobsOf(anywhere(6)), fc.nat(3000), fc.boolean(), (timing, all, laterNs, gc) => {
    const isGc = ([verb]) => ['copy', 'erase', 'oneShot'].includes(verb);
    const jobs = all.map(([timeNs, ...steps]) => [timeNs, ...steps.filter((step) => isGc(step) === gc)]);
    const nowNs = (jobs.at(-1)?.[0] ?? 0) + laterNs;
    const [phases, looks] = [[], []];
    rig(timing, shape, (phase) => phases.push(phase)).play(...jobs);
    rig(timing, shape).play(...jobs, [nowNs, ['look', looks]]);
    const doneNs = (counts) =>
      phases.filter(counts).reduce((sum, { startNs, endNs }) => sum + Math.max(0, Math.min(endNs, nowNs) - startNs), 0);
    const dieNs = [0, 1, 2, 3, 4, 5].map((number) => doneNs(({ die }) => die === number));
    const busNs = [0, 1].map((channel) => doneNs(({ die, phase }) => die % 2 === channel && phase !== 'busy'));
    expect(looks).toEqual([{ dieNs, busNs, gcNs: dieNs.map((ns) => (gc ? ns : 0)) }]);
  });
  fc.assert(property, { seed: 4, numRuns: 300 });
});

// Times this short make ties common, and a tie is where a channel that catches up late could go wrong.
it('ends each job at the same time, however often the channels are made to catch up', () => {
  const short = fc.record({
    ...{ commandNs: fc.nat(2), readNs: fc.nat(6), programNs: fc.nat(12), eraseNs: fc.nat(24), transferNs: fc.nat(3) },
    busOrder: fc.constantFrom('commands-first', 'transfers-first'),
    readPriority: fc.constantFrom(
      undefined,
      { windowNs: 9 },
      { windowNs: 9, suspend: { delayNs: 1, costNs: 1, progressNs: 3 } },
    ),
  });
  const property = fc.property(short, jobsOf(anywhere(6)), (timing, slow) => {
    const jobs = slow.map(([timeNs, ...steps]) => [Math.floor(timeNs / 200), ...steps]);
    const looks = Array.from({ length: 200 }, (_, nowNs) => [nowNs, ['look', []]]);
    const all = [...jobs, ...looks].sort((a, b) => a[0] - b[0]);
    const ends = (some) => rig(timing, { channels: 2, diesPerChannel: 3 }).ends(...some);
    expect(ends(all).filter((_, at) => jobs.includes(all[at]))).toEqual(ends(jobs));
  });
  fc.assert(property, { seed: 5, numRuns: 300 });
});
