import type { Calibration } from '../calibrate/calibrate.js';
import type { ComparedPoint } from '../calibrate/comparison.js';
import { inStage, STAGES, seriesOf } from '../calibrate/points.js';
import { factsOf, parameterTable, pointTable } from '../calibrate/text.js';
import { type Chart, lines } from './charts.js';
import type { Page } from './page.js';

const TITLES = { reads: 'Reads', writes: 'Writes', mixed: 'Reads beside writes', steady: 'Writes under GC' };

function chartsOf(title: string, points: readonly ComparedPoint[]): Chart[] {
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

export function calibrationPage(calibration: Calibration): Page {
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
