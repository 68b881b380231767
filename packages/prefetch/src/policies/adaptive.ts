import { type Run, StreamTable, toFront } from '../stream-table.js';
import { Odds } from './odds.js';
import type { PolicyView, PrefetchPolicy } from './policy.js';

export interface AdaptiveOptions {
  tableEntries: number;
  background: boolean;
}

/** The least chance of being read that a unit needs. A fetch that starts with a read hides behind it, so needs less. */
const CHANCE_WITH_READ = 1 / 4;
const CHANCE_ALONE = 1 / 2;
/** A window spans at most this many rounds of fetches, or reads: enough to keep the queues busy between two reads. */
const ROUNDS = 4;
const WINDOWS = 4;
/** The least share of the buffer that a window is allowed, and the step by which that grows back. */
const ROOM_STEP = 1 / 64;

/** The units ahead of one run: those from `first` to `next` have been fetched. */
class Window {
  run: Run | undefined = undefined;
  first = 0;
  next = 0;
  /** Where the chance of being read falls below CHANCE_ALONE, and below CHANCE_WITH_READ. */
  likelyEnd = 0;
  possibleEnd = 0;
}

/**
 * Reads ahead of each run as far as it is likely to go, judging by the runs before it. It uses only idle queues, so a
 * read waits behind at most one such fetch on each.
 */
export class Adaptive implements PrefetchPolicy {
  private readonly runs: StreamTable;
  private readonly odds = new Odds();
  /** The most recently read run's first. */
  private readonly windows = Array.from({ length: WINDOWS }, () => new Window());
  /** The share of the buffer that one window may fill. */
  private room = 1 / 2;

  constructor(
    private readonly view: PolicyView,
    private readonly options: AdaptiveOptions,
  ) {
    // Skipping less than one round of fetches costs no more than reading through it.
    this.runs = new StreamTable(options.tableEntries, view.parallelism * view.unitBytes);
  }

  onRead(startBytes: number, endBytes: number, missed: boolean): void {
    const { odds, view } = this;
    const run = this.runs.observe(startBytes, endBytes);
    if (run.reads > 1) odds.wentOn(run.mark);
    run.mark = odds.arrive(run.reads, endBytes - startBytes);
    const next = Math.ceil(endBytes / view.unitBytes);
    const readUnits = next - Math.floor(startBytes / view.unitBytes);
    this.checkRoom(run, next - readUnits, next, missed);

    const widest = Math.floor(Math.min(ROUNDS * Math.max(view.parallelism, readUnits), this.room * view.bufferUnits));
    const endAt = (leastChance: number): number => {
      const reads = odds.furtherReads(run.mark, run.reads, leastChance);
      return Math.min(next + widest, Math.ceil((endBytes + reads * (endBytes - startBytes)) / view.unitBytes));
    };
    if (!this.options.background) {
      if (missed) view.fetchWithRead(endBytes, endAt(CHANCE_ALONE) * view.unitBytes);
      return;
    }
    this.open(run, next, endAt(CHANCE_ALONE), endAt(CHANCE_WITH_READ));
    this.onIdle();
    if (missed) for (const window of this.windows) this.fill(window, window.possibleEnd);
  }

  onIdle(): void {
    for (const window of this.windows) this.fill(window, window.likelyEnd);
  }

  private fill(window: Window, end: number): void {
    while (window.next < end && this.view.fetchIfIdle(window.next)) window.next++;
  }

  /** A miss among units that were fetched for this run means that the windows push each other out of the buffer. */
  private checkRoom(run: Run, firstUnit: number, endUnit: number, missed: boolean): void {
    const window = this.windows.find((each) => each.run === run);
    if (!window || run.reads === 1 || firstUnit + 1 < window.first || endUnit > window.next) return;
    this.room = missed ? Math.max(ROOM_STEP, this.room / 2) : Math.min(1 / 2, this.room + ROOM_STEP / 8);
  }

  private open(run: Run, next: number, likelyEnd: number, possibleEnd: number): void {
    const { windows } = this;
    const known = windows.findIndex((window) => window.run === run);
    if (known < 0 && possibleEnd <= next) return;
    // With no window of its own, the run takes the last.
    const window = toFront(windows, known < 0 ? WINDOWS - 1 : known);
    window.run = run;
    window.first = window.next = next;
    window.likelyEnd = likelyEnd;
    window.possibleEnd = possibleEnd;
  }
}
