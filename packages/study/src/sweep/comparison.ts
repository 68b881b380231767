import { type Data, ratio, valueAt, without } from '../data.js';
import { label } from '../text/format.js';
import { headlineKeys } from './metrics.js';
import { isFinished, metricOf, type SweepPoint, type SweepResult } from './results.js';
import { comparisonWarnings } from './warnings.js';

export interface Comparison extends Omit<SweepResult, 'kind' | 'results'> {
  kind: 'compare';
  /** `ratios` are to the first that ran. */
  results: (SweepPoint & { name: string; ratios?: Record<string, number | null> })[];
  /** About the comparison as a whole. Each contender has its own too. */
  warnings?: string[];
}

/** The varied options that this contender's FTL does not have. */
function lackedBy(each: SweepPoint): string[] {
  if (!isFinished(each)) return [];
  const isOption = (key: string): boolean => /^ftl\.(?!scheme$|module$)/.test(key) && each.point[key] !== null;
  return Object.keys(each.point).filter((key) => isOption(key) && valueAt(each.scenario, key) === undefined);
}

/** An FTL that lacks a varied option is one contender, not one for each of the option's values. */
function distinct(results: readonly SweepPoint[]): SweepPoint[] {
  const seen = new Set<string>();
  return results.flatMap((each) => {
    const lacked = lackedBy(each);
    const point: Data = without(each.point, ...lacked);
    if (lacked.length > 0 && seen.has(JSON.stringify(point))) return [];
    seen.add(JSON.stringify(point));
    return [{ ...each, point }];
  });
}

export function comparisonOf(sweep: SweepResult): Comparison {
  const contenders = distinct(sweep.results);
  const baseline = contenders.find(isFinished);
  const results = contenders.map((each) => {
    const name = Object.values(each.point).map(label).join(', ');
    if (!baseline || !isFinished(each)) return { name, ...each };
    const keys = headlineKeys(each).filter((key) => metricOf(each, key) !== undefined);
    return {
      name,
      ...each,
      ratios: Object.fromEntries(
        keys.map((key) => [key, ratio(metricOf(each, key) ?? 0, metricOf(baseline, key) ?? 0)]),
      ),
    };
  });
  const idle = Object.keys(sweep.vary).filter((key) => results.every(({ point }) => !Object.hasOwn(point, key)));
  const warnings = [
    ...idle.map((key) => `${key} had no effect: no contender has that option.`),
    ...comparisonWarnings({ vary: sweep.vary, results }),
  ];
  return { ...sweep, kind: 'compare', results, warnings };
}
