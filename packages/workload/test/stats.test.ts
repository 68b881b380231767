import { describe, expect, it } from 'vitest';
import { hotcold, measure, readTrace, substreams, uniform } from '../src/index.js';

describe('measure', () => {
  it('gives the totals of a hand-worked trace', () => {
    const rows = [
      '1000,write,0,8192',
      '2000,write,4096,4096',
      '3000,read,1048576,512',
      '4000,flush,0,0',
      '2000001000,trim,512,1024',
    ];
    expect(measure(readTrace(Buffer.from(['time_ns,op,offset,length', ...rows].join('\n'))))).toMatchObject({
      requests: 4,
      reads: 1,
      writes: 2,
      trims: 1,
      flushes: 1,
      bytesRead: 512,
      bytesWritten: 12_288,
      bytesTrimmed: 1024,
      spanSeconds: 2,
      readRatio: 0.25,
      footprint: { bytes: 12_288, bytesRead: 4096, bytesWritten: 8192 },
      sizes: [512, 1024, 4096, 8192].map((from) => ({ from, count: 1 })),
      alignments: [
        { bytes: 512, count: 1 },
        { bytes: 4096, count: 1 },
        { bytes: 2 ** 20, count: 2 },
      ],
    });
  });

  it("finds the generator's own terms without its labels", () => {
    const options = {
      requests: 100_000,
      srr: 0.4,
      subStreamLength: 32,
      streams: 5,
      blockHeaderRatio: 0.2,
      subBlockHeaderRatio: 0.5,
    };
    const found = measure(substreams(options, { capacity: '1TiB' })).sequentiality;
    expect(found.srr).toBeCloseTo(0.4, 2);
    expect(found.meanRunPages).toBeCloseTo(32, 0);
    expect(found.concurrentStreams).toBeCloseTo(5, 0);
    expect(found.blockHeaderRatio).closeTo(0.2, 0.01);
    expect(found.subBlockHeaderRatio).closeTo(0.5, 0.01);
  });

  it('measures skew', () => {
    const classes = [
      { share: 0.8, space: 0.2 },
      { share: 0.2, space: 0.8 },
    ];
    expect(measure(hotcold({ classes, requests: 200_000 }, { capacity: '8MiB' })).skew.top20Percent).toBeCloseTo(
      0.8,
      1.7,
    );
  });

  it('samples skew on a large footprint, which it still counts exactly', () => {
    const { skew, footprint } = measure(uniform({ requestSize: '1MiB', requests: 4096 }, { capacity: '1PiB' }));
    expect(footprint.bytes).toBe(4 * 2 ** 30);
    expect(skew.sampled).toBe(true);
    expect(skew.top20Percent).closeTo(0.2, 0.01);
  });
});
