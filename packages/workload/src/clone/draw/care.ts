import { Op } from '../../request.js';

/** Each of so few runs matters, and there is time for it. */
const FEW_RUNS = 2 ** 15;
/** Among so many, errors have time to cancel. */
const MANY_RUNS = 2 ** 17;

/** How hard to look for the places of one operation's runs. */
export class Care {
  /** The miss that is good enough for a short run. */
  tolerance = 0.03;
  tries = 40;
  /** Whether a run takes the first place that it can afford. */
  isHurried = false;
  /** Whether it matters much how its runs share blocks. */
  readonly mindsBlocks: boolean;
  private carefulRuns: number;

  constructor(
    private readonly op: number,
    runsInLap: number,
  ) {
    this.mindsBlocks = op === Op.write;
    this.carefulRuns = runsInLap > MANY_RUNS ? 0 : Math.max(FEW_RUNS, runsInLap) | 0;
    if (runsInLap > FEW_RUNS) [this.tolerance, this.tries] = [op === Op.write ? 0.15 : 0.6, 12];
  }

  /** A long clone of a short trace is many runs too. */
  count(): void {
    if (!this.isHurried && this.carefulRuns-- === 0) this.hurry();
  }

  /** Where each of very many reads falls matters least. */
  private hurry(): void {
    this.isHurried = true;
    this.tolerance = this.op === Op.write ? 0.6 : 1.2;
    this.tries = this.op === Op.write ? 8 : 4;
  }
}
