// A calibration as text, as a page, and as the drive's own file.
import { formatBytes } from '@flashlab/workload';
import { Document, isSeq, visit } from 'yaml';
import { type Chart, lines, svgOf } from '../report/charts.js';
import { type Drawing, pageHtml } from '../report/html.js';
import type { Page } from '../report/page.js';
import { list, NONE, number, percent, plural } from '../text/format.js';
import { type Facts, factsText, type Table, tableText } from '../text/table.js';
import type { Calibration } from './calibrate.js';
import type { Accuracy, Compared } from './comparison.js';
import type { Parameter } from './doubts.js';
import { inStage, STAGES, seriesOf } from './points.js';

const TITLES = { reads: 'Reads', writes: 'Writes', mixed: 'Reads beside writes', steady: 'Writes under GC' };

const signed = (error: number | null): string => (error === null ? NONE : `${error < 0 ? '' : '+'}${percent(error)}`);

function accuracyText({ points, meanIopsError, worstIopsError, meanReadP99Error }: Accuracy): string {
  return list(
    `${plural(points, 'point')}: IOPS ${percent(meanIopsError)} off on average and ${percent(worstIopsError)} at worst`,
    meanReadP99Error !== null && `read p99 ${percent(meanReadP99Error)} on average`,
  );
}

function factsOf({ accuracy, leftOut, parameters }: Calibration): Facts {
  if (parameters.length === 0) return [['Compared', accuracyText(accuracy)]];
  const unseen = leftOut
    ? accuracyText(leftOut.accuracy)
    : 'none, as there are too few; the error on other workloads may be larger';
  return [
    ['Fitted to', accuracyText(accuracy)],
    ['Left out of a second fit', unseen],
  ];
}

const pointTable = (points: readonly Compared[]): Table => ({
  head: ['workload', 'depth', 'IOPS', 'simulated', 'error', 'p99 us', 'simulated', 'error'],
  rows: points.map((point) => {
    const { depth, measured, simulated, error } = point;
    const iops = [measured.iops, simulated.iops].map(number);
    return [
      seriesOf(point),
      `${depth}`,
      ...iops,
      signed(error.iops),
      ...[measured.p99Us, simulated.p99Us].map(number),
      signed(error.p99),
    ];
  }),
});

function valueText({ value, unit }: Parameter): string {
  if (unit === 'KiB') return formatBytes(1024 * value);
  return `${number(Number(value.toPrecision(3)))}${unit === '%' ? '%' : unit && ` ${unit}`}`;
}

const parameterTable = (parameters: readonly Parameter[]): Table => ({
  head: ['parameter', 'value', 'determined by the data'],
  rows: parameters.map((each) => [each.name, valueText(each), each.determined ? 'yes' : 'no']),
});

export function calibrationText(calibration: Calibration): string {
  const { points, parameters, untrusted } = calibration;
  const doubts = `Do not trust the twin on:\n${untrusted.map((sentence) => `  ${sentence}`).join('\n')}`;
  const fitted = parameters.length > 0 ? [tableText(parameterTable(parameters)), doubts] : [];
  return [tableText(pointTable(points)), factsText(factsOf(calibration)), ...fitted].join('\n\n');
}

/** With what a later reader of the file must know in a comment. */
export function driveYaml(calibration: Calibration): string {
  const { scenario, parameters, untrusted } = calibration;
  const document = new Document(scenario);
  visit(document, (_, node) => {
    if (isSeq(node)) node.flow = true;
  });
  const open = parameters.filter(({ determined }) => !determined).map(({ name }) => name);
  const comment = [
    'A drive fitted by `flashlab calibrate`. Use it with `flashlab run --device THIS_FILE`.',
    ...factsOf(calibration).map(([name, text]) => `${name}: ${text}.`),
    ...(`Not determined by the measurements: ${open.join(', ')}.`.match(/\S.{0,110}(?=\s|$)/g) ?? []),
    'Do not trust it on:',
    ...untrusted.map((sentence) => `  ${sentence}`),
  ];
  document.commentBefore = comment.map((line) => ` ${line}`).join('\n');
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}

function chartsOf(title: string, points: readonly Compared[]): Chart[] {
  const byDepth = points.toSorted((one, other) => one.depth - other.depth);
  const measures = [
    ['iops', 'IOPS'],
    ['p99Us', 'p99 latency, us'],
  ] as const;
  return measures.flatMap(([key, y]) => {
    const marks = byDepth.flatMap((point) => {
      const [ours, real] = [point.simulated[key], point.measured[key]];
      return ours && real ? [{ x: point.depth, y: ours, published: real, series: seriesOf(point) }] : [];
    });
    if (marks.length === 0) return [];
    const chart = lines(`${title}: ${y}`, marks, { x: 'depth', y });
    // The figures of a chart span several powers of ten.
    const encoding = chart.spec.encoding as Record<string, object>;
    encoding.y = {
      ...encoding.y,
      scale: { type: 'log', nice: false, padding: 8 },
      axis: { format: '~s', tickCount: 6 },
    };
    return [chart];
  });
}

function pageOf(calibration: Calibration): Page {
  const { scenario, points, leftOut, parameters, untrusted, warnings } = calibration;
  const charts = STAGES.flatMap((stage) => chartsOf(TITLES[stage], inStage(points, stage)));
  const isFit = parameters.length > 0;
  return {
    title: isFit ? 'A twin and its measurements' : 'A drive and its measurements',
    sections: [
      { facts: factsOf(calibration), warnings },
      { text: ['Rings are measured. Lines and dots are simulated.'], charts },
      { heading: 'Points', table: pointTable(points) },
      ...(leftOut ? [{ heading: 'Points left out of a second fit', table: pointTable(leftOut.points) }] : []),
      ...(isFit
        ? [
            { heading: 'Parameters', table: parameterTable(parameters) },
            { heading: 'Do not trust the twin on', text: untrusted },
          ]
        : []),
      { details: { summary: 'The drive', code: JSON.stringify(scenario, null, 2) } },
    ],
  };
}

export async function calibrationHtml(calibration: Calibration): Promise<string> {
  const page = pageOf(calibration);
  const drawings = new Map<Chart, Drawing>();
  for (const chart of page.sections.flatMap(({ charts = [] }) => charts))
    drawings.set(chart, { name: `${chart.title.toLowerCase().replace(/\W+/g, '-')}.svg`, svg: await svgOf(chart) });
  return pageHtml(page, drawings);
}
