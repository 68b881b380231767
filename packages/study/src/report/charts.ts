// Fields always have these fixed names, and users' text is only ever a value or a title, so none of it is interpreted.
import type { Data } from '../data.js';

export interface Chart {
  title: string;
  /** Vega-Lite. */
  spec: Data;
}

export interface Point {
  x: string | number;
  y: number;
  series?: string | undefined;
  low?: number | undefined;
  high?: number | undefined;
  /** Drawn as a ring beside our line. */
  published?: number;
}

const SIZE = { width: 330, height: 200 };
const LEGEND = { orient: 'bottom', labelLimit: 330, titleLimit: 330 };
/** Okabe and Ito's, which stay apart under colour blindness. */
const STACK_COLOURS = ['#999999', '#cc79a7', '#f0e442', '#009e73', '#d55e00', '#56b4e9', '#0072b2'];

function xOf(points: readonly Point[], title: string, continuous: boolean): Data {
  if (continuous) return { field: 'x', type: 'quantitative', title, axis: { tickCount: 6 } };
  const labels = [...new Set(points.map(({ x }) => String(x)))];
  const crowded = labels.length * Math.max(...labels.map(({ length }) => length)) > 52;
  return {
    field: 'x',
    type: 'ordinal',
    title,
    sort: null,
    axis: { labelAngle: crowded ? -35 : 0, labelOverlap: true, labelLimit: 170 },
  };
}

function yOf(points: readonly Point[], title: string, fromZero: boolean): Data {
  const large = points.some(({ y }) => y >= 1e5);
  return {
    field: 'y',
    type: 'quantitative',
    title,
    scale: { zero: fromZero },
    axis: { tickCount: 5, ...(large && { format: '~s' }) },
  };
}

/** Whole powers of ten around the values, which must be positive. */
function decades(values: readonly number[]): Data {
  const [low, high] = [Math.floor(Math.log10(Math.min(...values))), Math.ceil(Math.log10(Math.max(...values)))];
  const ticks = Array.from({ length: Math.max(1, high - low) + 1 }, (_, index) => 10 ** (low + index));
  return { scale: { type: 'log', domain: [ticks[0], ticks.at(-1)] }, axis: { values: ticks, format: ',~r' } };
}

function colourOf(points: readonly Point[], title: string | null): Data {
  const names = [...new Set(points.map(({ series }) => series ?? ''))];
  const columns = Math.max(1, Math.floor(50 / (5 + Math.max(...names.map(({ length }) => length)))));
  return names.some(Boolean)
    ? { color: { field: 'series', type: 'nominal', title, sort: null, legend: { ...LEGEND, columns } } }
    : {};
}

interface Axes {
  x: string;
  y: string;
  series?: string | undefined;
  continuous?: boolean;
  fromZero?: boolean;
  logarithmic?: boolean;
}

export function lines(
  title: string,
  points: readonly Point[],
  { x, y, series, continuous = false, fromZero = true, logarithmic = false }: Axes,
): Chart {
  const layer: Data[] = [{ mark: { type: 'line', point: !continuous && { size: 18 }, strokeWidth: 1.6 } }];
  if (points.some(({ low }) => low !== undefined))
    layer.push({ mark: 'rule', encoding: { y: { field: 'low', type: 'quantitative' }, y2: { field: 'high' } } });
  if (points.some(({ published }) => published !== undefined)) {
    layer.push({
      mark: { type: 'point', size: 55, strokeWidth: 1.2, opacity: 1 },
      encoding: { y: { field: 'published', type: 'quantitative' } },
    });
  }
  const encoding = {
    x: xOf(points, x, continuous),
    y: {
      ...yOf(points, y, fromZero),
      ...(logarithmic && decades(points.flatMap((point) => [point.y, 1.1 * point.y, point.published ?? point.y]))),
    },
    ...colourOf(points, series ?? null),
  };
  return { title, spec: { ...SIZE, data: { values: points }, encoding, layer } };
}

/** Latency in us against N, where one request in N is slower. Both scales are logarithmic, so each nine gets equal room. */
export function tail(title: string, points: readonly Point[]): Chart {
  const { scale, axis } = decades([1, ...points.map(({ x }) => Number(x))]);
  const labels = {
    labelExpr: "format(100 - 100 / datum.value, '.9~r') + '%'",
    labelOverlap: 'greedy',
    labelSeparation: 4,
  };
  const encoding = {
    x: { field: 'x', type: 'quantitative', title: 'percentile', scale, axis: { ...(axis as Data), ...labels } },
    y: { ...yOf(points, 'us', false), ...decades(points.map(({ y }) => y)) },
    ...colourOf(points, null),
  };
  const mark = { type: 'line', point: { size: 14 }, strokeWidth: 1.6 };
  return { title, spec: { ...SIZE, data: { values: points }, encoding, mark } };
}

/** Horizontal bars of shares that sum to 100. A series has the same colour in every chart, by its place in `order`. */
export function stacks(title: string, points: readonly Point[], y: string, order: readonly string[]): Chart {
  const domain = order.filter((name) => points.some(({ series }) => series === name));
  const range = domain.map((name) => STACK_COLOURS[order.indexOf(name)]);
  const values = points.map((point) => ({ ...point, place: order.indexOf(point.series ?? '') }));
  const encoding = {
    y: { field: 'x', type: 'nominal', title: null, sort: null, axis: { labelLimit: 230 } },
    x: { ...yOf(points, y, true), scale: { domain: [0, 100] } },
    color: {
      field: 'series',
      type: 'nominal',
      title: null,
      scale: { domain, range },
      legend: { ...LEGEND, columns: 2 },
    },
    order: { field: 'place', type: 'quantitative' },
  };
  return {
    title,
    spec: { width: 220, height: { step: 26 }, data: { values }, mark: { type: 'bar', stroke: 'white' }, encoding },
  };
}

export function columns(title: string, points: readonly Point[], { x, y }: Axes, most?: number): Chart {
  const encoding = {
    x: xOf(points, x, false),
    y: { ...yOf(points, y, true), ...(most && { scale: { domain: [0, most] } }) },
  };
  return { title, spec: { ...SIZE, data: { values: points }, mark: 'bar', encoding } };
}

/** Horizontal, since names are long. */
export function bars(title: string, points: readonly Point[], y: string): Chart {
  const encoding = {
    y: { field: 'x', type: 'nominal', title: null, sort: null, axis: { labelLimit: 220 } },
    x: yOf(points, y, true),
  };
  const layer: Data[] = [{ mark: 'bar' }];
  if (points.some(({ low }) => low !== undefined))
    layer.push({ mark: 'rule', encoding: { x: { field: 'low', type: 'quantitative' }, x2: { field: 'high' } } });
  return { title, spec: { width: 270, height: { step: 24 }, data: { values: points }, encoding, layer } };
}

/** `series` is the row. */
export function heatMap(title: string, points: readonly Point[], { x, y, series }: Axes, domain?: number[]): Chart {
  const legend = { ...LEGEND, gradientLength: 220, ...(points.some((point) => point.y >= 1e5) && { format: '~s' }) };
  const encoding = {
    x: xOf(points, x, false),
    y: { field: 'series', type: 'ordinal', title: series, sort: null, axis: { labelOverlap: true, labelLimit: 160 } },
    color: {
      field: 'y',
      type: 'quantitative',
      title: y,
      scale: { scheme: 'viridis', ...(domain && { domain }) },
      legend,
    },
  };
  return { title, spec: { ...SIZE, data: { values: points }, mark: 'rect', encoding } };
}

export async function svgOf({ title, spec }: Chart): Promise<string> {
  const [vega, { compile }] = await Promise.all([import('vega'), import('vega-lite')]);
  // With no canvas to measure on, Vega takes every character for a wide one, and cuts labels that would fit.
  const { textMetrics } = vega as unknown as { textMetrics: Data };
  textMetrics.width = ({ fontSize = 11 }: { fontSize?: number }, text: unknown): number =>
    0.57 * fontSize * String(text).length;
  const config = {
    aria: false,
    font: 'Helvetica, Arial, sans-serif',
    axis: { titleFontWeight: 'normal', titleLimit: 330 },
    view: { stroke: null },
  };
  const heading = { text: title.match(/\S.{0,52}(?=\s|$)|\S+/g) ?? '', anchor: 'start', fontSize: 12 };
  const view = new vega.View(
    vega.parse(compile({ ...spec, title: heading, background: 'white', config } as never).spec),
    { renderer: 'none' },
  );
  return view.toSVG().finally(() => view.finalize());
}
