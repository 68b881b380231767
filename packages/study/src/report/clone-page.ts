import { formatBytes } from '@flashlab/workload';
import type { CloneCheck } from '../clone/check.js';
import { cloneTable, LIKENESS_KEY } from '../clone/text.js';
import { type Chart, lines, type Point, tail } from './charts.js';
import type { Page } from './page.js';

function chartsOf(check: CloneCheck): Chart[] {
  const both = (pointsOf: (curves: CloneCheck['source']) => Point[]): Point[] =>
    (['source', 'clone'] as const).flatMap((series) => pointsOf(check[series]).map((point) => ({ ...point, series })));
  const along = (values: readonly number[], unit: number = 1): Point[] =>
    values.map((value, at) => ({ x: (100 * (at + 1)) / values.length, y: value / unit }));
  const sizes = [...new Set([...check.source.sizes, ...check.clone.sizes].map(({ from }) => from))].sort(
    (a, b) => a - b,
  );
  const charts = [
    lines(
      'LRU miss curve',
      both(({ missRatios }) =>
        missRatios.map((ratio, at) => ({ x: formatBytes(check.cacheBytes[at]), y: 100 * ratio })),
      ),
      { x: 'cache', y: '% of page accesses that miss' },
    ),
    lines(
      'Growth of the footprint',
      both(({ growth }) => along(growth, 2 ** 20)),
      { x: '% of the requests', y: 'MiB', continuous: true },
    ),
    lines(
      'Request sizes',
      both((curves) =>
        sizes.map((from) => ({ x: formatBytes(from), y: curves.sizes.find((each) => each.from === from)?.count ?? 0 })),
      ),
      { x: 'size, from', y: 'requests' },
    ),
  ];
  if (check.source.arrivals.length > 0)
    charts.push(
      lines(
        'Arrivals',
        both(({ arrivals }) => along(arrivals)),
        { x: '% of the time', y: 'requests', continuous: true },
      ),
    );
  for (const op of ['read', 'write'] as const) {
    const points = both(({ latencies }) =>
      latencies[op]
        .filter(({ percentile, us }) => percentile < 100 && us > 0)
        .map(({ percentile, us }) => ({ x: 100 / (100 - percentile), y: us })),
    );
    if (points.length > 0) charts.push(tail(`Latency of ${op}s under replay`, points));
  }
  return charts;
}

export function clonePage(check: CloneCheck): Page {
  return {
    title: `A clone of ${check.trace}`,
    sections: [
      {
        text: [
          `The trace and its clone, drawn with seed ${check.seed}, each on a drive that is sized to it. ${LIKENESS_KEY}`,
        ],
        table: cloneTable(check),
        warnings: check.warnings,
      },
      { heading: 'Curves', charts: chartsOf(check) },
    ],
  };
}
