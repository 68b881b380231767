import { FtlConfigError } from '../errors.js';
import type { Scheme } from '../ftl.js';
import type { FirmwareView } from '../test-port.js';
import { nothingAccepted } from './block/draw-setup.js';
import type { Watcher } from './engine/bench.js';
import type { FuzzCase } from './engine/case.js';
import { diagnose } from './engine/diagnose.js';
import { isRefusal } from './engine/drives.js';
import { explainFinding } from './engine/explain.js';
import type { Failure } from './engine/failure.js';
import type { SearchSpace, Target } from './engine/model.js';
import { Random } from './engine/random.js';
import { type Finding, type FuzzReport, joinReports, reachOf } from './engine/report.js';
import {
  checkCostOf,
  cyclesPower,
  differingRun,
  type Outcome,
  PATIENCE_MS,
  runCase,
  runScript,
} from './engine/run-case.js';
import { KINDS, planOf, type RunPlan } from './engine/schedule.js';
import { crashTestsFor, type FuzzOptions, spaceOf } from './engine/settings.js';
import { shrink } from './shrink/shrinker.js';
import { targetOf } from './targets.js';

const SHRINK_MS = 30_000;
/** A watcher's own time counts against the FTL's. */
const WATCHED_PATIENCE = 4;
/** The invariants get about one part in this many of a run's time. */
const CHECK_SHARE = { tiny: 1, large: 12, old: 24 };

/**
 * Runs a case, with every check after every operation unless it is long. Returns its failure, if it has one.
 * With no watcher it runs again, to see whether it goes the same way.
 */
export function replayCase(nameOrScheme: string | Scheme, fuzzCase: FuzzCase, watcher?: Watcher): Failure | undefined {
  const target = targetFor(nameOrScheme, fuzzCase);
  const first = runCase(target, fuzzCase, { patienceMs: PATIENCE_MS * (watcher ? WATCHED_PATIENCE : 1), watcher });
  const other = watcher ? undefined : differingRun(target, fuzzCase, first);
  const failed = first.failure ? first : other;
  if (!failed?.failure) return undefined;
  const { round: _, ...rest } = other ? failed.failure : diagnose(target, failed);
  return { ...rest, ...failed.place, ...(other && { unsteady: true }) };
}

/** The scheme with its command set, if the case is one for it. */
export function targetFor(nameOrScheme: string | Scheme, fuzzCase: FuzzCase): Target {
  const target = targetOf(nameOrScheme);
  const { scheme, commands } = target;
  commands.checkCase(scheme, fuzzCase);
  if (cyclesPower(fuzzCase) && !scheme.recover)
    throw new FtlConfigError(`the case turns the power off, and ${scheme.name} has no \`recover\``);
  return target;
}

/**
 * Shrinks a finding for up to `shrinkMs`. After each attempt it yields the smallest so far, so that the caller can
 * show progress, save it or stop. The settings are the campaign's: what they hold fixed stays so.
 */
export function* shrinkFinding(
  scheme: string | Scheme,
  found: Finding,
  settings: FuzzOptions = {},
): Generator<Finding> {
  const { shrinkMs = SHRINK_MS } = settings;
  if (shrinkMs > 0) yield* shrink(targetOf(scheme), spaceOf(scheme, settings), found, shrinkMs);
}

/** One run, on the first drive that the scheme does not decline. */
function search(
  space: SearchSpace,
  plan: RunPlan,
  seed: number,
  run: number,
  timeMs: number,
  reached: Set<number>,
): Outcome {
  const target = targetOf(space.scheme);
  const { commands } = target;
  const crashTests = crashTestsFor(space, plan.kind === 'old' ? 'wraps' : 'rare');
  let reason: string | undefined;
  const declined = (why: string): void => {
    reason = why;
  };
  for (const setup of commands.setups(space, plan, new Random(seed, `${run}/drive`), declined)) {
    const script = () => commands.script(space, plan, setup, new Random(seed, `${run}/operations`));
    const workPerCheck = CHECK_SHARE[plan.kind] * checkCostOf(setup.drive);
    try {
      return runScript(target, setup, script, { workPerCheck, patienceMs: PATIENCE_MS, timeMs, crashTests, reached });
    } catch (error) {
      if (!isRefusal(error)) throw error;
      declined((error as Error).message);
    }
  }
  throw nothingAccepted(space, reason);
}

/** Checks an FTL on random drives, options and operations. A finding is shrunk and returned, not thrown. */
export function fuzzFtl(nameOrScheme: string | Scheme, settings: FuzzOptions = {}): FuzzReport {
  const { runs = 100, seed = 1, firstRun = 0, kinds = KINDS } = settings;
  const { timeMs = Number.POSITIVE_INFINITY, runTimeMs = Number.POSITIVE_INFINITY } = settings;
  const space = spaceOf(nameOrScheme, settings);
  const endAt = performance.now() + timeMs;
  const empty: FuzzReport = {
    scheme: space.scheme.name,
    seed,
    runs: 0,
    operations: 0,
    runsWithoutErase: 0,
    runsCutShort: 0,
    faults: [...space.faults],
    reached: {},
    reach: {},
  };
  const code = new Set<number>();
  let firmware: FirmwareView | undefined;
  let report = empty;
  for (
    let run = firstRun;
    run < firstRun + runs && !report.finding && (run === firstRun || performance.now() < endAt);
    run++
  ) {
    const plan = planOf(run, kinds);
    const left = plan.kind === 'tiny' ? Number.POSITIVE_INFINITY : endAt - performance.now();
    const outcome = search(space, plan, seed, run, Math.min(left, runTimeMs), code);
    firmware = outcome.bench.port.firmware ?? firmware;
    const { failure, steps, reached, cutShort } = outcome;
    report = joinReports(report, {
      ...empty,
      runs: 1,
      operations: steps,
      runsWithoutErase: Number(reached.erases === 0),
      runsCutShort: Number(cutShort),
      reached,
      reach: { [plan.kind]: reachOf(outcome) },
    });
    if (!failure) continue;
    let finding: Finding = {
      ...failure,
      run,
      kind: plan.kind,
      case: outcome.case,
      originalOperations: steps,
      unfinished: true,
    };
    for (finding of shrinkFinding(space.scheme, finding, settings));
    report = { ...report, finding };
  }
  return firmware ? { ...report, coverage: firmware.coverage() } : report;
}

/** `fuzzFtl` for a test runner: it throws an error that explains the finding. */
export function assertFtl(scheme: string | Scheme, settings: FuzzOptions = {}): FuzzReport {
  const report = fuzzFtl(scheme, settings);
  const { finding } = report;
  if (!finding) return report;
  throw new Error(
    `${report.scheme} failed in run ${finding.run} of seed ${report.seed}.\n${explainFinding(finding.case, finding)}`,
    { cause: finding },
  );
}
