import type { RunResult } from '@flashlab/drive';
import { workloadsOf } from '@flashlab/drive/internal';
import { stringify } from 'yaml';
import { runFacts, streamTable } from '../text/run-facts.js';
import { bars, type Chart, columns, heatMap, lines } from './charts.js';
import { flowSection, latencySection } from './latency.js';
import { mapCellOf } from './map-cell.js';
import type { Page } from './page.js';

const MAP_WIDTH = 32;

function overTime({ series, time }: RunResult): Chart[] {
  const x = time ? 'simulated seconds' : 'requests';
  const chart = (title: string, y: string, value: (point: RunResult['series'][number]) => number | null): Chart[] => {
    const points = series.flatMap((point) =>
      value(point) === null ? [] : [{ x: point.seconds ?? point.requests, y: value(point) as number }],
    );
    return points.length > 0 ? [lines(title, points, { x, y, continuous: points.length > 1 })] : [];
  };
  return [
    ...chart('WAF over time', 'WAF', ({ waf }) => waf),
    ...chart('Throughput over time', 'MiB/s', ({ bytesPerSecond }) => bytesPerSecond && bytesPerSecond / 2 ** 20),
  ];
}

function layerCharts({ files, waf }: RunResult): Chart[] {
  if (!files || waf === null) return [];
  const layers = {
    "the user's": files.userBytes,
    'to files': files.bytesWritten,
    'to the drive': files.drive.bytesWritten,
    'to the flash': files.drive.bytesWritten * waf,
  };
  const points = Object.entries(layers).flatMap(([x, bytes]) => (bytes === null ? [] : [{ x, y: bytes / 2 ** 20 }]));
  return [bars('Bytes written at each layer', points, 'MiB')];
}

function dieCharts({ time }: RunResult): Chart[] {
  const dies = time?.dieUtilisation.map((share, x) => ({ x, y: 100 * share }));
  return dies ? [columns('Die utilisation', dies, { x: 'die', y: '% busy' }, 100)] : [];
}

function stateCharts(result: RunResult): Chart[] {
  const { wear, blockValidity } = result;
  const { noun, perCell } = mapCellOf(result);
  const cells = blockValidity.map((share, cell) => ({
    x: (cell % MAP_WIDTH) * perCell,
    series: String((cell - (cell % MAP_WIDTH)) * perCell),
    y: 100 * share,
  }));
  return [
    columns(
      'Wear',
      wear.distribution.map(({ erases, blocks }) => ({ x: erases, y: blocks })),
      { x: 'erases', y: 'blocks' },
    ),
    ...(cells.length > 0
      ? [
          heatMap(
            'Block validity at the end',
            cells,
            { x: `${noun} within the row`, y: '% of pages valid', series: `first ${noun} of the row` },
            [0, 100],
          ),
        ]
      : []),
  ];
}

export function runPage(result: RunResult): Page {
  const sources = workloadsOf(result.scenario).map(
    (workload) => ('path' in workload && workload.path) || workload.kind,
  );
  return {
    title: `${result.ftl.scheme} on ${[...new Set(sources)].join(' + ')}`,
    sections: [
      { facts: runFacts(result), table: streamTable(result), warnings: result.warnings },
      { charts: [...layerCharts(result), ...overTime(result), ...dieCharts(result), ...stateCharts(result)] },
      ...flowSection(result),
      ...latencySection(result),
      { details: { summary: 'The scenario', code: stringify(result.scenario) } },
    ],
  };
}
