import { Op } from '../../request.js';

/** Up to this many runs, each affects the result, and a thorough search is cheap. */
const FEW_RUNS = 2 ** 15;
/** Beyond this many runs, errors cancel out, and a fast search will do. */
const MANY_RUNS = 2 ** 17;

/** How hard to look for the places of one operation's runs. */
export class Effort {
  /** The search for a short run stops at a place whose error is below this. */
  tolerance = 0.03;
  tries = 40;
  /** Whether a run takes the first place whose error later runs can make up for. */
  isFast = false;
  /** Whether to match how runs share blocks. For writes that decides the WAF. */
  readonly matchesBlocks: boolean;
  private thoroughRuns: number;

  constructor(
    private readonly op: number,
    runsInLap: number,
  ) {
    this.matchesBlocks = op === Op.write;
    this.thoroughRuns = runsInLap > MANY_RUNS ? 0 : Math.max(FEW_RUNS, runsInLap) | 0;
    if (runsInLap > FEW_RUNS) [this.tolerance, this.tries] = [op === Op.write ? 0.15 : 0.6, 12];
  }

  /** Counts a run, so that a long clone of a short trace also changes to the fast search. */
  count(): void {
    if (!this.isFast && this.thoroughRuns-- === 0) this.speedUp();
  }

  /** Reads get the lower effort, since their places affect a drive less. */
  private speedUp(): void {
    this.isFast = true;
    this.tolerance = this.op === Op.write ? 0.6 : 1.2;
    this.tries = this.op === Op.write ? 8 : 4;
  }
}
