import type { FuzzCase, Operation } from '../engine/case.js';
import type { Failure } from '../engine/failure.js';
import type { SearchSpace } from '../engine/model.js';

/** A finding while it is shrunk. Its case is the smallest so far, and so changes under a pass. */
export interface Shrinking {
  readonly space: SearchSpace;
  readonly case: FuzzCase;
  readonly failure: Failure;
  /** The host's pages and the programs up to the failure. */
  readonly counts: number[];
  /** Grows with each round of passes. Fine-grained attempts wait for it, since a long case is slow to run. */
  readonly effort: number;
  /** Whether a case that passes is tried again, with its last cut at other moments. */
  movesCuts: boolean;
}

/** Yields cases to try, and is told whether each still failed and was smaller. */
export type Attempts<Result = void> = Generator<FuzzCase, Result, boolean>;
export type Pass = (shrinking: Shrinking) => Attempts;

export const withOperations = (from: FuzzCase, operations: Operation[]): FuzzCase => ({ ...from, operations });

/** Tries each in turn, up to the first that is kept. */
export function* firstOf(candidates: Iterable<FuzzCase | undefined>): Attempts<boolean> {
  for (const candidate of candidates) if (candidate && (yield candidate)) return true;
  return false;
}

/** Brings a number down in about as many attempts as it has bits. `build` gives the cases to try for a value. */
export function* lower(
  current: () => number | undefined,
  least: number,
  build: (value: number) => Iterable<FuzzCase | undefined>,
): Attempts {
  const now = (): number => current() ?? least;
  for (const value of [least, least + 1, least + 2]) if (value < now() && (yield* firstOf(build(value)))) return;
  // Limits tend to lie at powers of two.
  const power = 2 ** Math.floor(Math.log2(Math.max(1, now() - 1)));
  for (const value of power > 8 ? [power, power + 1] : []) {
    if (value > least && value < now() && (yield* firstOf(build(value)))) break;
  }
  for (let step = power; step >= 1; step /= 2) if (now() - step > least + 2) yield* firstOf(build(now() - step));
}

/** Repeats run longer, to make up for something taken away. A run that fails sooner is cut off there anyway. */
export function stretched(from: FuzzCase, factor: number): FuzzCase | undefined {
  const last = from.operations.at(-1);
  if (last?.op !== 'repeat') return undefined;
  return withOperations(from, from.operations.with(-1, { ...last, times: Math.min(2 ** 27, last.times * factor + 8) }));
}
