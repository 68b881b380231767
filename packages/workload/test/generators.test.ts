import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Permutation } from '../src/generators/permutation.js';
import { formatTrace, hotcold, lab, readers, sequential, substreams, uniform, zipf } from '../src/index.js';
import { Random } from '../src/random.js';

const KIB = 1024;
const MIB = 2 ** 20;
const share = (items, test) => items.filter(test).length / items.length;
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const pagesOf = (workload) => [...workload].map(({ offsetBytes }) => offsetBytes / 4096);

function runsOf(requests) {
  const runs = new Map();
  for (const request of requests)
    if (request.run !== undefined) runs.set(request.run, [...(runs.get(request.run) ?? []), request]);
  return [...runs.values()];
}

describe('what all generators share', () => {
  it('ends after its requests, or with the request that reaches its volume', () => {
    expect([...uniform({ requests: 2500 })]).toHaveLength(2500);
    expect([...uniform({ volume: '9KiB' })]).toHaveLength(3);
    expect([...uniform({ volume: '2.5x' }, { capacity: '4MiB' })]).toHaveLength(2560);
    expect([...uniform({}, { capacity: '1MiB' })]).toHaveLength(3 * 256);
  });

  it('keeps to its range, alignment and sizes, for any options', () => {
    const options = fc.record({
      generator: fc.constantFrom(uniform, sequential, zipf, hotcold),
      start: fc.nat(2 ** 24).map((sector) => sector * 512),
      size: fc.integer({ min: 20_000, max: 2 ** 24 }).map((sectors) => sectors * 512),
      alignment: fc.constantFrom(512, 1536, 4096, 65_536),
      most: fc.integer({ min: 1, max: 64 }),
      seed: fc.nat(),
    });
    fc.assert(
      fc.property(options, ({ generator, start, size, alignment, most, seed }) => {
        const settings = {
          requests: 300,
          range: { start, size },
          alignment,
          requestSize: { min: 512, max: most * 512 },
        };
        const requests = [...generator(settings, { seed, capacity: '16GiB' })];
        expect(requests).toHaveLength(300);
        return requests.every(
          ({ offsetBytes, lengthBytes }) =>
            offsetBytes >= start &&
            offsetBytes + lengthBytes <= start + size &&
            offsetBytes % alignment === 0 &&
            lengthBytes <= most * 512,
        );
      }),
      { seed: 1, numRuns: 150 },
    );
  });

  it('meets its ratios and weighted sizes', () => {
    const requestSize = [
      { value: '4KiB', weight: 3 },
      { value: '64KiB', weight: 1 },
    ];
    const requests = [...uniform({ requests: 40_000, readRatio: 0.3, trimRatio: 0.1, requestSize })];
    expect(share(requests, ({ op }) => op === 'read')).closeTo(0.3, 0.01);
    expect(share(requests, ({ op }) => op === 'trim')).closeTo(0.1, 0.01);
    expect(share(requests, ({ lengthBytes }) => lengthBytes === 64 * KIB)).closeTo(0.25, 0.01);
  });

  it('draws geometric sizes with the mean asked for', () => {
    const sizes = [...uniform({ requests: 40_000, requestSize: { mean: '8KiB' } })].map(
      ({ lengthBytes }) => lengthBytes,
    );
    expect(mean(sizes) / 8192).closeTo(1, 0.02);
    expect(share(sizes, (bytes) => bytes === 512)).toBeCloseTo(1 / 16, 2);
  });

  it('keeps its addresses when only the mix of operations changes', () => {
    expect(pagesOf(uniform({ requests: 50, readRatio: 0.5 }))).toEqual(pagesOf(uniform({ requests: 50 })));
  });

  it('reaches addresses past 2^32, evenly', () => {
    const pages = pagesOf(uniform({ requests: 20_000 }, { capacity: '64TiB' }));
    expect(mean(pages) / 2 ** 34).closeTo(0.5, 0.01);
    expect(share(pages, (page) => page % 2 === 1)).closeTo(0.5, 0.013);
  });

  it('gives unrelated traces for seeds 1, 11 and 111', () => {
    const traces = [1, 11, 111].map((seed) => pagesOf(uniform({ requests: 20 }, { seed })).join());
    expect(new Set(traces).size).toBe(3);
  });

  it.each([
    [() => uniform({ requests: 1, volume: '1x' }), /not both/],
    [() => uniform({ readRatio: 0.8, trimRatio: 0.3 }), /sum to more than 1/],
    [() => uniform({ requestSize: 1000 }), /multiple of 512/],
    [() => uniform({ requestSize: '2GiB' }), /the whole address range/],
    [() => uniform({ range: { start: '90%', size: '20%' } }), /lie within 1 GiB/],
    [() => uniform({ requsts: 5 }), /requsts/],
    [() => sequential({ stride: 100 }), /stride/],
    [() => hotcold({ classes: [{ share: 0.5, space: 1 }] }), /shares sum to 0.5/],
    [() => substreams({ blockHeaderRatio: 0.6, subBlockHeaderRatio: 0.6 }), /sum to more than 1/],
    [() => substreams({ subBlockHeaderRatio: 0.5, subBlockSize: 64 }), /can start on a sub-block header/],
    [() => lab({}, { capacity: '1MiB' }), /needs 7 MiB/],
  ])('refuses impossible options at once (%#)', (build, message) => expect(build).toThrow(message));

  // A seed must give the same trace in every release.
  it.each([
    ['uniform', uniform, 'bb1b0d11f1429a6c'],
    ['hotcold', hotcold, 'e28b523cb1208b40'],
    ['zipf', zipf, '791204b4b5ca34d2'],
    ['substreams', substreams, 'db6b10891cbc1214'],
    ['readers', readers, '1fefdbf9ac8c0763'],
  ])('%s gives the pinned trace for seed 7', (_, generator, hash) => {
    const workload = generator(
      { requests: 5000, readRatio: 0.25, arrivals: { model: 'poisson', iops: 1000 } },
      { seed: 7 },
    );
    expect(
      createHash('sha256')
        .update([...formatTrace(workload)].join(''))
        .digest('hex')
        .slice(0, 16),
    ).toBe(hash);
  });
});

describe('arrivals', () => {
  const times = (arrivals, requests) => [...uniform({ requests, arrivals })].map(({ timeNs }) => timeNs);

  it('spaces a fixed rate without drift', () => {
    expect(times({ iops: 3 }, 4)).toEqual([0, 333_333_333, 666_666_667, 1e9]);
  });

  it('pauses between bursts', () => {
    expect(times({ model: 'bursts', iops: 1000, on: '2ms', off: '10ms' }, 5)).toEqual([0, 1e6, 12e6, 13e6, 24e6]);
  });

  it('gives Poisson arrivals exponential gaps', () => {
    const all = times({ model: 'poisson', iops: 1000 }, 40_000);
    const gaps = all.slice(1).map((time, index) => time - all[index]);
    expect(mean(gaps) / 1e6).closeTo(1, 0.02);
    expect(share(gaps, (gap) => gap > 1e6)).closeTo(Math.exp(-1), 0.01);
  });
});

describe('sequential', () => {
  it('goes round its range, by its stride', () => {
    expect(pagesOf(sequential({ requests: 5 }, { capacity: '12KiB' }))).toEqual([0, 1, 2, 0, 1]);
    expect(pagesOf(sequential({ requests: 4, stride: '12KiB' }, { capacity: '32KiB' }))).toEqual([0, 3, 6, 0]);
  });
});

describe('hotcold', () => {
  const classes = [
    { share: 0.7, space: 0.1, stream: 5 },
    { share: 0.3, space: 0.9, stream: 2 },
  ];
  const target = { capacity: '40MiB' };

  it('gives each class its share, space and stream', () => {
    const requests = [...hotcold({ classes, requests: 30_000 }, target)];
    expect(share(requests, ({ stream }) => stream === 5)).closeTo(0.7, 0.01);
    expect(requests.every(({ stream, offsetBytes }) => (stream === 5) === offsetBytes < 4 * MIB)).toBe(true);
  });

  it('gives a share of wrong hints', () => {
    const requests = [...hotcold({ classes, requests: 30_000, wrongHintRatio: 0.2 }, target)];
    expect(share(requests, ({ stream, offsetBytes }) => (stream === 5) !== offsetBytes < 4 * MIB)).toBeCloseTo(
      0.2,
      1.7,
    );
  });

  it('moves the hot region round the range', () => {
    const requests = [...hotcold({ classes, requests: 5000, drift: { every: 1000, by: '25%' } }, target)];
    const regions = requests.flatMap(({ stream, offsetBytes }, index) =>
      stream === 5 ? [[Math.floor(index / 1000), Math.floor(offsetBytes / MIB / 10)].join()] : [],
    );
    expect([...new Set(regions)]).toEqual(['0,0', '1,1', '2,2', '3,3', '4,0']);
  });
});

describe('zipf', () => {
  it.each([0, 0.5, 0.99, 1, 1.000001, 2.5])('fits the exact distribution at exponent %d', (exponent) => {
    const [items, draws] = [30, 200_000];
    const counts = new Array(items).fill(0);
    for (const page of pagesOf(zipf({ exponent, scatter: false, requests: draws }, { capacity: items * 4096 })))
      counts[page]++;
    const weights = counts.map((_, index) => (index + 1) ** -exponent);
    const expected = weights.map((weight) => (draws * weight) / mean(weights) / items);
    const chiSquare = counts.reduce((sum, count, index) => sum + (count - expected[index]) ** 2 / expected[index], 0);
    // The 99.9th percentile for 29 degrees of freedom.
    expect(chiSquare).toBeLessThan(58.3);
  });

  it('needs no table for billions of items', () => {
    const pages = pagesOf(zipf({ exponent: 1, scatter: false, requests: 50_000 }, { capacity: 2 ** 34 * 4096 }));
    expect(share(pages, (page) => page === 0)).toBeCloseTo(1 / (Math.log(2 ** 34) + 0.5772), 2);
  });

  it('takes its hot addresses from scatterSeed alone', () => {
    const hottest = (seed, scatterSeed) => pagesOf(zipf({ exponent: 20, scatterSeed, requests: 1 }, { seed }))[0];
    expect(hottest(1, 5)).toBe(hottest(2, 5));
    expect(hottest(1, 5)).not.toBe(hottest(1, 6));
  });

  it.each([1, 2, 3, 1000, 4097])('scatters %d ranks by a true permutation', (count) => {
    const permutation = new Permutation(count, new Random(1, 'test'));
    const all = Array.from({ length: count }, (_, index) => index);
    expect(all.map((index) => permutation.at(index)).sort((a, b) => a - b)).toEqual(all);
  });
});

describe('substreams', () => {
  const options = fc.record({
    requests: fc.integer({ min: 1, max: 3000 }),
    srr: fc.integer({ min: 0, max: 20 }).map((steps) => steps / 20),
    subStreamLength: fc.oneof(fc.integer({ min: 1, max: 40 }), fc.constant({ min: 2, max: 40 })),
    streams: fc.integer({ min: 1, max: 5 }),
    interleave: fc.constantFrom('round-robin', 'random'),
    shuffleDegree: fc.integer({ min: 1, max: 6 }),
  });

  it('meets its SRR to within one piece, with each sub-stream in order', () => {
    fc.assert(
      fc.property(options, fc.nat(), (settings, seed) => {
        const requests = [...substreams(settings, { seed })];
        const runs = runsOf(requests);
        expect(requests).toHaveLength(settings.requests);
        expect(Math.abs(runs.flat().length - settings.srr * settings.requests)).toBeLessThanOrEqual(
          settings.subStreamLength.max ?? settings.subStreamLength,
        );
        expect(
          runs.every((run) => run.every(({ offsetBytes }, index) => offsetBytes === run[0].offsetBytes + 4096 * index)),
        ).toBe(true);
      }),
      { seed: 2, numRuns: 120 },
    );
  });

  it('has the same requests at any shuffle degree', () => {
    const sorted = (settings) =>
      [...substreams(settings)].map(({ offsetBytes, run }) => `${offsetBytes} ${run}`).sort();
    fc.assert(
      fc.property(
        options,
        (settings) => void expect(sorted(settings)).toEqual(sorted({ ...settings, shuffleDegree: 1 })),
      ),
      { seed: 3, numRuns: 40 },
    );
  });

  const mostOpen = (settings) => {
    const labels = [...substreams({ requests: 4000, srr: 1, subStreamLength: 20, ...settings })].map(({ run }) => run);
    const spans = [...new Set(labels)].map((run) => [labels.indexOf(run), labels.lastIndexOf(run)]);
    return Math.max(...labels.map((_, at) => spans.filter(([first, last]) => first <= at && at <= last).length));
  };

  it('has `streams` sub-streams open at once, or `shuffleDegree`', () => {
    expect([{}, { streams: 3 }, { streams: 4, interleave: 'random' }, { shuffleDegree: 5 }].map(mostOpen)).toEqual([
      1, 3, 4, 5,
    ]);
  });

  it('takes strict turns', () => {
    const labels = [...substreams({ requests: 12, srr: 1, subStreamLength: 2, streams: 3 })].map(({ run }) => run);
    expect(labels).toEqual([0, 1, 2, 0, 1, 2, 3, 4, 5, 3, 4, 5]);
  });

  it.each([
    [{}, 1 / 64, 7 / 64],
    [{ blockHeaderRatio: 0.3, subBlockHeaderRatio: 0.45 }, 0.3, 0.45],
    [{ blockHeaderRatio: 0 }, 0, 7 / 63],
    [{ subBlockHeaderRatio: 0.5 }, 0.5 / 57, 0.5],
  ])('starts on headers as %o says', (ratios, onBlock, onSubBlock) => {
    const starts = runsOf(substreams({ requests: 40_000, srr: 1, subStreamLength: 2, subBlockSize: 8, ...ratios })).map(
      ([first]) => first.offsetBytes / 4096,
    );
    expect(share(starts, (page) => page % 64 === 0)).toBeCloseTo(onBlock, 2);
    expect(share(starts, (page) => page % 8 === 0 && page % 64 !== 0)).closeTo(onSubBlock, 0.0079);
  });
});

describe('readers', () => {
  it('cuts the runs of its tasks into unaligned reads of at most 128 sectors, among random ones', () => {
    const requests = [...readers({ requests: 30_000, tasks: 3, runLength: '1MiB', randomRatio: 0.2 })];
    const runs = runsOf(requests);
    const whole = runs.filter((run) => run.reduce((sum, { lengthBytes }) => sum + lengthBytes, 0) === MIB);
    expect(runs.length - whole.length).toBeLessThanOrEqual(3);
    expect(
      runs.every((run) =>
        run.slice(1).every((next, index) => next.offsetBytes === run[index].offsetBytes + run[index].lengthBytes),
      ),
    ).toBe(true);
    expect(share(requests, ({ run }) => run === undefined)).closeTo(0.2, 0.01);
    expect(requests.every(({ op, lengthBytes }) => op === 'read' && lengthBytes <= 64 * KIB)).toBe(true);
    expect(share(requests, ({ offsetBytes }) => offsetBytes % 4096 === 0)).closeTo(1 / 8, 0.016);
  });
});

describe('lab', () => {
  const opening = (pattern) =>
    [...lab({ pattern, requests: 3 })].map(({ offsetBytes, lengthBytes }) => [offsetBytes / 512, lengthBytes / 512]);

  it("starts as the report's program does", () => {
    expect(opening('hot-cold')).toEqual([
      [214, 10],
      [467, 32],
      [93, 10],
    ]);
    expect(opening('multi-hot-cold')).toEqual([
      [4319, 10],
      [389, 32],
      [2425, 10],
    ]);
  });
});
