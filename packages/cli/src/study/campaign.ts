import type { FuzzOptions, FuzzReport } from '@flashlab/ftl/testing';
import type { Data } from '../data.js';
import { InputError } from '../errors.js';
import { type Executor, forEachAtOnce } from './executor.js';

/** Runs in one task. It is fixed, so that the report is the same for any number of jobs. */
export const RUNS_PER_TASK = 20;

export interface Campaign extends Omit<FuzzOptions, 'runs' | 'firstRun'> {
  ftl: Data;
  /** Whichever comes first ends it. */
  runs: number;
  timeMs: number;
  onProgress(share: number): void;
}

function added(total: FuzzReport, part: FuzzReport): FuzzReport {
  if (total.finding) return total;
  const reached = { ...total.reached };
  for (const [name, count] of Object.entries(part.reached)) reached[name] = (reached[name] ?? 0) + count;
  return {
    ...part,
    runs: total.runs + part.runs,
    operations: total.operations + part.operations,
    runsWithoutErase: total.runsWithoutErase + part.runsWithoutErase,
    reached,
  };
}

/** Fuzzes one FTL on an executor. The finding is the one of the lowest run, whichever task ends first. */
export async function runCampaign(
  { ftl, runs, timeMs, onProgress, ...settings }: Campaign,
  executor: Executor,
): Promise<FuzzReport> {
  const startedAt = Date.now();
  const parts: FuzzReport[] = [];
  let found = false;
  function* firstRuns(): Generator<number> {
    for (let run = 0; run < runs && !found && (run === 0 || Date.now() - startedAt < timeMs); run += RUNS_PER_TASK)
      yield run;
  }
  await forEachAtOnce(firstRuns(), executor.width, async (firstRun) => {
    const outcome = await executor.run({
      kind: 'fuzz',
      ftl,
      settings: { ...settings, firstRun, runs: Math.min(RUNS_PER_TASK, runs - firstRun) },
    });
    if ('error' in outcome) throw outcome.badInput ? new InputError(outcome.error) : new Error(outcome.error);
    const part = outcome.result as FuzzReport;
    parts[firstRun / RUNS_PER_TASK] = part;
    found ||= part.finding !== undefined;
    onProgress(Math.min(1, Math.max(firstRun / runs, (Date.now() - startedAt) / timeMs)));
  });
  return parts.reduce(added);
}
