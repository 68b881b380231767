import type { Scheme } from '../../ftl.js';
import { evidenceOf as ownEvidenceOf } from '../../schemes.js';
import type { TestBench } from './bench.js';
import { blocksOf, bodyOf, CaseError, type FuzzCase, type FuzzDrive, pagesOf, type Setup, stepsOf } from './case.js';
import { isRefusal } from './drives.js';
import { causeOf, type Failure } from './failure.js';
import type { Script, Target } from './model.js';
import { Player, type PlaySettings, scriptOf } from './player.js';
import { cpuMs, withTimeout } from './watchdog.js';

export interface RunSettings extends PlaySettings {
  /** How long one call of the FTL may take on a tiny drive. A large one gets more. */
  patienceMs: number;
  /** The run ends early after this long, or this much work. */
  timeMs?: number;
  maxWork?: number;
  /** Called before the FTL is created. */
  prepare?(player: Player): void;
}

export interface Outcome {
  /** What was carried out. It ends at the failing operation. */
  case: FuzzCase;
  failure?: Failure;
  /** The failure's place in the case as it was given. */
  place: Pick<Failure, 'operation' | 'round'>;
  steps: number;
  cutShort: boolean;
  /** The processor time of its last slice, as a share of the timeout. */
  busy: number;
  bench: TestBench;
  /** The operations with a cut at the moment when a clone failed to recover, if one did. */
  crash: FuzzCase['operations'] | undefined;
  /** Empty after a failure. */
  reached: Record<string, number>;
}

export const PATIENCE_MS = 500;
const PATIENCE_PAGES = 20_000;
const SLICE_MS = 50;
/** How long a run that is out of time may take to read its data back. */
const GRACE_MS = 1000;
/** Pages that a replay may look at in all, if it is to check after every operation. */
const EVERY_STEP_PAGES = 250_000;
/** An FTL that waits for ever uses no processor time, so patience has an end. */
const MOST_PATIENCE = 64;
const STACK_FRAMES = 32;
const MOST_RERUNS = 12;
const RERUN_WORK = 50_000;

/** About the work that costs as much time as one check of the invariants. */
export const checkCostOf = (drive: FuzzDrive): number =>
  Math.ceil((drive.logicalPages + blocksOf(drive)) / 2 + pagesOf(drive) / 8 + 30);

function evidenceOf(scheme: Scheme, { nand, monitor }: TestBench, { invariant }: Pick<Failure, 'invariant'>): string[] {
  const own = ownEvidenceOf(scheme, nand);
  if (own) return own;
  return invariant === "NAND's rules" || invariant === 'bounded work' ? [monitor.lastOperations()] : [];
}

/** Plays in slices, each under the watchdog, so that a long run is not taken for a hang. */
function playOut(player: Player, timeoutMs: number | undefined, settings: RunSettings, onSlice: () => void): void {
  const { timeMs = Number.POSITIVE_INFINITY, maxWork = Number.POSITIVE_INFINITY } = settings;
  const stretches = player.play();
  const stopAt = performance.now() + timeMs;
  const sliceMs = Math.min(SLICE_MS, settings.patienceMs / 4);
  const slice = (): boolean => {
    onSlice();
    for (const until = performance.now() + sliceMs; !stretches.next().done; ) {
      if (player.bench.work > maxWork) player.stopping = true;
      if (performance.now() > until) return false;
    }
    return true;
  };
  while (!(timeoutMs === undefined ? slice() : withTimeout(slice, timeoutMs + sliceMs))) {
    if (performance.now() > stopAt) player.stopping = true;
    if (performance.now() > stopAt + GRACE_MS) return;
  }
}

function runOnce(target: Target, setup: Setup, script: Script, settings: RunSettings): Outcome {
  const { scheme } = target;
  const player = new Player(target, setup, script, settings);
  settings.prepare?.(player);
  const { bench } = player;
  const timeoutMs = settings.patienceMs * (1 + pagesOf(setup.drive) / PATIENCE_PAGES);
  const { stackTraceLimit } = Error;
  let cause: Omit<Failure, 'operation'> | undefined;
  let reached = {};
  let sliceStartedAt = 0;
  try {
    Error.stackTraceLimit = STACK_FRAMES;
    playOut(player, scheme.guarded ? undefined : timeoutMs, settings, () => {
      sliceStartedAt = cpuMs();
    });
    if (player.crashTests?.count) bench.count('crashTests', player.crashTests.count);
    reached = bench.reached();
  } catch (error) {
    if (error instanceof CaseError || (isRefusal(error) && !bench.ftl && bench.powerCycles === 0)) throw error;
    cause = causeOf(error, bench.monitor.method);
    const page = cause.page ?? bench.model.pageBeingRead;
    if (page !== undefined) cause.page = page;
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
    bench.port.firmware?.release();
  }
  const { operations, ...at } = player.record();
  const { place } = player;
  const outcome = {
    case: { ...setup, operations },
    place,
    steps: player.steps,
    cutShort: player.stopping,
    busy: (cpuMs() - sliceStartedAt) / timeoutMs,
    bench,
    reached,
    crash: player.crash,
  };
  if (!cause) return outcome;
  const evidence = evidenceOf(scheme, bench, cause);
  // Such a scheme tells of its own calls.
  if (scheme.evidence && !cause.evidence) delete cause.stack;
  return { ...outcome, failure: { ...cause, ...at, ...(evidence.length > 0 && { evidence }) } };
}

/**
 * A busy machine is not a hang. A run counts as one only if it stops at the same point with twice the time, and has
 * then had the processor for all of the first timeout.
 */
function runPatiently(target: Target, setup: Setup, script: () => Script, settings: RunSettings): Outcome {
  const { scheme } = target;
  let outcome = runOnce(target, setup, script(), settings);
  for (let { patienceMs } = settings; outcome.failure?.invariant === 'termination' && !scheme.guarded; ) {
    const { steps, bench } = outcome;
    patienceMs *= 2;
    outcome = runOnce(target, setup, script(), { ...settings, patienceMs, watcher: undefined });
    const times = patienceMs / settings.patienceMs;
    const hadItsTime = outcome.busy * times >= 1 || times >= MOST_PATIENCE;
    if (outcome.steps === steps && outcome.bench.work === bench.work && hadItsTime) break;
  }
  return outcome;
}

/**
 * A clone that fails to recover is a finding only if a real cut at that moment fails too, so every finding replays.
 * Throws if the scheme declines the drive.
 */
export function runScript(target: Target, setup: Setup, script: () => Script, settings: RunSettings): Outcome {
  const outcome = runPatiently(target, setup, script, settings);
  if (!outcome.crash) return outcome;
  const plain = { ...settings, crashTests: undefined };
  const cut = runCase(target, { ...setup, operations: outcome.crash }, { patienceMs: settings.patienceMs });
  return cut.failure ? cut : runPatiently(target, setup, script, plain);
}

/** Checks after every operation if the case is small enough, and otherwise at intervals and at its end. */
export function runCase(target: Target, fuzzCase: FuzzCase, settings: Omit<RunSettings, 'workPerCheck'>): Outcome {
  const { operations, ...setup } = fuzzCase;
  const cost = checkCostOf(setup.drive);
  const workPerCheck = stepsOf(operations) * cost <= EVERY_STEP_PAGES ? 0 : 8 * cost;
  return runScript(target, setup, () => scriptOf(operations), { ...settings, workPerCheck });
}

export const cyclesPower = ({ operations }: FuzzCase): boolean =>
  operations.flatMap(bodyOf).some(({ op }) => op === 'cut' || op === 'restart');

const wentAlike = (one: Outcome, other: Outcome): boolean =>
  one.failure?.invariant === other.failure?.invariant &&
  one.failure?.detail === other.failure?.detail &&
  one.steps === other.steps &&
  one.bench.monitor.trace === other.bench.monitor.trace;

/** Runs a case again, several times if that is cheap. Returns a run that went another way than `first`, if one does. */
export function differingRun(target: Target, fuzzCase: FuzzCase, first: Outcome): Outcome | undefined {
  // Each hang costs seconds, and has been seen twice already.
  if (first.failure?.invariant === 'termination' && !target.scheme.guarded) return undefined;
  const times = Math.min(MOST_RERUNS, Math.ceil(RERUN_WORK / (first.bench.work + pagesOf(fuzzCase.drive))));
  for (let done = 0; done < times; done++) {
    const again = runCase(target, fuzzCase, { patienceMs: PATIENCE_MS });
    if (!wentAlike(first, again)) return again;
  }
  return undefined;
}
