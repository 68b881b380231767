import { stringify } from 'yaml';
import { isData, without } from '../data.js';
import type { Claim } from '../reproduce/claim.js';
import type { Reproduction } from '../reproduce/study.js';
import { measuredText, measurementTable, valueText } from '../reproduce/text.js';
import type { Comparison } from '../sweep/comparison.js';
import { nameOf } from '../sweep/metrics.js';
import { intervalAt, isFinished, metricOf, type SweepPoint, type SweepResult } from '../sweep/results.js';
import { comparisonTable, headlinesOf, sweepTable } from '../sweep/tables.js';
import { problemsOf } from '../sweep/warnings.js';
import { label } from '../text/format.js';
import { bars, type Chart, heatMap, lines, type Point } from './charts.js';
import type { Page, Section } from './page.js';

const MAX_PANELS = 6;
const MAX_LINES = 10;

function pointsOf(
  results: readonly SweepPoint[],
  metric: string,
  place: (each: SweepPoint) => Pick<Point, 'x' | 'series'>,
): Point[] {
  return results.flatMap((each) => {
    const y = metricOf(each, metric);
    const { low, high } = intervalAt(each, metric) ?? {};
    return y === undefined ? [] : [{ ...place(each), y, low, high }];
  });
}

/** Of a value that is a whole section, only the keys in which it differs from the others. */
function shortLabel(value: unknown, all: readonly unknown[]): string {
  if (!isData(value)) return label(value);
  const shared = Object.keys(value).filter((key) => all.every((other) => isData(other) && other[key] === value[key]));
  return label(without(value, ...shared)) || 'default';
}

/** The last key that varies is the x axis and the one before it makes the lines. Any others make panels. */
function sweepCharts({ vary, results }: SweepResult, metrics: readonly string[], withMaps: boolean): Chart[] {
  const [x, series, ...others] = Object.keys(vary)
    .filter((key) => vary[key].length > 1)
    .reverse();
  const panelOf = ({ point }: SweepPoint): string => others.map((key) => `, ${key} ${label(point[key])}`).join('');
  const panels = [...new Set(results.map(panelOf))].slice(0, MAX_PANELS);
  const isScale = (key: string): boolean => vary[key].every((value) => /^[\d.]/.test(label(value)));
  return metrics.flatMap((metric) =>
    panels.flatMap((panel) => {
      const place = ({ point }: SweepPoint) => ({
        x: x ? shortLabel(point[x], vary[x]) : 'mean',
        series: series && shortLabel(point[series], vary[series]),
      });
      const points = pointsOf(
        results.filter((each) => panelOf(each) === panel),
        metric,
        place,
      );
      const name = nameOf(metric, results);
      const title = `${name}${panel}`;
      const axes = { x, y: name, series, fromZero: false };
      if (points.length === 0) return [];
      if (!series && (!x || !isScale(x))) return [bars(title, points, name)];
      const many = series !== undefined && vary[series].length > MAX_LINES;
      return [
        ...(many ? [] : [lines(title, points, axes)]),
        ...(series && (withMaps || many) ? [heatMap(title, points, axes)] : []),
      ];
    }),
  );
}

function summary(study: SweepResult | Comparison): Section {
  const { failures, warnings } = problemsOf(study);
  const text =
    study.repeats > 1 ? [`Each figure is a mean over ${study.repeats} seeds, with its 95% confidence interval.`] : [];
  return { text, warnings: [...failures.map((failure) => `Failed: ${failure}`), ...warnings].slice(0, 50) };
}

function scenarioOf({ results }: Pick<SweepResult, 'results'>): Section {
  return {
    details: { summary: 'The scenario of the first point', code: stringify(results.find(isFinished)?.scenario ?? {}) },
  };
}

export function sweepPage(sweep: SweepResult): Page {
  const note =
    Object.keys(sweep.vary).length > 2 ? [`Charts show up to ${MAX_PANELS} combinations of the first keys.`] : [];
  return {
    title: `Sweep over ${Object.keys(sweep.vary).join(', ') || 'seeds'}`,
    sections: [
      summary(sweep),
      { text: note, charts: sweepCharts(sweep, headlinesOf(sweep), true) },
      { heading: 'Results', table: sweepTable(sweep) },
      scenarioOf(sweep),
    ],
  };
}

export function comparisonPage(comparison: Comparison): Page {
  const place = (each: SweepPoint) => ({ x: (each as Comparison['results'][number]).name });
  const charts = headlinesOf(comparison).map((metric) =>
    bars(
      nameOf(metric, comparison.results),
      pointsOf(comparison.results, metric, place),
      nameOf(metric, comparison.results),
    ),
  );
  return {
    title: `Comparison of ${Object.keys(comparison.vary).join(', ')}`,
    sections: [{ ...summary(comparison), table: comparisonTable(comparison) }, { charts }, scenarioOf(comparison)],
  };
}

function claimChart({ name, unit, axis = '', cells, meanError }: Claim): Chart[] {
  if (!cells) return [];
  const values = cells.flatMap(({ measured, published }) => [measured, published]);
  // A device's figures can span decades, and are judged by their relative error.
  const logarithmic =
    meanError !== undefined && Math.min(...values) > 0 && Math.max(...values) > 10 * Math.min(...values);
  const y = `${unit ? `${unit}; ` : ''}lines: ours, rings: published`;
  const points = cells.map(({ measured, ...cell }) => ({ ...cell, y: measured }));
  return [lines(name, points, { x: axis, y, fromZero: false, logarithmic })];
}

export function reproductionPage({ title, source, workload, claims, experiments, warnings }: Reproduction): Page {
  const rows = claims.map((claim) => [
    claim.name,
    claim.verdict,
    valueText(claim.published, claim.unit),
    measuredText(claim),
    [`${claim.tolerance}.`, claim.note].join(' '),
  ]);
  const charts = claims.filter(({ meanError }) => meanError === undefined).flatMap(claimChart);
  const measurements = claims.flatMap((claim): Section[] => {
    const table = measurementTable(claim);
    return table
      ? [{ heading: claim.name, text: [`Ours is ${measuredText(claim)}.`], table, charts: claimChart(claim) }]
      : [];
  });
  return {
    title,
    sections: [
      {
        facts: [
          ['Source', source],
          ['Workload', workload],
        ],
        warnings,
      },
      { heading: 'Claims', table: { head: ['claim', 'verdict', 'published', 'ours', 'rule and notes'], rows } },
      ...(charts.length > 0 ? [{ heading: 'Published beside measured', charts }] : []),
      ...measurements,
      ...experiments.map(({ title: heading, sweep, metrics, definition }) => ({
        heading,
        charts: sweepCharts(sweep, metrics, metrics.length === 1).map((chart) => ({
          ...chart,
          title: `${heading}: ${chart.title}`,
        })),
        details: {
          summary: 'Results and definition',
          table: sweepTable(sweep, metrics),
          code: stringify(definition, { aliasDuplicateObjects: false }),
        },
      })),
    ],
  };
}
