import type { RunResult } from '@flashlab/drive';
import { duration, number, percent } from '@flashlab/study/internal';
import { BlockMap } from './block-map.js';
import { Chart, type Series } from './chart.js';

export const microseconds = (us: number): string => (us === 0 ? '0' : duration(us / 1e6));

export const tailOf =
  (op: 'read' | 'write') =>
  ({ time }: RunResult): number | undefined =>
    time?.latency[op]?.p99Us;

interface Props {
  result: RunResult;
  /** The run before it. */
  before: RunResult | undefined;
}

interface Headline {
  name: string;
  value(result: RunResult): number | null | undefined;
  text(value: number): string;
  aside(result: RunResult): string;
}

const latency = (op: 'read' | 'write', name: string): Headline => ({
  name,
  value: ({ time }) => time?.latency[op]?.meanUs,
  text: microseconds,
  aside: (result) =>
    tailOf(op)(result) === undefined ? `no ${op}s` : `99% within ${microseconds(tailOf(op)(result) as number)}`,
});

const HEADLINES: Headline[] = [
  {
    name: 'Write amplification (WAF)',
    value: ({ waf }) => waf,
    text: (waf) => waf.toFixed(2),
    aside({ predictedWaf, files }) {
      const { application, fileSystem, total } = files?.amplification ?? {};
      if (total && fileSystem) {
        const above = `${application ? `application ${application.toFixed(1)}, ` : ''}file system ${fileSystem.toFixed(2)}`;
        return `${total.toFixed(1)} end to end: ${above}`;
      }
      return predictedWaf ? `theory: ${predictedWaf.toFixed(2)}` : 'flash writes / host writes';
    },
  },
  {
    name: 'Requests a second',
    value: ({ time }) => time?.throughput.iops,
    text: number,
    aside: ({ time }) => `${number((time?.throughput.bytesPerSecond ?? 0) / 2 ** 20)} MiB/s`,
  },
  latency('read', 'Mean read latency'),
  latency('write', 'Mean write latency'),
];

export function Headlines({ result, before }: Props) {
  return (
    <dl class="headlines">
      {HEADLINES.map(({ name, value, text, aside }) => {
        const [now, then] = [value(result), before && value(before)];
        const change = now && then ? now / then - 1 : 0;
        return (
          <div key={name} class="card">
            <dt>{name}</dt>
            <dd>
              <b data-name={name}>{typeof now === 'number' ? text(now) : '-'}</b>
              {Math.abs(change) >= 0.005 && (
                <span class="change" title="since the run before">
                  {change > 0 ? '▲' : '▼'} {change >= 1 ? `${(change + 1).toFixed(1)}×` : percent(Math.abs(change))}
                </span>
              )}
              <small>{aside(result)}</small>
            </dd>
          </div>
        );
      })}
    </dl>
  );
}

const wafOverTime = (result: RunResult | undefined): Series['points'] =>
  result?.series.flatMap(({ requests, waf }): Series['points'] => (waf === null ? [] : [[requests, waf]])) ?? [];

/** The x axis is N, where one request in N is slower, so 90%, 99% and 99.9% are equally far apart. */
function tail({ time }: RunResult, op: 'read' | 'write'): Series['points'] {
  const { distribution = [], count = 0 } = time?.latency[op] ?? {};
  const points = distribution.map(({ percentile, us }): [number, number] => [100 / (100 - percentile), us]);
  return points.filter(([oneIn, us]) => us > 0 && oneIn <= 1.001 * Math.min(count, 10_000));
}

export function Details({ result, before }: Props) {
  const comparable = before?.host.requests === result.host.requests ? before : undefined;
  return (
    <div class="card charts">
      <BlockMap result={result} />
      <Chart
        title="WAF during the run"
        x={{ title: 'requests' }}
        y={{}}
        series={[
          { name: 'now', look: 'main', points: wafOverTime(result) },
          { name: 'before', look: 'faint', points: wafOverTime(comparable) },
        ]}
      />
      <Chart
        title="Latency"
        x={{
          title: 'share of requests that are faster',
          logarithmic: true,
          covers: [1, 10_000],
          ticks: [2, 10, 100, 1000, 10_000],
          text: (oneIn) => `${number(100 - 100 / oneIn)}%`,
        }}
        y={{ logarithmic: true, text: microseconds }}
        series={[
          { name: 'reads', look: 'main', points: tail(result, 'read') },
          { name: 'writes', look: 'second', points: tail(result, 'write') },
        ]}
      />
    </div>
  );
}
