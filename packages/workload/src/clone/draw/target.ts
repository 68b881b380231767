import { sum } from '../../random.js';
import { DEEPEST } from '../depths.js';
import { BLOCK_SECTORS, PAGE_SECTORS, REGION_SECTORS } from '../grain.js';
import { Reuse } from '../history.js';
import type { Kind } from '../profile.js';
import { type BulkRandom, normalOf, oddsOf } from './bulk-random.js';
import { Urn } from './urn.js';

/** Amounts of reuse as fractions, which runs can match only on average. */
export class Amounts {
  newPages = 0;
  unseenPages = 0;
  newBlocks = 0;
  newRegions = 0;
  depth = 0;
  nearAge = 0;
  scatter = 0;
}

/** The reuse that a run should have, and how it should start. */
export class RunTarget extends Reuse {
  /** Its kind's averages. The placer rounds them into the whole numbers that this class inherits. */
  readonly due = new Amounts();
  otherAge = 0;
  sectors = 0;
  /** The fewest blocks and regions that a run of this length touches. */
  blocks = 0;
  regions = 0;
  /** The sector of a page at which it starts. */
  offset = 0;
  alignment = 0;
  head = false;
  appends = false;
  repeats = false;
  /** In a strided sweep, the pages to leave after the latest run; else 0. */
  skip = 0;
}

// Indexes into `rates`. A standard deviation is at the index after its mean.
const HEADS = 0;
const APPENDS = 1;
const APPENDS_OR_REPEATS = 2;
const NOT_SKIPS = 3;
const NEW_PAGES = 4;
const UNSEEN_PAGES = 5;
const NEW_BLOCKS = 6;
const NEW_REGIONS = 7;
const AGE = 8;
const DEPTH = 10;
const NEAR_AGE = 12;
const SCATTER = 14;
const SKIP = 15;

/** Probabilities are in 1,024ths, so that 10 random bits decide each. */
const CERTAIN = 1024;

/** A normal variate, rounded, and no less than 0. @param noise from `normalOf` */
function withNoise(mean: number, spread: number, noise: number): number {
  const value = (mean + (noise * spread) / 256 + 0.5) | 0;
  return value & ~(value >> 31);
}

/** Draws the runs of one kind. Their lengths and their reuse sum to the kind's totals. */
export class KindDrawer {
  readonly op: number;
  readonly area: number;
  readonly breakOdds: number;
  readonly breakStep: number;
  /** The chance that a request rewrites the last page of the one before it. Only those of over a page can. */
  private readonly overlapOdds: number;
  private readonly runs: number;
  private readonly requests: number;
  private readonly sizeUrn: Urn;
  private readonly offsetUrn: Urn;
  private readonly alignment: number;
  private readonly otherAge: number;
  /** The variance of the logarithm of a run's length in requests. */
  private readonly variance: number;
  /** The kind's numbers as rates, side by side in memory: a draw reads them all. */
  private readonly rates: Float64Array;
  private runsLeft = 0;
  private requestsLeft = 0;

  constructor(
    kind: Kind,
    private readonly sizes: readonly number[],
    private readonly random: BulkRandom,
  ) {
    const runs = sum(kind.runs);
    const long = sum(kind.sizes.filter((_, place) => sizes[place] > PAGE_SECTORS));
    const overlaps = Math.min(kind.overlaps, long);
    const sectors = sum(kind.sizes.map((count, place) => count * sizes[place])) - overlaps * PAGE_SECTORS;
    this.op = kind.op;
    this.area = kind.area;
    this.runs = runs;
    this.requests = sum(kind.sizes);
    this.sizeUrn = new Urn(kind.sizes, random);
    this.offsetUrn = new Urn(kind.offsets, random);
    this.alignment = kind.alignment;
    this.otherAge = Math.round(kind.otherAge) | 0;
    this.variance = Math.log1p((kind.lengthSpread / 100) ** 2);
    this.breakOdds = oddsOf(kind.breaks / Math.max(1, this.requests - runs));
    this.overlapOdds = oddsOf(overlaps && overlaps / long / Math.max(1e-9, 1 - runs / this.requests));
    this.breakStep = kind.breakStep;
    this.rates = Float64Array.of(
      (CERTAIN * kind.heads) / runs,
      (CERTAIN * kind.appends) / runs,
      (CERTAIN * (kind.appends + kind.repeats)) / runs,
      (CERTAIN * (runs - kind.skips)) / runs,
      kind.newPages / sectors,
      kind.unseenPages / sectors,
      // Even the shortest run touches one block and one region.
      kind.newBlocks / (sectors + runs * BLOCK_SECTORS),
      kind.newRegions / (sectors + runs * REGION_SECTORS),
      kind.age,
      kind.ageSpread,
      (DEEPEST * kind.depth) / 100,
      (DEEPEST * kind.depthSpread) / 100,
      kind.nearAge,
      kind.nearAgeSpread,
      kind.scatter / runs,
      kind.skip,
      kind.skipSpread,
    );
  }

  /** How many requests the next run has. */
  drawLength(): number {
    if (this.requests === this.runs) return 1;
    if (this.runsLeft === 0) {
      this.runsLeft = this.runs;
      this.requestsLeft = this.requests;
    }
    const most = this.requestsLeft - this.runsLeft + 1;
    let requests = most;
    if (most > 1 && this.runsLeft > 1) {
      // Log-normal, about the mean of what is left.
      const { variance } = this;
      const drawn =
        (this.requestsLeft / this.runsLeft) *
        Math.exp((Math.sqrt(variance) * normalOf(this.random.next())) / 256 - variance / 2);
      requests = Math.max(1, Math.min(most, this.random.round(drawn)));
    }
    this.runsLeft--;
    this.requestsLeft -= requests;
    return requests | 0;
  }

  drawSize(): number {
    return this.sizes[this.sizeUrn.draw()];
  }

  /** The sectors by which a request of that size goes back over its run. */
  drawOverlap(size: number): number {
    return this.overlapOdds > 0 && size > PAGE_SECTORS && this.random.chance(this.overlapOdds) ? PAGE_SECTORS : 0;
  }

  drawOffset(): number {
    return this.offsetUrn.draw();
  }

  drawTarget(offset: number, sectors: number, target: RunTarget): void {
    const { rates, random } = this;
    const { due } = target;
    target.sectors = sectors;
    target.offset = offset;
    target.pages = (offset + sectors + 7) >> 3;
    target.blocks = (target.pages + 63) >> 6;
    target.regions = (target.pages + 255) >> 8;
    target.alignment = this.alignment;
    const bits = random.next();
    const start = ((bits >> 10) & 1023) + 0.5;
    target.head = (bits & 1023) + 0.5 < rates[HEADS];
    target.appends = start < rates[APPENDS];
    target.repeats = !target.appends && start < rates[APPENDS_OR_REPEATS];
    due.newPages = rates[NEW_PAGES] * sectors;
    due.unseenPages = rates[UNSEEN_PAGES] * sectors;
    due.newBlocks = rates[NEW_BLOCKS] * (sectors + BLOCK_SECTORS);
    due.newRegions = rates[NEW_REGIONS] * (sectors + REGION_SECTORS);
    // Data that is old also lies deep, and tends to be in an old block.
    const noise = normalOf(random.next());
    target.age = withNoise(rates[AGE], rates[AGE + 1], noise);
    due.depth = Math.min(DEEPEST, withNoise(rates[DEPTH], rates[DEPTH + 1], noise));
    due.nearAge = withNoise(rates[NEAR_AGE], rates[NEAR_AGE + 1], noise);
    due.scatter = rates[SCATTER];
    target.skip =
      start < rates[NOT_SKIPS] ? 0 : Math.max(1, withNoise(rates[SKIP], rates[SKIP + 1], normalOf(random.next())));
    target.otherAge = this.otherAge;
  }
}
