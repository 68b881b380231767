import { sum } from '../random.js';
import { AGE_STEPS } from './grain.js';
import type { Kind } from './profile.js';

/** Counts times a factor, as whole numbers whose total is right. */
export function scaleCounts(counts: readonly number[], factor: number): number[] {
  let [due, given] = [0, 0];
  return counts.map((count) => {
    due += count;
    const share = Math.round(due * factor) - given;
    given += share;
    return share;
  });
}

/** Ages below this belong to one burst of work, which is no longer on a larger drive. */
const LOCAL_AGE = 6 * AGE_STEPS;

/** The kind as it would be in an area `factor` times as large. @param requests how many it then has */
export function scaleKind(kind: Kind, factor: number, requests: number = Math.round(sum(kind.sizes) * factor)): Kind {
  const byRequests = requests / sum(kind.sizes);
  const byRuns = Math.max(1, Math.round(sum(kind.runs) * byRequests)) / sum(kind.runs);
  const scaled = { ...kind, runs: scaleCounts(kind.runs, byRuns), sizes: scaleCounts(kind.sizes, byRequests) };
  for (const key of ['newPages', 'unseenPages', 'newBlocks', 'newRegions', 'scatter', 'breaks', 'overlaps'] as const)
    scaled[key] *= byRequests;
  for (const key of ['heads', 'appends', 'repeats', 'entries', 'skips'] as const) scaled[key] *= byRuns;
  for (const key of ['age', 'nearAge', 'otherAge'] as const)
    scaled[key] = Math.max(0, kind[key] + AGE_STEPS * Math.log2(factor) * Math.min(1, kind[key] / LOCAL_AGE));
  return scaled;
}
