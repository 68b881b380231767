import { words } from '@flashlab/study/internal';
import { useState } from 'preact/hooks';
import type { Catalogue, Data, Lesson } from '../../protocol.js';
import { Count, Select } from '../controls.js';
import { capitalised, titleOf } from '../names.js';

const OWN = 'own module';
const NONE = '';
const VERBS: Record<string, string> = { '': 'write', r: 'read', t: 'trim' };

interface SchemeProps {
  label: string;
  ftl: Data | undefined;
  schemes: Catalogue['schemes'];
  ownFtl: string | undefined;
  optional?: boolean;
  onChange(ftl: Data | undefined): void;
}

function SchemeFields({ label, ftl, schemes, ownFtl, optional, onChange }: SchemeProps) {
  const scheme = schemes.find(({ name }) => name === ftl?.scheme);
  const choices = schemes.map(({ name }): [string, string] => [name, titleOf(name)]);
  if (ownFtl) choices.push([OWN, ownFtl]);
  if (optional) choices.unshift([NONE, 'nothing']);
  const choose = (value: string): void => {
    const options = schemes.find(({ name }) => name === value)?.options.map(({ name, usual }) => [name, usual]);
    if (options) onChange({ scheme: value, ...Object.fromEntries(options) });
    else onChange(value === OWN ? { module: ownFtl } : undefined);
  };
  return (
    <div class="scheme">
      <Select label={label} value={scheme?.name ?? (ftl ? OWN : NONE)} choices={choices} onChange={choose} />
      <div class="pairs">
        {scheme?.options.map(({ name, description, usual, choices }) => {
          const field = {
            label: name === 'gc' ? 'GC policy' : capitalised(words(name)),
            onChange: (value: unknown) => onChange({ ...ftl, [name]: value }),
          };
          const value = ftl?.[name] ?? usual;
          return choices ? (
            <Select key={name} {...field} value={String(value)} choices={choices.map((each) => [each, each])} />
          ) : (
            <Count key={name} {...field} hint={description} value={Number(value)} most={32} />
          );
        })}
      </div>
    </div>
  );
}

/** The logical pages, a block to a row. It is one stop for the Tab key, and the arrow keys move within it. */
function Pad({ lesson, verb, onPage }: { lesson: Lesson; verb: string; onPage(page: number): void }) {
  const { pagesPerBlock, logicalBlocks } = lesson;
  const pages = pagesPerBlock * logicalBlocks;
  const [focused, setFocused] = useState(0);
  const move = (event: KeyboardEvent, page: number): void => {
    const by = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -pagesPerBlock, ArrowDown: pagesPerBlock }[event.key];
    if (by === undefined) return;
    event.preventDefault();
    ((event.currentTarget as HTMLElement).parentElement?.children[page + by] as HTMLElement | undefined)?.focus();
  };
  return (
    <div class="pad" style={{ '--pages': pagesPerBlock }}>
      {Array.from({ length: pages }, (_, page) => (
        <button
          key={page}
          type="button"
          class={`hue${Math.floor(page / pagesPerBlock) % 6}`}
          tabIndex={page === Math.min(focused, pages - 1) ? 0 : -1}
          aria-label={`${verb} page ${page}`}
          onClick={() => onPage(page)}
          onFocus={() => setFocused(page)}
          onKeyDown={(event) => move(event, page)}
        >
          {page}
        </button>
      ))}
    </div>
  );
}

interface SetupProps extends Pick<SchemeProps, 'schemes' | 'ownFtl'> {
  lesson: Lesson;
  onChange(part: Partial<Lesson>): void;
}

export function Setup({ lesson, schemes, ownFtl, onChange }: SetupProps) {
  const { ftls, requests } = lesson;
  const [letter, setLetter] = useState('');
  const setFtls = (...both: (Data | undefined)[]): void => onChange({ ftls: both.filter((ftl) => ftl !== undefined) });
  return (
    <>
      <fieldset>
        <legend>Requests</legend>
        <div class="field">
          <textarea
            aria-label="Requests"
            rows={2}
            spellcheck={false}
            value={requests}
            onInput={(event) => onChange({ requests: event.currentTarget.value })}
          />
          <small>5 writes page 5, and 8-11 four pages at once. r5 reads, t5 trims, and 5@1 is in stream 1.</small>
        </div>
        <div class="row">
          <Select label="A click will" value={letter} choices={Object.entries(VERBS)} onChange={setLetter} />
          <button
            type="button"
            onClick={() => onChange({ requests: requests.trimEnd().replace(/[\s,]*[^\s,]*$/, '') })}
          >
            Undo
          </button>
          <button type="button" onClick={() => onChange({ requests: '' })}>
            Clear
          </button>
        </div>
        <Pad
          lesson={lesson}
          verb={VERBS[letter]}
          onPage={(page) => onChange({ requests: `${requests.trimEnd()} ${letter}${page}`.trimStart() })}
        />
      </fieldset>
      <fieldset>
        <legend>Schemes</legend>
        <SchemeFields
          label="Show"
          ftl={ftls[0]}
          schemes={schemes}
          ownFtl={ownFtl}
          onChange={(ftl) => setFtls(ftl, ftls[1])}
        />
        <SchemeFields
          label="Beside it"
          ftl={ftls[1]}
          schemes={schemes}
          ownFtl={ownFtl}
          optional
          onChange={(ftl) => setFtls(ftls[0], ftl)}
        />
      </fieldset>
      <fieldset>
        <legend>Drive</legend>
        <div class="pairs">
          <Count
            label="Pages in a block"
            value={lesson.pagesPerBlock}
            most={16}
            onChange={(pagesPerBlock) => onChange({ pagesPerBlock })}
          />
          <Count
            label="Logical blocks"
            value={lesson.logicalBlocks}
            most={16}
            onChange={(logicalBlocks) => onChange({ logicalBlocks })}
          />
        </div>
        <label>
          <input
            type="checkbox"
            checked={lesson.startsFull}
            onChange={(event) => onChange({ startsFull: event.currentTarget.checked })}
          />{' '}
          Every page is written at the start
        </label>
        <small>A read takes 25 us, a program 200 us and an erase 2 ms.</small>
      </fieldset>
    </>
  );
}
