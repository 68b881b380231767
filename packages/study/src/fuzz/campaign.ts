import { type Finding, type FuzzOptions, type FuzzReport, joinReports } from '@flashlab/ftl/testing';
import type { Data } from '../data.js';
import { InputError } from '../errors.js';
import { type Executor, forEachAtOnce } from '../tasks/executor.js';

/** Runs in one task. It is fixed, so that the report is the same for any number of jobs. */
export const RUNS_PER_TASK = 10;

export interface Campaign extends Omit<FuzzOptions, 'runs' | 'firstRun' | 'timeMs' | 'shrinkMs'> {
  ftl: Data;
  /** Whichever comes first ends it. */
  runs: number;
  timeMs: number;
  onProgress(share: number): void;
  /** Told of a finding as soon as it is known, and again if an earlier run then fails too. */
  onFinding(report: FuzzReport, finding: Finding): Promise<void>;
}

/** Fuzzes one FTL on an executor. The finding is the one of the lowest run, whichever task ends first. It is not shrunk. */
export async function runCampaign(
  { ftl, runs, timeMs, onProgress, onFinding, ...settings }: Campaign,
  executor: Executor,
): Promise<FuzzReport> {
  const startedAt = Date.now();
  const left = (): number => timeMs - (Date.now() - startedAt);
  const parts: FuzzReport[] = [];
  let failedRun = Number.POSITIVE_INFINITY;
  let told = Promise.resolve();
  function* firstRuns(): Generator<number> {
    for (let run = 0; run < Math.min(runs, failedRun) && (run === 0 || left() > 0); run += RUNS_PER_TASK) yield run;
  }
  await forEachAtOnce(firstRuns(), executor.width, async (firstRun) => {
    const limit = Number.isFinite(timeMs) ? { timeMs: Math.max(0, left()) } : {};
    const outcome = await executor.run({
      kind: 'fuzz',
      ftl,
      settings: { ...settings, ...limit, firstRun, runs: Math.min(RUNS_PER_TASK, runs - firstRun), shrinkMs: 0 },
    });
    if ('error' in outcome) throw outcome.badInput ? new InputError(outcome.error) : new Error(outcome.error);
    const part = outcome.result as FuzzReport;
    const { finding } = part;
    parts[firstRun / RUNS_PER_TASK] = part;
    onProgress(Math.min(1, Math.max(firstRun / runs, 1 - left() / timeMs || 0)));
    if (!finding || finding.run > failedRun) return;
    failedRun = finding.run;
    told = told.then(() => onFinding(part, finding));
    await told;
  });
  return parts.reduce(joinReports);
}
