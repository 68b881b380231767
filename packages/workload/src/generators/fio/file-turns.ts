import { Random, type Seed } from '../../random.js';
import { NONE } from './distributions.js';
import type { FioOptions } from './options.js';
import { ranksOf } from './skews.js';

/** A skew over files is drawn this much finer than the files, as in fio. */
const RANKS_PER_FILE = 1024;
const [CLOSED, OPEN, DONE] = [0, 1, 2];

/** Which of its files each request of a pass goes to. */
export class FileTurns {
  /** A skewed job starts a file again when it comes to its end, and so never runs out of files. */
  readonly isSkewed: boolean;
  private readonly states: Uint8Array;
  private readonly choose: () => number;
  private open = 0;
  private done = 0;
  private current = NONE;
  private turnsLeft = 0;

  constructor(
    private readonly options: FioOptions,
    files: number,
    seed: Seed,
  ) {
    const { fileOrder } = options;
    this.states = new Uint8Array(files);
    this.isSkewed = typeof fileOrder === 'object';
    if (typeof fileOrder === 'object') {
      const random = new Random(seed, 'files');
      const ranks = files * RANKS_PER_FILE;
      const rank = ranksOf(fileOrder, ranks);
      const turn =
        fileOrder.model === 'normal' ? (fileOrder.centre ?? 0.5) + 0.5 : (fileOrder.centre ?? random.fraction());
      this.choose = () => Math.floor(((rank(random) + turn * ranks) % ranks) / RANKS_PER_FILE);
    } else if (fileOrder === 'random') {
      const random = new Random(seed, 'files');
      this.choose = () => random.below(files);
    } else this.choose = () => (this.current + 1) % files;
  }

  get areAllDone(): boolean {
    return this.done === this.states.length;
  }

  /** Starts a pass, after the file that the one before it came to. */
  rewind(from: FileTurns = this): void {
    this.states.fill(CLOSED);
    this.open = this.done = 0;
    this.current = from.current;
  }

  /** The index of a file, unless all are done. */
  next(): number {
    const { states } = this;
    const { fileOrder, fileTurn = 1, openFiles = states.length } = this.options;
    if (this.areAllDone) return NONE;
    if (states[this.current] === OPEN && (fileOrder === 'sequential' || this.turnsLeft-- > 0)) return this.current;
    do this.current = this.choose();
    while (states[this.current] === DONE || (states[this.current] === CLOSED && this.open >= openFiles));
    if (states[this.current] === CLOSED) this.open++;
    states[this.current] = OPEN;
    this.turnsLeft = fileTurn - 1;
    return this.current;
  }

  /** The latest file has no room for another request. */
  finish(): void {
    this.states[this.current] = this.isSkewed ? CLOSED : DONE;
    this.open--;
    if (!this.isSkewed) this.done++;
  }
}
