import { duration, label, number, plural } from '@flashlab/study/internal';
import { type Cost, type Frame, PAGE_STATES, type PageState, type Recording, type Replay } from '../../protocol.js';
import { titleAmong } from '../names.js';

const MEANINGS: Record<PageState | 'gone', string> = {
  valid: 'valid',
  used: 'programmed; this FTL does not say if it is valid',
  invalid: 'invalid: an old copy',
  written: 'just written by the host',
  copied: 'just copied by the FTL',
  erased: 'erased',
  gone: 'just erased',
  torn: 'torn by a fault, or padding',
};

function costText({ reads, programs, copies, erases }: Cost): string {
  const copied = copies > 0 ? ` (${copies} copied)` : '';
  return `${plural(reads, 'read')}, ${plural(programs, 'program')}${copied}, ${plural(erases, 'erase')}`;
}

/** A rule that fires for each page of a request is said once. */
function tallied(rules: readonly string[]): [string, number][] {
  const counts = new Map<string, number>();
  for (const rule of rules) counts.set(rule, (counts.get(rule) ?? 0) + 1);
  return [...counts];
}

interface BlockProps {
  pagesPerBlock: number;
  logicalPages: number;
  block: number;
  die: number | undefined;
  frame: Frame;
  before: Frame | undefined;
}

function Block({ pagesPerBlock, logicalPages, block, die, frame, before }: BlockProps) {
  const justErased = before !== undefined && frame.erases[block] > before.erases[block];
  const pages = Array.from({ length: pagesPerBlock }, (_, offset) => {
    const page = block * pagesPerBlock + offset;
    const now = PAGE_STATES[frame.states[page]];
    // What a block held until this step shows where a merge's copies came from.
    const gone = justErased && now === 'erased' && before.contents[page] >= 0;
    const content = (gone ? before : frame).contents[page];
    const isOwn = content >= logicalPages;
    const name = content < 0 ? '' : isOwn ? `T${content - logicalPages}` : String(content);
    const hue = content < 0 || isOwn ? '' : ` hue${Math.floor(content / pagesPerBlock) % 6}`;
    return { state: gone ? ('gone' as const) : now, name, hue };
  });
  const role = frame.roles[block];
  const spoken = pages.map(({ state, name }) => `${name} ${MEANINGS[state]}`.trim()).join('; ');
  return (
    <li class={`block${/^(|free|data|full|bad)$/.test(role) ? '' : ' working'}${role === 'free' ? ' free' : ''}`}>
      <span class="label">
        <b>
          <span class="unseen">Block </span>
          {block}
        </b>
        <span>
          {justErased && <em>erased{role && role !== 'free' && ','}</em>} {justErased && role === 'free' ? '' : role}
          {die !== undefined && ` (die ${die})`}
        </span>
      </span>
      <span class="pages" role="img" aria-label={spoken}>
        {pages.map(({ state, name, hue }, offset) => (
          <span key={offset} class={`page ${state}${hue}${name.length > 2 ? ' long' : ''}`}>
            {state === 'torn' ? '×' : name}
          </span>
        ))}
      </span>
    </li>
  );
}

/** One scheme at one step: its totals so far, the rules that fired, and its blocks. */
export function Board({ replay, recording, step }: { replay: Replay; recording: Recording; step: number }) {
  const { options, frames, blocksPerDie, pagesPerBlock } = recording;
  const title = titleAmong(recording, replay.recordings);
  const frame = frames[step];
  const total = (key: keyof Cost): number => frames.slice(0, step + 1).reduce((sum, { cost }) => sum + cost[key], 0);
  const written = replay.steps.slice(0, step).reduce((sum, { pagesWritten }) => sum + pagesWritten, 0);
  const timed = !replay.verdict;
  const totals = [
    ['copies', number(total('copies'))],
    ['erases', number(total('erases'))],
    ['WAF', written > 0 ? (total('programs') / written).toFixed(2) : '-'],
    ...(timed ? [['flash time', duration(total('seconds'))]] : []),
  ];
  return (
    <article class="board card" aria-label={title}>
      <div class="heading">
        <h3>
          {title} <small>{label(options)}</small>
        </h3>
        <dl class="totals">
          {totals.map(([what, value]) => (
            <div key={what}>
              <dt>{what}</dt>
              <dd>{value}</dd>
            </div>
          ))}
        </dl>
      </div>
      <ol class="blocks" style={{ '--pages': Math.min(16, pagesPerBlock), '--blocks': frame.roles.length }}>
        {frame.roles.map((_, block) => (
          <Block
            key={block}
            pagesPerBlock={pagesPerBlock}
            logicalPages={replay.logicalPages}
            block={block}
            die={frame.roles.length > blocksPerDie ? Math.floor(block / blocksPerDie) : undefined}
            frame={frame}
            before={frames[step - 1]}
          />
        ))}
      </ol>
      <div class="rules" aria-live="polite">
        {step === 0 ? (
          <p class="quiet">Each row is a block of flash, and each number the logical page that is stored there.</p>
        ) : (
          <p class="price">
            <b>This step{timed && `: ${duration(frame.cost.seconds)}`}</b> <span>{costText(frame.cost)}</span>
          </p>
        )}
        <ul>
          {tallied(frame.rules).map(([rule, count]) => (
            <li key={rule}>
              {rule}
              {count > 1 && ` (${count} times)`}
            </li>
          ))}
        </ul>
      </div>
    </article>
  );
}

export function Legend({ replay }: { replay: Replay }) {
  const frames = replay.recordings.flatMap((recording) => recording.frames);
  const occurs = (state: PageState): boolean =>
    frames.some(({ states }) => states.includes(PAGE_STATES.indexOf(state)));
  const shown = Object.entries(MEANINGS).filter(([state]) =>
    state === 'gone' ? frames.some(({ cost }) => cost.erases > 0) : occurs(state as PageState),
  );
  const hasOwnPages = frames.some(({ contents }) => contents.some((content) => content >= replay.logicalPages));
  return (
    <ul class="legend" aria-label="Legend">
      {shown.map(([state, meaning]) => (
        <li key={state}>
          <span class={`page ${state} hue0`} aria-hidden="true">
            {{ erased: '', torn: '×' }[state] ?? 5}
          </span>
          {meaning}
        </li>
      ))}
      {hasOwnPages && <li>T0, T1: the FTL’s own pages, such as its map</li>}
      <li>WAF: pages programmed for each page that the host wrote</li>
    </ul>
  );
}
