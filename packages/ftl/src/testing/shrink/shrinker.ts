import type { Invariant } from '../../violation.js';
import { bodyOf, diesOf, type FuzzCase, faultsIn, pagesOf, type Step, timesOf, unitOf } from '../engine/case.js';
import { diagnose } from '../engine/diagnose.js';
import { isRefusal } from '../engine/drives.js';
import type { Failure } from '../engine/failure.js';
import type { SearchSpace, Target } from '../engine/model.js';
import type { Finding } from '../engine/report.js';
import { differingRun, type Outcome, PATIENCE_MS, runCase } from '../engine/run-case.js';
import { crashTestsFor } from '../engine/settings.js';
import { fewerFaults, kinderChip, plainerSteps } from './faults.js';
import { freshCases } from './fresh.js';
import type { Pass, Shrinking } from './pass.js';
import {
  endInRead,
  fewerRounds,
  longestRepeat,
  oneRepeat,
  removeOperations,
  removeRepeated,
  rollUp,
  simplerSteps,
} from './steps.js';

/** A hang costs its whole timeout on every attempt, so it gets short ones. */
const HANG_PATIENCE_MS = 15;
/** These come of looking inside the FTL, and are often the first sign of a fault that shows later in another way. */
const EARLY_SIGNS: Invariant[] = ['mapping consistency', 'valid-page conservation', 'program accounting'];
/** Data that is lost may read wrong, or not at all. */
const LOSSES: Invariant[] = ['read-back', 'no error returned'];
/** A longer case is run once, with the crash tests of a search. A shorter one gets them for this much work at its end. */
const MOST_WORK_FOR_EVERY_CUT = 20_000;
const TESTED_TAIL = 60;

const passesWith = (drivePasses: readonly Pass[]): Pass[] =>
  [
    longestRepeat,
    kinderChip,
    plainerSteps,
    fewerFaults,
    oneRepeat,
    fewerRounds,
    ...drivePasses,
    removeOperations,
    freshCases,
    removeRepeated,
    rollUp,
    simplerSteps,
  ].flatMap((pass) => [endInRead, pass]);

/** Fewer operations may be repeated more often, but not without end: by this factor and this much over the least work. */
const MORE_WORK = { factor: 3, least: 100_000 };

const sum = (numbers: number[]): number => numbers.reduce((total, each) => total + each, 0);
const weightOf = (value: unknown): number =>
  typeof value === 'object' && value
    ? sum(Object.values(value).map((each) => 1 + weightOf(each)))
    : Math.abs(Number(value)) || 0;

const MOST_WORK_TO_RECHECK = 200_000;
const READABLE_STEPS = 12;
const SEVERITY: readonly string[] = ['restart', 'cut', 'torn'];

/** Compared from the left. A case is kept only if it is smaller by this, so shrinking ends. */
function sizeOf({ case: fuzzCase, failure }: Outcome): number[] {
  const { drive, operations, options, badBlocks = [] } = fuzzCase;
  const faults = faultsIn(fuzzCase);
  const pagesIn = (step: Step): number => ('count' in step ? Math.ceil(step.count / unitOf(drive)) : 1);
  // The closing read of the whole drive weighs more than a read that says where the fault is.
  const closingRead = (failure?.operation ?? 0) > operations.length ? 3 : 0;
  const steps = sum(operations.map((each) => 2 * bodyOf(each).length + Number(each.op === 'repeat'))) + closingRead;
  return [
    // A case that can be read at a glance is worth a harsher fault.
    Number(steps > 2 * READABLE_STEPS),
    faults.length + (drive.chipFaults?.length ?? 0),
    sum(faults.map((fault) => SEVERITY.indexOf(fault) + 1)),
    steps,
    pagesOf(drive) * drive.sectorsPerPage + diesOf(drive) + drive.logicalPages,
    Object.keys(options).length + Object.keys(drive).length + badBlocks.length,
    sum(operations.map((each) => timesOf(each) * sum(bodyOf(each).map(pagesIn)))),
    weightOf(fuzzCase),
  ];
}

function isSmaller(one: Outcome, other: Outcome): boolean {
  const [sizes, others] = [sizeOf(one), sizeOf(other)];
  const at = sizes.findIndex((size, index) => size !== others[index]);
  return at >= 0 && sizes[at] < others[at];
}

/** Keeps a finding from slipping into another bug. */
function isAlike({ invariant: was }: Failure, { invariant: is }: Failure): boolean {
  if (LOSSES.includes(was) && LOSSES.includes(is)) return true;
  return is === was || EARLY_SIGNS.includes(is) || (EARLY_SIGNS.includes(was) && is !== 'termination');
}

function withoutLastCut(from: FuzzCase): FuzzCase {
  const last = from.operations.findLastIndex(({ op }) => op === 'cut');
  return last < 0 ? from : { ...from, operations: from.operations.toSpliced(last, 1) };
}

class Shrinker implements Shrinking {
  effort = 1;
  movesCuts = true;
  private leastWork = Number.POSITIVE_INFINITY;

  constructor(
    private readonly target: Target,
    private readonly passes: readonly Pass[],
    readonly space: SearchSpace,
    public best: Outcome,
    private readonly endAt: number,
  ) {}

  get case(): FuzzCase {
    return this.best.case;
  }

  get failure(): Failure {
    return this.best.failure as Failure;
  }

  get counts(): number[] {
    return [this.best.bench.writes, this.best.bench.nand.counts.programs];
  }

  get late(): boolean {
    return performance.now() >= this.endAt;
  }

  /** Yields after each attempt. Ends when no pass gains anything even at full effort, or when the time is up. */
  *run(): Generator<void> {
    for (let before: Outcome | undefined; ; this.effort *= 2) {
      before = this.best;
      for (const pass of this.passes) {
        const attempts = pass(this);
        for (let next = attempts.next(); !next.done; next = attempts.next(this.attempt(next.value))) {
          yield;
          if (this.late) return;
        }
      }
      const longest = Math.max(this.case.operations.length, ...this.case.operations.map((each) => bodyOf(each).length));
      if (before === this.best && this.effort >= longest) return;
    }
  }

  private attempt(candidate: FuzzCase): boolean {
    const patienceMs = this.failure.invariant === 'termination' ? HANG_PATIENCE_MS : PATIENCE_MS / 2;
    this.leastWork = Math.min(this.leastWork, this.best.bench.work);
    const maxWork = MORE_WORK.factor * this.leastWork + MORE_WORK.least;
    const limits = { patienceMs, timeMs: this.endAt - performance.now(), maxWork };
    // Taking anything away moves the moment at which a cut does harm, so that moment is looked for anew.
    const steps = this.case.operations.flatMap(bodyOf);
    const losesPower = steps.some((step) => step.op === 'restart' || (step.op === 'cut' && !step.effects));
    const isShort = this.best.bench.work <= MOST_WORK_FOR_EVERY_CUT;
    const crashTests = losesPower && !isShort ? crashTestsFor(this.space, 'wraps') : undefined;
    try {
      const outcome = runCase(this.target, candidate, { ...limits, crashTests });
      if (this.keeps(outcome)) return true;
      const hasCut = candidate.operations.some((step) => step.op === 'cut' && !step.effects);
      if (outcome.failure || !isShort || !hasCut || !this.movesCuts) return false;
      const { work, recoveryWork, powerCycles } = outcome.bench;
      // That work ended with a recovery, and with a pass that read every page back.
      const allAfter = work - recoveryWork / (powerCycles || 1) - 2 * candidate.drive.logicalPages - TESTED_TAIL;
      const moved = { ...limits, crashTests: crashTestsFor(this.space, { allAfter }) };
      return moved.crashTests !== undefined && this.keeps(runCase(this.target, withoutLastCut(candidate), moved));
    } catch (error) {
      if (!isRefusal(error)) throw error;
      return false;
    }
  }

  private keeps(outcome: Outcome): boolean {
    if (!outcome.failure || !isAlike(this.failure, outcome.failure) || !isSmaller(outcome, this.best)) return false;
    this.best = outcome;
    return true;
  }
}

/** Yields the smallest finding so far after each attempt. */
export function* shrink(
  target: Target & { drivePasses: readonly Pass[] },
  space: SearchSpace,
  found: Finding,
  shrinkMs: number,
): Generator<Finding> {
  const endAt = performance.now() + shrinkMs;
  const { run, kind, originalOperations } = found;
  const findingOf = ({ case: fuzzCase, failure }: Outcome, more: Partial<Finding>): Finding => ({
    ...(failure as Failure),
    run,
    kind,
    case: fuzzCase,
    originalOperations,
    ...more,
  });
  const replay = (fuzzCase: FuzzCase): Outcome => runCase(target, fuzzCase, { patienceMs: PATIENCE_MS });
  const start = replay(found.case);
  if (!start.failure) return yield { ...found, unsteady: true };
  const shrinker = new Shrinker(target, passesWith(target.drivePasses), space, start, endAt);
  for (const _ of shrinker.run()) yield findingOf(shrinker.best, { unfinished: true });
  const ending = shrinker.late ? { unfinished: true } : {};
  // Each replay of a long case takes seconds, so it gets only the one that explains it.
  if (shrinker.best.bench.work > MOST_WORK_TO_RECHECK)
    return yield findingOf({ ...shrinker.best, failure: diagnose(target, shrinker.best) }, ending);
  // What was cut off at its failure is run once more as it stands, so that its message is that of a replay.
  const last = replay(shrinker.case);
  if (!last.failure) return yield findingOf(start, { unsteady: true });
  const steady = !differingRun(target, shrinker.case, last);
  yield findingOf(steady ? { ...last, failure: diagnose(target, last) } : last, {
    ...ending,
    ...(!steady && { unsteady: true }),
  });
}
