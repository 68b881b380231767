import { duration, plural } from '@flashlab/study/internal';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { stringify } from 'yaml';
import type { Catalogue, Job } from '../../protocol.js';
import { Copyable, Status, useDrop } from '../controls.js';
import { useJob } from '../use-job.js';
import { Breakdowns } from './breakdown.js';
import { Dials, gcChoicesOf, Panel } from './panel.js';
import { Details, Headlines } from './results.js';
import { type Run, RunCurves } from './run-curves.js';
import { DIALS, type DialName, dialsOf, FIRST_SETTINGS, type Settings, SIZED, scenarioOf } from './settings.js';

const SLIDER_REST_MS = 80;
const KEPT_RUNS = 200;
const SWEEP_STOPS = 10;

function save(name: string, text: string): void {
  const href = `data:text/plain;charset=utf-8,${encodeURIComponent(text)}`;
  Object.assign(document.createElement('a'), { href, download: name }).click();
}

export function Explore({ catalogue, active }: { catalogue: Catalogue; active: boolean }) {
  const [settings, setSettings] = useState(FIRST_SETTINGS);
  const [traces, setTraces] = useState<File[]>([]);
  const [runs, setRuns] = useState<Run[]>([]);
  const [moved, setMoved] = useState<DialName>('spareFactor');
  /** The settings still to be run, while a slider is taken through its range. */
  const [pending, setPending] = useState<Settings[]>([]);
  const [visited, setVisited] = useState(active);
  if (active && !visited) setVisited(true);

  const asked = useMemo((): Job<'experiment'> & { settings: Settings } => {
    const scenario = scenarioOf(settings, gcChoicesOf(catalogue, settings.scheme) !== undefined);
    return { kind: 'experiment', input: { scenario, traces: settings.workload === 'trace' ? traces : [] }, settings };
  }, [settings, traces]);
  const job = useJob(visited ? asked : undefined, pending.length > 0 ? 0 : SLIDER_REST_MS);
  const { latest, status } = job;

  useEffect(() => {
    if (latest)
      setRuns((earlier) => [...earlier.slice(-KEPT_RUNS), { settings: latest.job.settings, result: latest.output }]);
  }, [latest]);
  useEffect(() => {
    if (pending.length === 0 || status === 'running') return;
    setSettings(pending[0]);
    setPending(pending.slice(1));
  }, [pending, status]);

  const change = (part: Partial<Settings>): void => {
    const [key, ...others] = Object.keys(part);
    if (key in DIALS && others.length === 0) setMoved(key as DialName);
    setPending([]);
    setSettings({ ...settings, ...part });
  };
  const openTraces = (files: File[]): void => {
    setTraces(files);
    // Another file may have the same name.
    setRuns(runs.filter((run) => run.settings.workload !== 'trace'));
    change({
      workload: 'trace',
      trace: files[0].name,
      drive: SIZED,
      scale: '1',
      spareFactor: undefined,
      precondition: 'fill',
    });
  };
  const dragging = useDrop(active, openTraces);
  const dial = dialsOf(settings).includes(moved) ? moved : 'spareFactor';
  const sweepRange = (): void => {
    const { stops } = DIALS[dial];
    const stride = Math.ceil((stops.length - 1) / SWEEP_STOPS);
    setPending([
      ...stops.filter((_, index) => index % stride === 0).map((value) => ({ ...settings, [dial]: value })),
      { ...settings },
    ]);
  };
  const stop = (): void => {
    setPending([]);
    job.stop();
  };

  const result = latest?.output;
  const before = runs.findLast((run) => run.result !== result)?.result;
  const yaml = stringify(asked.input.scenario);
  const done = result
    ? `${plural(result.host.requests, 'request')} in ${duration(result.time?.elapsedSeconds ?? 0)} of simulated time.${before ? ' Arrows show the change from the run before.' : ''}`
    : '';
  return (
    <div class={`part explore${dragging ? ' dragging' : ''}`} hidden={!active}>
      <aside aria-label="Settings of the run">
        <Panel settings={settings} catalogue={catalogue} onChange={change} onFiles={openTraces} />
      </aside>
      <section class="stage" aria-label="Results">
        <Dials
          settings={settings}
          ownSpareFactor={latest?.job.settings.drive === settings.drive ? result?.device.spareFactor : undefined}
          onChange={change}
        />
        <Status job={job} done={done} onStop={stop} />
        {result && (
          <div class={status === 'done' || pending.length > 0 ? 'shown' : 'shown stale'}>
            <Headlines result={result} before={before} />
            <Details result={result} before={before} />
            <RunCurves runs={runs} dial={dial} onSweep={sweepRange} />
            <Breakdowns result={result} names={catalogue.latencyParts} />
            {result.warnings.map((sentence) => (
              <p key={sentence} class="warning">
                {sentence}
              </p>
            ))}
          </div>
        )}
      </section>
      <div class="scenario">
        <h3>The scenario</h3>
        <p>
          Save it{settings.workload === 'trace' && ' beside the trace'}, and <code>flashlab run scenario.yaml</code>{' '}
          gives the same result.
        </p>
        <Copyable label="scenario" text={yaml}>
          <button type="button" onClick={() => save('scenario.yaml', yaml)}>
            Save the scenario
          </button>
          <button
            type="button"
            disabled={status !== 'done'}
            onClick={() => save('result.json', JSON.stringify(result, null, 2))}
          >
            Save the result
          </button>
        </Copyable>
      </div>
    </div>
  );
}
