import { GeometryError, NandError } from './errors.js';

export interface BadBlockOptions {
  /** Factory and grown together, as a data sheet would promise. Default: those from the factory. */
  max?: number;
  /** Blocks that come marked. Block 0 is always good at first. */
  factory?: readonly number[];
  /** Asked before each program and erase of a good block, while fewer than `max` are bad. */
  fails?(operation: 'program' | 'erase', block: number): boolean;
}

/** A block goes bad in a program or an erase, after that many more of them. */
export interface BlockFailurePlan {
  after: number;
  /** Default: either. */
  of?: 'program' | 'erase' | undefined;
  /** So many further blocks follow it, each after `gap` programs and erases that succeed. */
  more?: number | undefined;
  gap?: number | undefined;
}

const FAILING = 1;
const MARKED = 2;

/** Which blocks fail, and which are marked. An FTL may mark a good block, or leave a failing one unmarked. */
export class BadBlocks {
  readonly max: number;
  readonly counts = { factory: 0, grown: 0, marked: 0, failedPrograms: 0, failedErases: 0 };
  private readonly states: Uint8Array;
  private readonly goesBad: BadBlockOptions['fails'];
  private untilFailure = Number.POSITIVE_INFINITY;
  private failureIn: 'program' | 'erase' | undefined;
  private more = 0;
  private gap = 0;

  constructor(blocks: number, { factory = [], max = new Set(factory).size, fails }: BadBlockOptions = {}) {
    this.states = new Uint8Array(blocks);
    for (const block of new Set(factory)) {
      if (!Number.isInteger(block) || block < 1 || block >= blocks) {
        throw new GeometryError(`block ${block} cannot be bad from the factory; blocks 1 to ${blocks - 1} can`);
      }
      this.states[block] = FAILING | MARKED;
      this.counts.factory++;
    }
    if (!Number.isInteger(max) || max < this.counts.factory) {
      throw new GeometryError(
        `the most bad blocks is ${max}; it must be a whole number, ${this.counts.factory} or more`,
      );
    }
    this.max = max;
    this.goesBad = fails;
  }

  /** Whether any program or erase could fail, or be refused. */
  get matter(): boolean {
    return this.max > 0 || this.counts.marked > 0;
  }

  /** For checkers, at no cost. An FTL must ask `Nand.isBad`. */
  isMarked(block: number): boolean {
    return (this.states[block] & MARKED) !== 0;
  }

  /** For checkers. An FTL learns it from a `BlockFailure`. */
  isFailing(block: number): boolean {
    return (this.states[block] & FAILING) !== 0;
  }

  /** Lets that many more programs and erases of good blocks pass, or of one kind. The next fails, if `max` allows. */
  failAfter(operations: number, kind?: 'program' | 'erase'): void {
    this.plan({ after: operations, of: kind });
  }

  /** @internal */
  plan({ after, of, more = 0, gap = 0 }: BlockFailurePlan): void {
    this.untilFailure = after;
    this.failureIn = of;
    this.more = more;
    this.gap = gap;
  }

  /** @internal */
  takeOver(other: BadBlocks): void {
    this.states.set(other.states);
    Object.assign(this.counts, other.counts);
  }

  /** @internal */
  checkUnmarked(operation: string, block: number): void {
    if (this.isMarked(block)) throw new NandError(`${operation} of block ${block}, which is marked bad`);
  }

  /** @internal */
  mark(block: number): void {
    if (!this.isMarked(block)) this.counts.marked++;
    this.states[block] |= MARKED;
  }

  /** @internal */
  fails(operation: 'program' | 'erase', block: number): boolean {
    if (!this.isFailing(block) && !this.grows(operation, block)) return false;
    this.counts[operation === 'program' ? 'failedPrograms' : 'failedErases']++;
    return true;
  }

  private grows(operation: 'program' | 'erase', block: number): boolean {
    if (this.counts.factory + this.counts.grown >= this.max) return false;
    const due = (this.failureIn ?? operation) === operation && this.untilFailure-- <= 0;
    if (due) {
      this.untilFailure = this.more-- > 0 ? this.gap : Number.POSITIVE_INFINITY;
      this.failureIn = undefined;
    } else if (!this.goesBad?.(operation, block)) return false;
    this.states[block] |= FAILING;
    this.counts.grown++;
    return true;
  }
}
