import { number } from '@flashlab/study/internal';
import { scaleLinear, scaleLog } from 'd3-scale';

const [WIDTH, HEIGHT] = [380, 190];
const [LEFT, RIGHT, TOP, BOTTOM] = [56, 28, 10, 42];

export interface Series {
  name: string;
  points: [x: number, y: number][];
  /** Each has a dash of its own as well as a colour. */
  look: 'main' | 'second' | 'faint';
  dots?: boolean;
}

export interface Axis {
  title?: string;
  text?(value: number): string;
  logarithmic?: boolean | undefined;
  /** Values that the axis must reach. */
  covers?: number[];
  ticks?: number[] | undefined;
}

const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });
const shortNumber = (value: number): string => (value >= 10_000 ? compact.format(value) : number(value));

function scaleOf({ logarithmic, covers = [0], ticks }: Axis, values: number[], range: number[]) {
  const all = [...values, ...covers].filter((value) => !logarithmic || value > 0);
  const [low, high] = all.length > 0 ? [Math.min(...all), Math.max(...all)] : [1, 10];
  const scale = (logarithmic ? scaleLog() : scaleLinear()).domain([low, high > low ? high : 2 * low || 1]).range(range);
  if (ticks) return { at: scale, ticks };
  scale.nice(4);
  return {
    at: scale,
    ticks: logarithmic ? scale.ticks(20).filter((tick) => Number.isInteger(Math.log10(tick))) : scale.ticks(4),
  };
}

interface Props {
  title: string;
  series: Series[];
  x: Axis;
  y: Axis;
  /** A point to ring. */
  current?: [number, number] | undefined;
}

export function Chart({ title, series: given, x, y, current }: Props) {
  const series = given.filter(({ points }) => points.length > 0);
  const points = series.flatMap((each) => each.points);
  const across = scaleOf(
    x,
    points.map(([value]) => value),
    [LEFT, WIDTH - RIGHT],
  );
  const up = scaleOf(
    y,
    points.map(([, value]) => value),
    [HEIGHT - BOTTOM, TOP],
  );
  const [xText, yText] = [x.text ?? shortNumber, y.text ?? shortNumber];
  const spoken = series.map(({ name, points }) => {
    const ends = [points[0], points[points.length - 1]].map(([at, value]) => `${yText(value)} at ${xText(at)}`);
    return `${name}: ${[...new Set(ends)].join(', to ')}`;
  });
  return (
    <figure class="chart">
      <figcaption>
        <h3>{title}</h3>
        {series.length > 1 &&
          series.map(({ name, look }) => (
            <span key={name}>
              <svg viewBox="0 0 26 8" aria-hidden="true">
                <path class={look} d="M0 4H26" />
              </svg>
              {name}
            </span>
          ))}
      </figcaption>
      <svg viewBox={`0 0 ${WIDTH} ${HEIGHT}`} role="img" aria-label={`${title}. ${spoken.join('. ')}`}>
        {up.ticks.map((tick) => (
          <g key={tick} transform={`translate(0 ${up.at(tick)})`}>
            <line x1={LEFT} x2={WIDTH - RIGHT} />
            <text x={LEFT - 6} dy="0.35em" text-anchor="end">
              {yText(tick)}
            </text>
          </g>
        ))}
        {across.ticks.map((tick) => (
          <g key={tick} transform={`translate(${across.at(tick)} ${HEIGHT - BOTTOM})`}>
            <line y2={5} />
            <text y={19} text-anchor="middle">
              {xText(tick)}
            </text>
          </g>
        ))}
        <text x={(LEFT + WIDTH - RIGHT) / 2} y={HEIGHT - 5} text-anchor="middle">
          {x.title}
        </text>
        {series.toReversed().map(({ name, look, points, dots }) => (
          <g key={name} class={look}>
            <path d={`M${points.map(([a, b]) => `${across.at(a)} ${up.at(b)}`).join('L')}`} />
            {(dots || points.length === 1) &&
              points.map(([a, b]) => <circle key={a} cx={across.at(a)} cy={up.at(b)} r={3} />)}
          </g>
        ))}
        {current && <circle class="ring" cx={across.at(current[0])} cy={up.at(current[1])} r={7.5} />}
        {points.length === 0 && (
          <text x={(LEFT + WIDTH - RIGHT) / 2} y={HEIGHT / 2 - 20} text-anchor="middle">
            nothing to show for this run
          </text>
        )}
      </svg>
    </figure>
  );
}
