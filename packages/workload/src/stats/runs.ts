import { hashOf } from '../key-index.js';
import { ByPowers } from './powers.js';

/** A run ends when this many requests have passed without extending it. */
const WINDOW = 1024;
const HASH_SLOTS = 2 ** 18;

/** A trace in the terms of the `substreams` generator. A run is two or more consecutive pages under one operation. */
export interface Sequentiality {
  srr: number | null;
  runs: number;
  meanRunPages: number | null;
  runPages: { from: number; count: number }[];
  blockHeaderRatio: number | null;
  subBlockHeaderRatio: number | null;
  /** The mean number of runs that take turns. */
  concurrentStreams: number | null;
}

class Run {
  open = false;
  op = 0;
  volume = 0;
  startBytes = Number.NaN;
  endBytes = Number.NaN;
  /** The count of sequential requests when it was last extended, or -1. */
  turn = Number.NaN;
}

const ratio = (part: number, whole: number): number | null => (whole > 0 ? part / whole : null);

export class RunMeter {
  /** Request n's run is at n mod WINDOW until it is extended or pushed out. */
  private readonly recent = Array.from({ length: WINDOW }, () => new Run());
  private readonly byEnd = new Int16Array(HASH_SLOTS);
  private readonly lengths = new ByPowers();
  private readonly totals = {
    pages: 0,
    runPages: 0,
    runs: 0,
    headers: 0,
    subHeaders: 0,
    turns: 0,
    gaps: 0,
    gapTurns: 0,
  };
  private next = 0;

  constructor(private readonly shape: { pageBytes: number; pagesPerBlock: number; subBlockSize: number }) {}

  add(op: number, volume: number, startBytes: number, endBytes: number): void {
    const { totals } = this;
    const run = this.recent[this.next];
    this.close(run);
    const before = this.recent[this.byEnd[hashOf(4 * volume + op, startBytes) & (HASH_SLOTS - 1)]];
    run.startBytes = startBytes;
    run.turn = -1;
    if (before.open && before.endBytes === startBytes && before.op === op && before.volume === volume) {
      before.open = false;
      // A run's first request shows itself as sequential only now.
      totals.turns += before.turn < 0 ? 2 : 1;
      if (before.turn >= 0) {
        totals.gaps++;
        totals.gapTurns += totals.turns - before.turn;
      }
      run.startBytes = before.startBytes;
      run.turn = totals.turns;
    }
    run.open = true;
    run.op = op;
    run.volume = volume;
    run.endBytes = endBytes;
    this.byEnd[hashOf(4 * volume + op, endBytes) & (HASH_SLOTS - 1)] = this.next;
    this.next = (this.next + 1) % WINDOW;
  }

  result(): Sequentiality {
    for (const run of this.recent) this.close(run);
    const { pages, runPages, runs, headers, subHeaders, gaps, gapTurns } = this.totals;
    return {
      srr: ratio(runPages, pages),
      runs,
      meanRunPages: ratio(runPages, runs),
      runPages: this.lengths.classes(),
      blockHeaderRatio: ratio(headers, runs),
      subBlockHeaderRatio: ratio(subHeaders, runs),
      concurrentStreams: ratio(gapTurns, gaps),
    };
  }

  private close(run: Run): void {
    if (!run.open) return;
    run.open = false;
    const { totals } = this;
    const { pageBytes, pagesPerBlock, subBlockSize } = this.shape;
    const pages = Math.ceil((run.endBytes - run.startBytes) / pageBytes);
    totals.pages += pages;
    if (pages < 2) return;
    totals.runPages += pages;
    totals.runs++;
    this.lengths.add(pages);
    const offset = Math.floor(run.startBytes / pageBytes) % pagesPerBlock;
    if (offset === 0) totals.headers++;
    else if (offset % subBlockSize === 0) totals.subHeaders++;
  }
}
