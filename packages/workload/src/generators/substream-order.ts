import type { Random } from '../random.js';
import { NO_RUN } from '../request.js';

/** A sub-stream, or a burst of random pages, whose `run` is NO_RUN. */
export interface Piece {
  pages: number[];
  run: number;
}

/** Pieces riffled together: each step takes the next page of one of them. */
class Riffle {
  private readonly order: number[] = [];
  private readonly taken: number[];
  private step = 0;

  constructor(
    readonly pieces: readonly Piece[],
    random: Random,
  ) {
    this.taken = pieces.map(() => 0);
    for (const [index, { pages }] of pieces.entries()) for (const _ of pages) this.order.push(index);
    if (pieces.length > 1) random.shuffle(this.order);
  }

  get done(): boolean {
    return this.step === this.order.length;
  }

  takeInto(next: { page: number; run: number }): void {
    const index = this.order[this.step++];
    next.page = this.pieces[index].pages[this.taken[index]++];
    next.run = this.pieces[index].run;
  }
}

/**
 * Puts the pages of given pieces in order, and so never changes which requests there are. Pieces are riffled
 * `shuffleDegree` at a time. `streams` riffles that hold a sub-stream take turns; one that holds none goes out whole.
 */
export class SubStreamOrder {
  page = 0;
  run = NO_RUN;
  private readonly open: Riffle[] = [];
  private burst: Riffle | undefined;
  private turn = 0;
  /** Where in `open` the next riffle goes: the place of the one that ended last. */
  private vacancy = 0;

  constructor(
    private readonly options: { shuffleDegree: number; streams: number; interleave: string },
    private readonly nextPiece: () => Piece | undefined,
    private readonly random: Random,
  ) {}

  /** Moves `page` and `run` to the next request. Returns false at the end. */
  advance(): boolean {
    const { open } = this;
    while (!this.burst && open.length < this.options.streams && this.admit());
    if (this.burst) {
      this.burst.takeInto(this);
      if (this.burst.done) this.burst = undefined;
      return true;
    }
    if (open.length === 0) return false;
    const at = this.options.interleave === 'random' ? this.random.below(open.length) : this.turn % open.length;
    open[at].takeInto(this);
    this.turn = at + 1;
    if (open[at].done) {
      open.splice(at, 1);
      this.vacancy = this.turn = at;
    }
    return true;
  }

  private admit(): boolean {
    const pieces: Piece[] = [];
    while (pieces.length < this.options.shuffleDegree) {
      const piece = this.nextPiece();
      if (!piece) break;
      pieces.push(piece);
    }
    if (pieces.length === 0) return false;
    const riffle = new Riffle(pieces, this.random);
    if (pieces.every(({ run }) => run === NO_RUN)) this.burst = riffle;
    else {
      this.open.splice(this.vacancy, 0, riffle);
      this.turn = ++this.vacancy;
    }
    return true;
  }
}
