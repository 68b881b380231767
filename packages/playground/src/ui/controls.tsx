import type { ComponentChildren } from 'preact';
import { useEffect, useId, useRef, useState } from 'preact/hooks';
import type { Job } from '../protocol.js';
import type { JobState } from './use-job.js';

interface Field<Value> {
  label: string;
  hint?: string | undefined;
  value: Value;
  onChange(value: Value): void;
}

/** `choices` are values, each with its text. */
export function Select({ label, hint, value, choices, onChange }: Field<string> & { choices: [string, string][] }) {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <select id={id} value={value} onChange={(event) => onChange(event.currentTarget.value)}>
        {choices.map(([each, text]) => (
          <option key={each} value={each}>
            {text}
          </option>
        ))}
      </select>
      {hint && <small>{hint}</small>}
    </div>
  );
}

export function Count({ label, hint, value, most, onChange }: Field<number> & { most: number }) {
  const id = useId();
  const commit = (input: HTMLInputElement): void => {
    const count = Math.min(most, Math.max(1, Math.round(input.valueAsNumber || 1)));
    input.value = String(count);
    onChange(count);
  };
  return (
    <div class="field" title={hint}>
      <label for={id}>{label}</label>
      <input
        id={id}
        key={id}
        type="number"
        min={1}
        max={most}
        value={value}
        onChange={(event) => commit(event.currentTarget)}
      />
    </div>
  );
}

/** It moves among `stops`, and rests on the nearest to a value that is none of them. */
export function Slider({
  label,
  hint,
  value,
  stops,
  text,
  onChange,
}: Field<number> & { stops: number[]; text: string }) {
  const id = useId();
  const distances = stops.map((stop) => Math.abs(stop - value));
  return (
    <div class="field slider">
      <label for={id}>{label}</label>
      <b>{text}</b>
      <input
        id={id}
        type="range"
        max={stops.length - 1}
        value={distances.indexOf(Math.min(...distances))}
        aria-valuetext={text}
        onInput={(event) => onChange(stops[event.currentTarget.valueAsNumber])}
      />
      {hint && <small>{hint}</small>}
    </div>
  );
}

interface FileButtonProps {
  label: string;
  multiple?: boolean;
  onFiles(files: File[]): void;
}

export function FileButton({ label, multiple = false, onFiles }: FileButtonProps) {
  const take = (input: HTMLInputElement): void => {
    const files = [...(input.files ?? [])];
    // So that the same file can be opened again once it has been edited.
    input.value = '';
    if (files.length > 0) onFiles(files);
  };
  return (
    <label class="button">
      {label}
      <input type="file" class="unseen" multiple={multiple} onChange={(event) => take(event.currentTarget)} />
    </label>
  );
}

/** Takes files that are dropped anywhere on the page, while `active`. Returns whether some are being dragged over it. */
export function useDrop(active: boolean, onFiles: (files: File[]) => void): boolean {
  const [over, setOver] = useState(false);
  useEffect(() => {
    if (!active) return;
    const listen = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      setOver(event.type === 'dragover');
      if (event.type === 'drop' && event.dataTransfer.files.length > 0) onFiles([...event.dataTransfer.files]);
    };
    const types = ['dragover', 'dragleave', 'drop'] as const;
    for (const type of types) addEventListener(type, listen);
    return () => {
      for (const type of types) removeEventListener(type, listen);
    };
  });
  return over;
}

/** Text to copy. Where the clipboard is closed to the page, it is selected instead. */
export function Copyable({ label, text, children }: { label: string; text: string; children?: ComponentChildren }) {
  const code = useRef<HTMLPreElement>(null);
  const [copied, setCopied] = useState<string>();
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(text);
      setCopied(text);
    } catch {
      if (code.current) getSelection()?.selectAllChildren(code.current);
    }
  };
  return (
    <div class="copyable">
      <pre ref={code} data-name={label}>
        {text}
      </pre>
      <div class="row">
        <button type="button" onClick={copy}>
          {copied === text ? 'Copied' : `Copy the ${label}`}
        </button>
        {children}
      </div>
    </div>
  );
}

const STAGES = { precondition: 'Preparing the drive', run: 'Running' };

/** One button stops and restarts, so that the keyboard's focus stays on it. */
export function Status({ job, done, onStop = job.stop }: { job: JobState<Job>; done: string; onStop?(): void }) {
  const { status, progress, error, latest } = job;
  const earlier = latest ? ' What is shown is of earlier settings.' : '';
  const texts = {
    running: `${STAGES[progress?.stage ?? 'run']}…`,
    done,
    stopped: `Stopped.${earlier}`,
    failed: `This cannot run.${earlier}`,
  };
  const share = progress?.share ?? Number.NaN;
  return (
    <div class="status" data-status={status}>
      <div class="row">
        <span role="status">{texts[status]}</span>
        {status === 'running' && <progress aria-label="Progress" {...(Number.isFinite(share) && { value: share })} />}
        <button type="button" onClick={status === 'running' ? onStop : job.restart}>
          {status === 'running' ? 'Stop' : 'Run again'}
        </button>
      </div>
      {error && (
        <p class="error" role="alert">
          {error}
        </p>
      )}
    </div>
  );
}
