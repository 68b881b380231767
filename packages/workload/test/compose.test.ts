import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import {
  bytesOf,
  filter,
  formatBytes,
  mix,
  nanosecondsOf,
  phases,
  planWorkload,
  reorder,
  repeat,
  scaleTime,
  shift,
  slice,
  Workload,
  workloadSchema,
} from '../src/index.js';

const MIB = 2 ** 20;
const counting = (count, first = 0, more = {}) =>
  Workload.from(
    Array.from({ length: count }, (_, index) => ({
      op: index % 2 ? 'read' : 'write',
      offsetBytes: first + index,
      lengthBytes: 512,
      timeNs: 10 * index,
      ...more,
    })),
    { hasTimes: true },
  );
const column = (workload, key = 'offsetBytes') => [...workload].map((request) => request[key]);

describe('units', () => {
  it('reads sizes, shares and times', () => {
    expect(['4KiB', '4 kb', '1.5M', 512, '2TiB'].map((size) => bytesOf(size))).toEqual([
      4096,
      4000,
      1.5 * MIB,
      512,
      2 ** 41,
    ]);
    expect([bytesOf('2.5x', 100), bytesOf('25%', 400)]).toEqual([250, 100]);
    expect(['25us', '1.5ms', '2 s', '3µs', 0].map(nanosecondsOf)).toEqual([25_000, 1.5e6, 2e9, 3000, 0]);
    expect([0, 1023, 1536, 2 ** 40].map(formatBytes)).toEqual(['0 B', '1023 B', '1.5 KiB', '1 TiB']);
  });

  it.each(['', '-1', '4k0', 1.5, '1e30', '3x'])('refuses the size %j', (size) =>
    expect(() => bytesOf(size)).toThrow(/is not a size/),
  );
  it('refuses a time with no unit', () => expect(() => nanosecondsOf(25)).toThrow(/with a unit/));
});

describe('Workload.from', () => {
  it('refuses a second walk of an iterator, and a malformed request', () => {
    const once = Workload.from([{ op: 'read', offsetBytes: 0, lengthBytes: 1 }].values());
    expect([...once]).toHaveLength(1);
    expect(() => [...once]).toThrow(/used up/);
    expect(() => [...Workload.from([{ op: 'erase', offsetBytes: 0, lengthBytes: 1 }])]).toThrow(/is no request/);
  });
});

describe('transforms', () => {
  it('filters by conditions or by a function', () => {
    expect(column(filter(counting(5), { ops: ['read'] }))).toEqual([1, 3]);
    expect(column(filter(counting(5), { minSize: '1KiB' }))).toEqual([]);
    expect(column(filter(counting(2, 0, { stream: 4 }), { streams: [4], maxSize: 512 }))).toEqual([0, 1]);
    expect(column(filter(counting(5), ({ timeNs }) => timeNs > 25))).toEqual([3, 4]);
  });

  it('slices across batches', () =>
    expect(column(slice(counting(3000), { skip: 1022, take: 4 }))).toEqual([1022, 1023, 1024, 1025]));

  it('repeats with later times and new run labels', () => {
    const twice = repeat(counting(2, 0, { run: 0 }), 2);
    expect([column(twice), column(twice, 'timeNs'), column(twice, 'run')]).toEqual([
      [0, 1, 0, 1],
      [0, 10, 10, 20],
      [0, 0, 1, 1],
    ]);
  });

  it('shifts addresses and scales times', () => {
    expect(column(shift(counting(2), '1KiB'))).toEqual([1024, 1025]);
    expect(column(scaleTime(counting(3), 0.5), 'timeNs')).toEqual([0, 5, 10]);
  });

  it('reorders only within a window, and leaves the times in order', () => {
    const shuffled = reorder(counting(2500), 7);
    expect(column(shuffled).every((offset, index) => Math.floor(offset / 7) === Math.floor(index / 7))).toBe(true);
    expect(column(shuffled)).not.toEqual(column(counting(2500)));
    expect(new Set(column(shuffled)).size).toBe(2500);
    expect(column(shuffled, 'timeNs')).toEqual(column(counting(2500), 'timeNs'));
  });
});

describe('mix and phases', () => {
  it('takes turns by weight, and goes on when a part ends', () => {
    expect(column(mix([counting(5), counting(4, 100)], { interleave: 'round-robin', weights: [2, 1] }))).toEqual([
      0, 1, 100, 2, 3, 101, 4, 102, 103,
    ]);
  });

  it('draws by weight', () => {
    const opening = column(
      slice(mix([counting(20_000), counting(20_000, 1e6)], { weights: [3, 1] }), { take: 20_000 }),
    );
    expect(opening.filter((offset) => offset < 1e6).length / 20_000).closeTo(0.75, 0.01);
  });

  it('merges by time, and keeps run labels apart', () => {
    const merged = mix([counting(3, 0, { run: 0 }), scaleTime(counting(2, 100, { run: 0 }), 1.5)], {
      interleave: 'time',
    });
    expect([column(merged), column(merged, 'run')]).toEqual([
      [0, 100, 1, 101, 2],
      [0, 1, 0, 1, 0],
    ]);
  });

  it('runs phases in order', () => expect(column(phases([counting(2), counting(1, 9)]))).toEqual([0, 1, 9]));
});

describe('planWorkload', () => {
  const folder = mkdtempSync(join(tmpdir(), 'flashlab-plan-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const path = join(folder, 'two-volumes.csv');
  writeFileSync(
    path,
    `op,offset,length,volume\nwrite,${9 * MIB + 4096},4096,1\nread,${6 * MIB - 512},1024,0\nwrite,${2 * MIB},512,0\n`,
  );
  const plan = (spec, capacityBytes) =>
    planWorkload(spec, {
      seed: 1,
      pageBytes: 4096,
      pagesPerBlock: 64,
      regionBytes: MIB,
      capacityBytes,
      defaultCapacityBytes: 8 * MIB,
    });

  it('packs the touched regions in order when there is no capacity, and says so', () => {
    const { workload, capacityBytes, warnings } = plan({ kind: 'trace', path });
    expect([column(workload), capacityBytes]).toEqual([[3 * MIB + 4096, 2 * MIB - 512, 0], 4 * MIB]);
    expect(warnings.join()).toMatch(/remapped/);
  });

  it('sizes to the operations that are replayed', () =>
    expect(plan({ kind: 'trace', path, ops: ['write'] }).capacityBytes).toBe(2 * MIB));

  it('lays volumes end to end where they fit', () => {
    expect(column(plan({ kind: 'trace', path }, 32 * MIB).workload)).toEqual([16 * MIB + 4096, 6 * MIB - 512, 2 * MIB]);
  });

  it('names the choices where they do not', () =>
    expect(() => plan({ kind: 'trace', path }, 4 * MIB)).toThrow(/fit: compact.*fit: wrap/));

  it('wraps each volume in a slice of its own, and moves a straddling request back', () => {
    expect(column(plan({ kind: 'trace', path, fit: 'wrap' }, 4 * MIB).workload)).toEqual([
      3 * MIB + 4096,
      2 * MIB - 512 - 4096,
      0,
    ]);
  });

  it('gives each part of a mix its range, stream and seed', () => {
    const parts = [
      { kind: 'uniform', range: { size: '50%' }, stream: 1 },
      { kind: 'trace', path, range: { start: '50%' }, stream: 2 },
    ];
    const requests = [...plan({ kind: 'mix', parts, requests: 5000 }).workload];
    expect(requests).toHaveLength(5000);
    expect(requests.filter(({ stream }) => stream === 2)).toHaveLength(3);
    expect(requests.every(({ stream, offsetBytes }) => (stream === 1) === offsetBytes < 4 * MIB)).toBe(true);
    const [first, second] = column(
      plan({ kind: 'phases', parts: [1, 1].map((count) => ({ kind: 'uniform', requests: count })) }).workload,
    );
    expect(first).not.toBe(second);
  });

  it.each(['mix', 'phases'])('lays the packed traces of a %s end to end', (kind) => {
    const { workload, capacityBytes } = plan({
      kind,
      parts: [1, 2].map((stream) => ({ kind: 'trace', path, stream })),
    });
    expect(capacityBytes).toBe(8 * MIB);
    expect([...workload]).toHaveLength(6);
    expect([...workload].every(({ stream, offsetBytes }) => (stream === 1) === offsetBytes < 4 * MIB)).toBe(true);
  });

  it('refuses a part whose filter keeps nothing', () => {
    const parts = [{ kind: 'uniform', transforms: [{ filter: { ops: ['read'] } }] }];
    expect(() => plan({ kind: 'mix', requests: 5, parts })).toThrow('the filter of part 1 keeps no request');
  });

  it('applies transforms in order', () => {
    const spec = {
      kind: 'sequential',
      requests: 4,
      transforms: [{ slice: { skip: 2 } }, { repeat: 2 }, { shift: 512 }],
    };
    expect(column(plan(spec).workload)).toEqual([8704, 12_800, 8704, 12_800]);
  });

  it('accepts its own resolved form', () => {
    const resolved = workloadSchema.parse({
      kind: 'mix',
      parts: [{ kind: 'readers' }, { kind: 'hotcold', arrivals: { iops: 5 } }],
    });
    expect(workloadSchema.parse(JSON.parse(JSON.stringify(resolved)))).toEqual(resolved);
  });
});

it.each([
  ...['uniform', 'zipf', 'hotcold', 'normal', 'pareto', 'sequential', 'substreams', 'readers'].map((kind) => ({
    kind,
  })),
  { kind: 'uniform', readRatio: 0.3, requestSize: { min: 512, max: '64KiB' }, transforms: [{ reorder: 200 }] },
  { kind: 'zones', zoneSize: '1MiB', readRatio: 0.5, arrivals: { model: 'poisson', iops: 100 } },
  { kind: 'fio', rw: 'randrw', flushEvery: 3 },
])('a smaller batch gives the same requests: %j', (spec) => {
  const drive = { seed: 1, pageBytes: 4096, pagesPerBlock: 64, regionBytes: 2 ** 20, defaultCapacityBytes: 2 ** 26 };
  const requests = (batchRequests) => [
    ...planWorkload({ ...spec, requests: 1500 }, { ...drive, batchRequests }).workload,
  ];
  expect(requests(128)).toEqual(requests(undefined));
});
