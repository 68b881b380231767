import { FtlConfigError } from '../errors.js';
import type { Scheme } from '../ftl.js';
import { schemeOf } from '../schemes.js';
import { isZoned, replayZones, searchZones } from '../zoned/fuzz/runs.js';
import { bodyOf, type FuzzCase } from './case.js';
import { Dice } from './dice.js';
import { drawScript } from './draw-script.js';
import { nothingAccepted, type Space, setupsFor } from './draw-setup.js';
import { isRefusal } from './drives.js';
import { explainFinding } from './explain.js';
import type { Failure } from './failure.js';
import { type Finding, type FuzzReport, joinReports, reachOf, type Searched } from './report.js';
import type { Watcher } from './rig.js';
import { checkCostOf, cyclesPower, differingRun, PATIENCE_MS, runCase, runScript } from './run-case.js';
import { KINDS, type Slot, slotOf } from './schedule.js';
import { type FuzzOptions, spaceOf } from './settings.js';
import { shrinkFinding } from './shrink.js';

const RUN_TIME_MS = 10_000;
/** The invariants get about one part in this many of a run's time. */
const CHECK_SHARE = { tiny: 1, large: 12, old: 24 };

/**
 * Runs a case, with every check after every operation unless it is long. Returns its failure, if it has one.
 * With no watcher it runs again, to see whether it goes the same way.
 */
export function replayCase(nameOrScheme: string | Scheme, fuzzCase: FuzzCase, watcher?: Watcher): Failure | undefined {
  const scheme = schemeOf(nameOrScheme);
  if (isZoned(scheme)) return replayZones(scheme, fuzzCase, watcher).failure;
  if (fuzzCase.operations.flatMap(bodyOf).some(({ op }) => op === 'zone'))
    throw new FtlConfigError(`the case has zone commands, and ${scheme.name} is not zoned`);
  if (cyclesPower(fuzzCase) && !scheme.recover)
    throw new FtlConfigError(`the case turns the power off, and ${scheme.name} has no \`recover\``);
  const first = runCase(scheme, fuzzCase, { patienceMs: PATIENCE_MS * (watcher ? 10 : 1), watcher });
  const other = watcher ? undefined : differingRun(scheme, fuzzCase, first);
  const { failure, place } = first.failure ? first : (other ?? first);
  if (!failure) return undefined;
  const { round: _, ...rest } = failure;
  return { ...rest, ...place, ...(other && { unsteady: true }) };
}

/** On the first drive that the scheme does not decline. */
function search(space: Space, slot: Slot, seed: number, run: number, timeMs: number): Searched {
  if (isZoned(space.scheme)) return searchZones(space, slot, seed, run, timeMs);
  let reason: string | undefined;
  const declined = (why: string): void => {
    reason = why;
  };
  for (const setup of setupsFor(space, slot, new Dice(seed, `${run}/drive`), declined)) {
    const script = () => drawScript(space, slot, setup, new Dice(seed, `${run}/operations`));
    const workPerCheck = CHECK_SHARE[slot.kind] * checkCostOf(setup.drive);
    try {
      return runScript(space.scheme, setup, script, { workPerCheck, patienceMs: PATIENCE_MS, timeMs });
    } catch (error) {
      if (!isRefusal(error)) throw error;
      declined((error as Error).message);
    }
  }
  throw nothingAccepted(space, reason);
}

/** Checks an FTL on random drives, options and operations. A finding is shrunk and returned, not thrown. */
export function fuzzFtl(nameOrScheme: string | Scheme, settings: FuzzOptions = {}): FuzzReport {
  const { runs = 100, seed = 1, firstRun = 0, kinds = KINDS, timeMs = Number.POSITIVE_INFINITY, runTimeMs } = settings;
  const space = spaceOf(nameOrScheme, settings);
  const endAt = performance.now() + timeMs;
  const counts = { runs: 0, operations: 0, runsWithoutErase: 0, runsCutShort: 0 };
  const empty = { scheme: space.scheme.name, seed, ...counts, faults: [...space.faults], reached: {}, reach: {} };
  let report: FuzzReport = empty;
  for (let run = firstRun; run < firstRun + runs && (run === firstRun || performance.now() < endAt); run++) {
    const slot = slotOf(run, kinds);
    const left = slot.kind === 'tiny' ? Number.POSITIVE_INFINITY : endAt - performance.now();
    const outcome = search(space, slot, seed, run, Math.min(left, runTimeMs ?? RUN_TIME_MS * Math.sqrt(slot.depth)));
    const { failure, steps, reached, cutShort } = outcome;
    report = joinReports(report, {
      ...empty,
      runs: 1,
      operations: steps,
      runsWithoutErase: Number(reached.erases === 0),
      runsCutShort: Number(cutShort),
      reached,
      reach: { [slot.kind]: reachOf(outcome) },
    });
    if (!failure) continue;
    let finding: Finding = {
      ...failure,
      run,
      kind: slot.kind,
      case: outcome.case,
      originalOperations: steps,
      unfinished: true,
    };
    for (finding of shrinkFinding(space.scheme, finding, settings));
    return { ...report, finding };
  }
  return report;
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
