import { useMemo, useState } from 'preact/hooks';
import type { Catalogue, Job, Lesson, Replay } from '../../protocol.js';
import { Copyable, FileButton, Select, Status, useDrop } from '../controls.js';
import { titleAmong } from '../names.js';
import { useJob } from '../use-job.js';
import { Board, Legend } from './board.js';
import { EXAMPLES } from './examples.js';
import { Setup } from './setup.js';
import { Timeline } from './timeline.js';

const END = Number.POSITIVE_INFINITY;

function Verdict({ verdict, onStep }: { verdict: NonNullable<Replay['verdict']>; onStep(step: number): void }) {
  const { text, detail, step } = verdict;
  return (
    <p class={step === undefined ? 'passed' : 'error'} data-name="verdict">
      <b>{text}.</b> {detail}{' '}
      {step !== undefined && (
        <button type="button" onClick={() => onStep(step)}>
          Go there
        </button>
      )}
    </p>
  );
}

export function Learn({ catalogue, active }: { catalogue: Catalogue; active: boolean }) {
  const [lesson, setLesson] = useState<Lesson>(EXAMPLES[0]);
  const [caseFile, setCaseFile] = useState<File>();
  const [ownFtl, setOwnFtl] = useState<File>();
  const [wanted, setStep] = useState(0);
  const asked = useMemo(
    (): Job<'lesson'> | Job<'fuzzCase'> =>
      caseFile
        ? { kind: 'fuzzCase', input: { file: caseFile, ownFtl } }
        : { kind: 'lesson', input: { lesson, ownFtl } },
    [lesson, caseFile, ownFtl],
  );
  const job = useJob(asked);
  // While a list is being typed, the last good one stays. Another file's steps would only mislead.
  const replay =
    job.latest?.job.kind === asked.kind && (job.status === 'done' || !caseFile) ? job.latest.output : undefined;
  const step = Math.min(wanted, replay?.steps.length ?? 0);
  const example = caseFile ? undefined : EXAMPLES.find((each) => each === lesson);

  const choose = (title: string): void => {
    setLesson(EXAMPLES.find((each) => each.title === title) ?? lesson);
    setCaseFile(undefined);
    setStep(0);
  };
  const change = (part: Partial<Lesson>): void => {
    setLesson({ ...lesson, ...part });
    if ('requests' in part) setStep(END);
  };
  const openCase = ([file]: File[]): void => {
    setCaseFile(file);
    setStep(0);
  };
  const openFtl = ([file]: File[]): void => {
    setOwnFtl(file);
    change({ ftls: [lesson.ftls.find(({ scheme }) => scheme) ?? { scheme: 'page' }, { module: file.name }] });
  };
  const dragging = useDrop(active, (files) => {
    for (const file of files) (/\.([cm]?[jt]s|wasm)$/i.test(file.name) ? openFtl : openCase)([file]);
  });
  const own = caseFile ? `Fuzz case ${caseFile.name}` : 'Your own lesson';
  const titles = [...EXAMPLES.map(({ title }) => title), ...(example ? [] : [own])];

  return (
    <div class={`part learn${dragging ? ' dragging' : ''}`} hidden={!active}>
      <div class="chooser">
        <Select
          label="Example"
          value={example?.title ?? own}
          choices={titles.map((title) => [title, title])}
          onChange={choose}
        />
      </div>
      <section class="stage" aria-label="Lesson">
        <h2>{example?.title ?? own}</h2>
        {example && <p class="note">{example.note}</p>}
        {job.status !== 'done' && <Status job={job} done="" />}
        {replay && (
          <div class={job.status === 'done' ? 'shown' : 'shown stale'}>
            {replay.verdict && <Verdict verdict={replay.verdict} onStep={setStep} />}
            <Timeline replay={replay} step={step} onStep={setStep} active={active} />
            <div class="boards">
              {replay.recordings.map((recording, index) => (
                <Board key={index} replay={replay} recording={recording} step={step} />
              ))}
            </div>
            <Legend replay={replay} />
            <details>
              <summary>The same steps in a terminal</summary>
              {replay.recordings.map((recording, index) => (
                <Copyable
                  key={index}
                  label={`command for ${titleAmong(recording, replay.recordings)}`}
                  text={recording.command}
                />
              ))}
            </details>
          </div>
        )}
      </section>
      <aside aria-label="Settings of the lesson">
        {caseFile ? (
          <p>A fuzz case brings its own drive and requests. Choose an example to leave it.</p>
        ) : (
          <Setup lesson={lesson} schemes={catalogue.schemes} ownFtl={ownFtl?.name} onChange={change} />
        )}
        <fieldset>
          <legend>Your files</legend>
          <div class="row">
            <FileButton label="Open a fuzz case" onFiles={openCase} />
            <FileButton label="Open your FTL" onFiles={openFtl} />
          </div>
          <small>Or drop them here. They stay on this computer.</small>
        </fieldset>
      </aside>
    </div>
  );
}
