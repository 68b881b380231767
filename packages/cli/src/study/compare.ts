import { ratio } from '../data.js';
import { label } from '../output/format.js';
import { HEADLINES } from './metrics.js';
import { isFinished, type SweepPoint, type SweepResult } from './sweep.js';
import { metricOf } from './tables.js';

export interface Comparison extends Omit<SweepResult, 'kind' | 'results'> {
  kind: 'compare';
  /** `ratios` are to the first that ran. */
  results: (SweepPoint & { name: string; ratios?: Record<string, number | null> })[];
}

export function comparisonOf(sweep: SweepResult): Comparison {
  const baseline = sweep.results.find(isFinished);
  const results = sweep.results.map((each) => {
    const name = Object.values(each.point).map(label).join(', ');
    if (!baseline || !isFinished(each)) return { name, ...each };
    const keys = Object.keys(HEADLINES).filter((key) => metricOf(each, key) !== undefined);
    return {
      name,
      ...each,
      ratios: Object.fromEntries(
        keys.map((key) => [key, ratio(metricOf(each, key) ?? 0, metricOf(baseline, key) ?? 0)]),
      ),
    };
  });
  return { ...sweep, kind: 'compare', results };
}
