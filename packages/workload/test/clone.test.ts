import { describe, expect, it } from 'vitest';
import { historiesFor, Reuse } from '../src/clone/history.js';
import {
  clone,
  formatProfile,
  learnProfile,
  map,
  measure,
  mix,
  planWorkload,
  sequential,
  substreams,
  uniform,
  Workload,
  zipf,
} from '../src/index.js';
import { Random } from '../src/random.js';

const MiB = 2 ** 20;
const small = { capacity: '64MiB' };
const drive = { seed: 1, pageBytes: 4096, pagesPerBlock: 64, regionBytes: MiB, defaultCapacityBytes: 64 * MiB };

const source = mix([
  zipf({ requests: 6000, readRatio: 0.3, trimRatio: 0.05, range: { size: '32MiB' } }, small),
  sequential({ requests: 1000, requestSize: '64KiB', range: { start: '32MiB' } }, small),
]);
const profile = learnProfile(source);
const stats = measure(source);

function expectNear(value, expected, share) {
  expect(value).toBeGreaterThanOrEqual(expected * (1 - share));
  expect(value).toBeLessThanOrEqual(expected * (1 + share));
}

describe('the access history', () => {
  it('counts the reuse of a run as plain sets do', () => {
    const tracks = historiesFor(8);
    const touched = [new Set(), new Set()];
    const [random, met] = [new Random(1, 'history'), new Reuse()];
    for (let step = 0; step < 300; step++) {
      const [op, sectors] = [random.below(2), 1 + random.below(random.chance(0.02) ? 3000 : 40)];
      const start = random.below(8 * 2048 - sectors);
      const pages = [];
      for (let page = Math.floor(start / 8); page * 8 < start + sectors; page++) pages.push(page);
      const newIn = (unit) => {
        const known = new Set([...touched[op]].map((page) => Math.floor(page / unit)));
        return new Set(pages.map((page) => Math.floor(page / unit)).filter((each) => !known.has(each))).size;
      };
      const scatterOf = (set) => {
        const inBlocks = new Array(32).fill(0);
        for (const page of set) inBlocks[Math.floor(page / 64)]++;
        return inBlocks.reduce((pairs, used) => pairs + used * (64 - used), 0);
      };
      tracks[op].look(start, sectors, met);
      expect(met).toMatchObject({
        newPages: newIn(1),
        newBlocks: newIn(64),
        newRegions: newIn(256),
        scatter: scatterOf(new Set([...touched[op], ...pages])) - scatterOf(touched[op]),
        unseenPages: pages.filter((page) => !touched[0].has(page) && !touched[1].has(page)).length,
      });
      tracks[op].add(start, sectors);
      for (const page of pages) touched[op].add(page);
    }
  });
});

describe('a clone', () => {
  it('has the counts, sizes, footprint, skew and runs of its source', () => {
    const copy = measure(clone(profile));
    for (const key of ['reads', 'writes', 'trims', 'bytesRead', 'bytesWritten', 'sizes'])
      expect(copy[key]).toEqual(stats[key]);
    for (const key of ['bytes', 'bytesRead', 'bytesWritten'])
      expectNear(copy.footprint[key], stats.footprint[key], 0.1);
    expectNear(copy.skew.top10Percent, stats.skew.top10Percent, 0.15);
    expectNear(copy.sequentiality.srr, stats.sequentiality.srr, 0.05);
  });

  it('is the same for a seed, from the profile or its file, and differs by seed', () => {
    const drawn = (given, seed) => [...clone(given, { requests: 500 }, { seed })];
    expect(drawn(formatProfile(profile), 1)).toEqual(drawn(profile, 1));
    expect(drawn(profile, 2)).not.toEqual(drawn(profile, 1));
  });

  it('keeps interleaved runs, and their starts on block headers', () => {
    const runs = substreams({ srr: 0.8, subStreamLength: 32, streams: 4, blockHeaderRatio: 0.5, requests: 12_000 });
    const { sequentiality } = measure(clone(learnProfile(runs)));
    expectNear(sequentiality.srr, 0.8, 0.05);
    expectNear(sequentiality.meanRunPages, 32, 0.15);
    expectNear(sequentiality.concurrentStreams, 4, 0.3);
    expectNear(sequentiality.blockHeaderRatio, 0.5, 0.15);
  });

  it('keeps a coarse alignment, and a partition that is off its pages', () => {
    const wide = uniform({ requests: 2000, requestSize: '64KiB' }, small);
    expect([...clone(learnProfile(wide))].filter(({ offsetBytes }) => offsetBytes % 65_536 !== 0)).toEqual([]);
    const shifted = map(wide, (request) => ({ ...request, offsetBytes: request.offsetBytes + 63 * 512 }));
    expect(new Set([...clone(learnProfile(shifted))].map(({ offsetBytes }) => offsetBytes % 4096))).toEqual(
      new Set([3584]),
    );
  });

  const writes = (runs) =>
    Workload.from(runs.map(([page, pages]) => ({ op: 'write', offsetBytes: 4096 * page, lengthBytes: 4096 * pages })));
  /** For each request but the first, the pages from the end of the one before it. */
  const stepsOf = (workload) =>
    [...workload].flatMap(({ offsetBytes }, at, all) =>
      at > 0 ? (offsetBytes - all[at - 1].offsetBytes - all[at - 1].lengthBytes) / 4096 : [],
    );

  it('leaves no slivers in a file that is written once, out of order', () => {
    const tiles = Array.from({ length: 1024 }, (_, tile) => [1 + 16 * tile, 16]);
    new Random(1, 'tiles').shuffle(tiles);
    expectNear(measure(clone(learnProfile(writes(tiles)))).footprint.bytes, 64 * MiB, 0.05);
  });

  it('keeps a log that writes its last page again', () => {
    const copy = clone(learnProfile(writes(Array.from({ length: 1000 }, (_, entry) => [5 * entry, 6]))));
    expectNear(stepsOf(copy).filter((step) => step === -1).length, 999, 0.02);
    expectNear(measure(copy).footprint.bytes, 5001 * 4096, 0.02);
  });

  it('keeps a stride', () => {
    const steps = stepsOf(clone(learnProfile(writes(Array.from({ length: 4000 }, (_, at) => [16 * at, 2])))));
    expectNear(steps.filter((step) => step === 14).length, 3999, 0.15);
  });

  it('stays in one area for as long as its source did', () => {
    // Long new writes and short hot ones take turns, 50 at a time.
    const random = new Random(1, 'turns');
    const runs = Array.from({ length: 12_000 }, (_, at) =>
      at % 100 < 50 ? [4096 + 4 * at, 2] : [2 * random.below(100), 1],
    );
    const lengths = [...clone(learnProfile(writes(runs)))].map(({ lengthBytes }) => lengthBytes);
    expectNear(lengths.filter((length, at) => length !== lengths[at - 1]).length, 240, 0.3);
  });

  it('keeps a change of phase, and flushes that follow writes', () => {
    const requests = [...uniform({ requests: 2048 }, small)].map((request, index) => {
      if (index >= 1024) return { ...request, op: 'read' };
      return index % 2 ? { op: 'flush', offsetBytes: 0, lengthBytes: 0 } : request;
    });
    const ops = [...clone(learnProfile(Workload.from(requests)))].map(({ op }) => op[0]).join('');
    expect(ops).toMatch(/^[wf]{1024}r{1024}$/);
    expect(ops.match(/wf/g).length).toBeGreaterThan(480);
  });

  it('keeps bursts and the duration, and can be sped up', () => {
    // 200 requests in 20 ms, then 180 ms of quiet.
    const arrivals = { model: 'bursts', iops: 10_000, on: '20ms', off: '180ms' };
    const timed = learnProfile(uniform({ requests: 4000, arrivals }, small));
    const times = [...clone(timed)].map(({ timeNs }) => timeNs);
    const gaps = times
      .slice(1)
      .map((time, index) => time - times[index])
      .sort((a, b) => a - b);
    expect(gaps[0]).toBeGreaterThanOrEqual(0);
    expectNear(gaps[2000], 1e5, 0.25);
    expectNear(gaps.filter((gap) => gap > 2e7).length, 19, 0.3);
    expectNear(times.at(-1), 3.82e9, 0.002);
    expectNear(measure(clone(timed, { speed: 4 })).spanSeconds, 3.82 / 4, 0.002);
    expect(() => clone(profile, { speed: 2 })).toThrow(/has no times/);
  });

  it('leaves time after a long write, where its source waited for each one', () => {
    // A host that waits for a drive of 200 MB/s. One write in eight is of 1 MiB, and takes 5 ms.
    const random = new Random(1, 'waits');
    let nextNs = 0;
    const waited = Array.from({ length: 8000 }, () => {
      const [timeNs, lengthBytes] = [nextNs, random.chance(1 / 8) ? MiB : 4096];
      nextNs += 5 * lengthBytes;
      return { op: 'write', offsetBytes: MiB * random.below(256), lengthBytes, timeNs };
    });
    const copy = [...clone(learnProfile(Workload.from(waited)))];
    const medianGapAfter = (bytes) => {
      const gaps = copy
        .slice(1)
        .flatMap(({ timeNs }, at) => (copy[at].lengthBytes === bytes ? timeNs - copy[at].timeNs : []));
      return gaps.sort((a, b) => a - b)[gaps.length >> 1];
    };
    expectNear(medianGapAfter(MiB), 5 * MiB, 0.5);
    expectNear(medianGapAfter(4096), 5 * 4096, 0.5);
  });

  it('keeps the footprint of a trace so long that it gets the fast search', () => {
    const long = zipf({ requests: 400_000, readRatio: 0.5 }, { capacity: '1GiB' });
    const [real, copy] = [long, clone(learnProfile(long))].map((workload) => measure(workload));
    for (const key of ['bytes', 'bytesRead', 'bytesWritten']) expectNear(copy.footprint[key], real.footprint[key], 0.1);
  });

  it.each([0.02, 0.1, 0.25, 0.5, 0.9])('keeps the pauses between bursts at a scale of %s', (scale) => {
    for (const gapNs of [0, 1000]) {
      // 40 bursts of 200 requests, a second apart.
      const requests = Array.from({ length: 8000 }, (_, at) => ({
        op: 'read',
        offsetBytes: ((at * 7919) % 25_000) * 4096,
        lengthBytes: 4096,
        timeNs: Math.floor(at / 200) * 1e9 + (at % 200) * gapNs,
      }));
      const times = [...clone(learnProfile(Workload.from(requests)), { scale })].map(({ timeNs }) => timeNs);
      expectNear(times.at(-1), 39e9 * scale, 0.02);
      const pauses = times.filter((timeNs, at) => timeNs - times[at - 1] > 1e7);
      expect(pauses.length).toBeLessThanOrEqual(40);
    }
  });

  it.each([0.5, 3])('scales its footprint and length by %s', (scale) => {
    const copy = measure(clone(profile, { scale }));
    expectNear(copy.requests, scale * 7000, 0.001);
    expectNear(copy.bytesWritten, scale * stats.bytesWritten, 0.03);
    expectNear(copy.footprint.bytes, scale * stats.footprint.bytes, 0.1);
  });

  it('runs longer over about the same footprint', () => {
    const copy = measure(clone(profile, { requests: 35_000 }));
    expectNear(copy.bytesWritten, 5 * stats.bytesWritten, 0.01);
    expectNear(copy.footprint.bytes, stats.footprint.bytes, 0.2);
  });

  it('stays within its capacity, with whole sectors, whatever the source', () => {
    const random = new Random(1, 'sources');
    for (let trial = 0; trial < 25; trial++) {
      const [span, longest] = [2 ** (12 + random.below(32)), 2 ** random.below(15)];
      let timeNs = 0;
      const requests = Array.from({ length: 1 + random.below(2 ** random.below(9)) }, (_, index) => {
        timeNs += random.below(2 ** random.below(45));
        const op = ['read', 'write', 'trim', 'flush'][random.below(index === 0 ? 3 : 4)];
        return {
          op,
          offsetBytes: random.below(span),
          lengthBytes: 1 + random.below(512 * longest),
          timeNs,
          volume: random.below(3),
        };
      });
      const learnt = JSON.parse(formatProfile(learnProfile(Workload.from(requests))));
      const spec = { kind: 'clone', profile: learnt, scale: [1, 1.7][trial % 2], requests: 3 * requests.length };
      const { workload, capacityBytes } = planWorkload(spec, drive);
      const drawn = [...workload];
      const wrong = drawn.filter(
        ({ op, offsetBytes, lengthBytes, timeNs: time }, index) =>
          !(time >= (drawn[index - 1]?.timeNs ?? 0)) ||
          (op !== 'flush' &&
            !(
              offsetBytes >= 0 &&
              lengthBytes > 0 &&
              offsetBytes % 512 === 0 &&
              offsetBytes + lengthBytes <= capacityBytes
            )),
      );
      expect([drawn.length, wrong]).toEqual([3 * requests.length, []]);
    }
  });
});

describe('a profile', () => {
  it('is the same wherever the data lies', () => {
    const moved = map(source, (request) => ({
      ...request,
      offsetBytes: request.offsetBytes + 12_345 * MiB,
      volume: 7,
    }));
    expect(learnProfile(moved)).toEqual(profile);
  });

  it('fits in 64 KiB, however varied the trace', () => {
    const varied = map(
      uniform({
        requests: 30_000,
        readRatio: 0.4,
        trimRatio: 0.2,
        requestSize: { mean: '16KiB' },
        arrivals: { iops: 1 },
      }),
      (request, { random }) => ({
        ...request,
        timeNs: request.timeNs + Math.floor(2 ** (29 * random.fraction())),
      }),
    );
    const bytes = formatProfile(learnProfile(varied)).length;
    expect(bytes).toBeGreaterThan(60_000);
    expect(bytes).toBeLessThanOrEqual(65_536);
  });

  it('samples a trace that is too wide, and keeps its hot spot', () => {
    const wide = mix([
      uniform({ requests: 24_000 }, { capacity: '1TiB' }),
      uniform({ requests: 8000, range: { size: '64KiB' } }),
    ]);
    const told = [];
    const copy = measure(clone(learnProfile(wide, { maxRegions: 2 ** 14, warn: (sentence) => told.push(sentence) })));
    expect(told).toEqual([expect.stringMatching(/1 in \d+ of the others/)]);
    expect(copy.requests).toBe(32_000);
    expectNear(copy.footprint.bytes, 24_016 * 4096, 0.05);
  });

  const changed = (change) => {
    const copy = structuredClone(profile);
    change(copy);
    return copy;
  };
  it.each([
    ['op,offset,length', /is not a profile/],
    [formatProfile(profile).slice(0, 900), /not whole JSON/],
    [{ ...profile, version: 2 }, /version 2.*reads version 1/],
    [changed((copy) => copy.sizes.fill(-1)), /damaged at sizes\[0\]/],
    [changed((copy) => copy.areas.splice(1)), /kinds\[\d+\] names an area/],
    [changed((copy) => copy.kinds[0][1].pop()), /malformed/],
    [{ ...profile, kinds: profile.kinds.filter(([[op]]) => op !== 0) }, /operation that no kind has/],
    [{ ...profile, tempos: [{ loads: [0, 1], longest: [0, 1], gaps: [] }] }, /needs tempos/],
  ])('is refused when damaged: %#', (given, message) => {
    expect(() => clone(given)).toThrow(message);
  });

  it('cannot be learnt from nothing', () => {
    expect(() => learnProfile(Workload.from([]))).toThrow(/no read, write or trim/);
  });
});

describe('a clone in a scenario', () => {
  const files = { 'p.json': formatProfile(profile) };
  const spec = { kind: 'clone', path: 'p.json' };

  it('sizes the drive, and lies beside another', () => {
    const one = planWorkload(spec, { ...drive, files });
    expect(one.sizedToWorkload).toBe(true);
    expectNear(one.capacityBytes, 64 * MiB, 0.05);
    expect(planWorkload({ kind: 'mix', parts: [spec, spec] }, { ...drive, files }).capacityBytes).toBe(
      2 * one.capacityBytes,
    );
  });

  it('reads a profile that was saved as UTF-16, or indented', () => {
    const first = (file) => [
      ...planWorkload({ ...spec, requests: 50 }, { ...drive, files: { 'p.json': file } }).workload,
    ];
    expect(first(Buffer.from(`\ufeff${JSON.stringify(profile, null, 2)}`, 'utf16le'))).toEqual(first(files['p.json']));
  });

  it('advises a scale that fits a smaller drive', () => {
    const plan = (scale) => planWorkload({ ...spec, scale }, { ...drive, files, capacityBytes: 1024 * MiB });
    let advised = 0;
    try {
      plan(40);
    } catch ({ message }) {
      advised = Number(/scale: ([\d.]+)/.exec(message)[1]);
    }
    expectNear(advised, 15, 0.07);
    expect(plan(advised).capacityBytes).toBe(1024 * MiB);
  });
});
