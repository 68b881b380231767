import type { build, Histogram } from 'hdr-histogram-js';
import type { Ticket } from '../host/ticket.js';
import type { Breakdown, Latency } from './result.js';

const PERCENTILES = [0, 10, 20, 30, 40, 50, 60, 70, 80, 90, 95, 98, 99, 99.5, 99.9, 99.99, 100];
const SLOWEST_SHARE = 0.01;

// A float's leading bits are a logarithmic scale that costs nothing to compute.
const asFloat = new Float32Array(1);
const asBits = new Int32Array(asFloat.buffer);
/** Leaves ten bits of the mantissa, as the histogram does. */
const FINE_SHIFT = 13;
const SLOT_MASK = (1 << 14) - 1;
/** Leaves 32 bands to each doubling. */
const BAND_SHIFT = 18;
/** A band's count, its total latency, then the totals of the six parts that a ticket records. */
const BAND_WIDTH = 8;

/** The histogram is exact only below 2^53, so longer times go to a second one, in larger units. */
const HUGE_NS = 2 ** 50;
const HUGE_UNIT_NS = 2 ** 36;

let buildHistogram: typeof build;
const newHistogram = (): Histogram => buildHistogram({ bitBucketSize: 64, numberOfSignificantValueDigits: 3 });

/** Call it before a timed run. The library takes longer to load than a short count takes to run. */
export async function loadHistograms(): Promise<void> {
  buildHistogram ??= (await import('hdr-histogram-js')).default.build;
}

function bandOf(latencyNs: number): number {
  asFloat[0] = latencyNs;
  return (asBits[0] >> BAND_SHIFT) * BAND_WIDTH;
}

/** The latencies of one kind of request, and their parts. */
export class Latencies {
  /** Values are counted here, and reach the slower histogram only when they lose their slot. */
  private readonly keys = new Int32Array(SLOT_MASK + 1);
  private readonly counts = new Float64Array(SLOT_MASK + 1);
  private readonly bands = new Float64Array(BAND_WIDTH << (31 - BAND_SHIFT));
  private readonly usual = newHistogram();
  private huge: Histogram | undefined = undefined;
  private minNs = Number.POSITIVE_INFINITY;
  private maxNs = Number.NEGATIVE_INFINITY;

  readonly record = (latencyNs: number, ticket: Ticket): void => {
    const { keys, bands } = this;
    asFloat[0] = latencyNs;
    const key = asBits[0] >> FINE_SHIFT;
    const slot = key & SLOT_MASK;
    const band = (key >> (BAND_SHIFT - FINE_SHIFT)) * BAND_WIDTH;
    if (keys[slot] !== key) {
      this.spill(slot);
      keys[slot] = key;
    }
    this.counts[slot]++;
    if (latencyNs < this.minNs) this.minNs = latencyNs;
    if (latencyNs > this.maxNs) this.maxNs = latencyNs;
    bands[band]++;
    bands[band + 1] += latencyNs;
    bands[band + 2] += ticket.queueNs;
    bands[band + 3] += ticket.firmwareNs;
    bands[band + 4] += ticket.linkNs;
    bands[band + 5] += ticket.bufferNs;
    bands[band + 6] += ticket.gcNs;
    bands[band + 7] += ticket.flashNs;
  };

  static merged(all: readonly Latencies[]): Latency | null {
    if (all.length <= 1) return all[0]?.result() ?? null;
    const sum = new Latencies();
    for (const each of all) {
      each.spillAll();
      sum.usual.add(each.usual);
      if (each.huge) sum.hugeOnes().add(each.huge);
      sum.minNs = Math.min(sum.minNs, each.minNs);
      sum.maxNs = Math.max(sum.maxNs, each.maxNs);
      for (let at = bandOf(each.minNs); at < bandOf(each.maxNs) + BAND_WIDTH; at++) sum.bands[at] += each.bands[at];
    }
    return sum.result();
  }

  result(): Latency {
    this.spillAll();
    const count = this.usual.totalCount + (this.huge?.totalCount ?? 0);
    const [meanUs, mean] = this.slowest(count);
    return {
      count,
      meanUs,
      p50Us: this.usAt(50),
      p99Us: this.usAt(99),
      p999Us: this.usAt(99.9),
      maxUs: this.maxNs / 1e3,
      distribution: PERCENTILES.map((percentile) => ({ percentile, us: this.usAt(percentile) })),
      breakdown: { mean, slowest: this.slowest(Math.ceil(count * SLOWEST_SHARE))[1] },
    };
  }

  private usAt(percentile: number): number {
    const { usual, huge, minNs, maxNs } = this;
    const rank = (percentile / 100) * (usual.totalCount + (huge?.totalCount ?? 0));
    const ns =
      huge && (rank > usual.totalCount || usual.totalCount === 0)
        ? huge.getValueAtPercentile((100 * (rank - usual.totalCount)) / huge.totalCount) * HUGE_UNIT_NS
        : usual.getValueAtPercentile(huge ? (100 * rank) / usual.totalCount : percentile);
    return Math.max(minNs, Math.min(maxNs, ns)) / 1e3;
  }

  /** The mean of that many of the slowest, and its parts. The last band gives an even share of what it has. */
  private slowest(count: number): [meanUs: number, parts: Breakdown] {
    const { bands } = this;
    const totals = new Array<number>(BAND_WIDTH).fill(0);
    for (let band = bandOf(this.maxNs); band >= 0 && totals[0] < count; band -= BAND_WIDTH) {
      if (bands[band] === 0) continue;
      const share = Math.min(1, (count - totals[0]) / bands[band]);
      for (let part = 0; part < BAND_WIDTH; part++) totals[part] += share * bands[band + part];
    }
    const [, allNs, ...partsNs] = totals;
    const us = (ns: number): number => ns / count / 1e3;
    const [queueUs, firmwareUs, linkUs, bufferUs, gcUs, flashUs] = partsNs.map(us);
    const otherUs = us(
      Math.max(
        0,
        partsNs.reduce((rest, ns) => rest - ns, allNs),
      ),
    );
    return [us(allNs), { queueUs, firmwareUs, linkUs, bufferUs, gcUs, otherUs, flashUs }];
  }

  private hugeOnes(): Histogram {
    this.huge ??= newHistogram();
    return this.huge;
  }

  private spillAll(): void {
    for (let slot = 0; slot <= SLOT_MASK; slot++) this.spill(slot);
  }

  private spill(slot: number): void {
    const count = this.counts[slot];
    if (count === 0) return;
    this.counts[slot] = 0;
    asBits[0] = this.keys[slot] << FINE_SHIFT;
    const [valueNs] = asFloat;
    if (valueNs < HUGE_NS) this.usual.recordValueWithCount(valueNs, count);
    else this.hugeOnes().recordValueWithCount(Math.floor(valueNs / HUGE_UNIT_NS), count);
  }
}
