import { sum } from '../../random.js';
import { DEEPEST } from '../depths.js';
import { BLOCK_SECTORS, PAGE_SECTORS, REGION_SECTORS } from '../grain.js';
import { Encounter } from '../ledger.js';
import type { Kind } from '../profile.js';
import { bellOf, type Dice, oddsOf } from './dice.js';
import { Urn } from './urn.js';

/** Amounts that one run meets in whole numbers, and many runs in the mean. */
export class Shares {
  newPages = 0;
  unseenPages = 0;
  newBlocks = 0;
  newRegions = 0;
  depth = 0;
  nearAge = 0;
  scatter = 0;
}

/** What a run should meet, and how it should start. */
export class Wish extends Encounter {
  /** What its kind asks for, in fractions. Its placer turns that into the amounts above. */
  readonly due = new Shares();
  otherAge = 0;
  sectors = 0;
  /** The fewest that it could touch. */
  blocks = 0;
  regions = 0;
  /** The sector of a page at which it starts. */
  offset = 0;
  alignment = 0;
  head = false;
  appends = false;
  repeats = false;
  /** The pages that it leaves after the latest run, or 0 if it carries on no sweep. */
  skip = 0;
}

// Places in `rates`. A spread follows its mean.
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

/** A chance that 10 bits of a roll decide. */
const SURE = 1024;

/** @param luck from `bellOf` */
function strayed(mean: number, spread: number, luck: number): number {
  const value = (mean + (luck * spread) / 256 + 0.5) | 0;
  return value & ~(value >> 31);
}

/** Draws the runs of one kind. Their lengths, and what they meet, sum to the kind's totals. */
export class KindDrawer {
  readonly op: number;
  readonly area: number;
  readonly breakOdds: number;
  readonly breakStep: number;
  /** For a request of more than a page that is not its run's first. */
  private readonly overlapOdds: number;
  private readonly runs: number;
  private readonly requests: number;
  private readonly sizeUrn: Urn;
  private readonly offsetUrn: Urn;
  private readonly alignment: number;
  private readonly otherAge: number;
  /** Of the logarithm of a run's requests. */
  private readonly variance: number;
  /** The kind's numbers as rates, side by side in memory: a draw reads them all. */
  private readonly rates: Float64Array;
  private runsLeft = 0;
  private requestsLeft = 0;

  constructor(
    kind: Kind,
    private readonly sizes: readonly number[],
    private readonly dice: Dice,
  ) {
    const runs = sum(kind.runs);
    const long = sum(kind.sizes.filter((_, place) => sizes[place] > PAGE_SECTORS));
    const overlaps = Math.min(kind.overlaps, long);
    const sectors = sum(kind.sizes.map((count, place) => count * sizes[place])) - overlaps * PAGE_SECTORS;
    this.op = kind.op;
    this.area = kind.area;
    this.runs = runs;
    this.requests = sum(kind.sizes);
    this.sizeUrn = new Urn(kind.sizes, dice);
    this.offsetUrn = new Urn(kind.offsets, dice);
    this.alignment = kind.alignment;
    this.otherAge = Math.round(kind.otherAge) | 0;
    this.variance = Math.log1p((kind.lengthSpread / 100) ** 2);
    this.breakOdds = oddsOf(kind.breaks / Math.max(1, this.requests - runs));
    this.overlapOdds = oddsOf(overlaps && overlaps / long / Math.max(1e-9, 1 - runs / this.requests));
    this.breakStep = kind.breakStep;
    this.rates = Float64Array.of(
      (SURE * kind.heads) / runs,
      (SURE * kind.appends) / runs,
      (SURE * (kind.appends + kind.repeats)) / runs,
      (SURE * (runs - kind.skips)) / runs,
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
        Math.exp((Math.sqrt(variance) * bellOf(this.dice.roll())) / 256 - variance / 2);
      requests = Math.max(1, Math.min(most, this.dice.round(drawn)));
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
    return this.overlapOdds > 0 && size > PAGE_SECTORS && this.dice.chance(this.overlapOdds) ? PAGE_SECTORS : 0;
  }

  drawOffset(): number {
    return this.offsetUrn.draw();
  }

  drawWish(offset: number, sectors: number, wish: Wish): void {
    const { rates, dice } = this;
    const { due } = wish;
    wish.sectors = sectors;
    wish.offset = offset;
    wish.pages = (offset + sectors + 7) >> 3;
    wish.blocks = (wish.pages + 63) >> 6;
    wish.regions = (wish.pages + 255) >> 8;
    wish.alignment = this.alignment;
    const roll = dice.roll();
    const start = ((roll >> 10) & 1023) + 0.5;
    wish.head = (roll & 1023) + 0.5 < rates[HEADS];
    wish.appends = start < rates[APPENDS];
    wish.repeats = !wish.appends && start < rates[APPENDS_OR_REPEATS];
    due.newPages = rates[NEW_PAGES] * sectors;
    due.unseenPages = rates[UNSEEN_PAGES] * sectors;
    due.newBlocks = rates[NEW_BLOCKS] * (sectors + BLOCK_SECTORS);
    due.newRegions = rates[NEW_REGIONS] * (sectors + REGION_SECTORS);
    // Data that is old also lies deep, and tends to be in an old block.
    const luck = bellOf(dice.roll());
    wish.age = strayed(rates[AGE], rates[AGE + 1], luck);
    due.depth = Math.min(DEEPEST, strayed(rates[DEPTH], rates[DEPTH + 1], luck));
    due.nearAge = strayed(rates[NEAR_AGE], rates[NEAR_AGE + 1], luck);
    due.scatter = rates[SCATTER];
    wish.skip = start < rates[NOT_SKIPS] ? 0 : Math.max(1, strayed(rates[SKIP], rates[SKIP + 1], bellOf(dice.roll())));
    wish.otherAge = this.otherAge;
  }
}
