import { render } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Job } from '../protocol.js';
import { Explore } from './explore/explore.js';
import { Learn } from './learn/learn.js';
import { useJob } from './use-job.js';

const CATALOGUE: Job<'catalogue'> = { kind: 'catalogue', input: {} };

function Playground() {
  const { latest, error } = useJob(CATALOGUE);
  const [hash, setHash] = useState(location.hash);
  const [wide, setWide] = useState(false);
  useEffect(() => addEventListener('hashchange', () => setHash(location.hash)), []);
  const exploring = hash === '#explore';
  return (
    <>
      <header>
        <h1>
          flashlab <span>playground</span>
        </h1>
        <nav aria-label="Parts">
          <a href="#learn" aria-current={exploring ? undefined : 'page'}>
            Learn
          </a>
          <a href="#explore" aria-current={exploring ? 'page' : undefined}>
            Explore
          </a>
        </nav>
        <button type="button" class="widen" onClick={() => setWide(!wide)}>
          {wide ? 'Show the settings' : 'Hide the settings'}
        </button>
      </header>
      <main class={wide ? 'wide' : ''}>
        {error && <p class="error">{error}</p>}
        {!latest && !error && <p role="status">Starting the simulator…</p>}
        {latest && <Learn catalogue={latest.output} active={!exploring} />}
        {latest && <Explore catalogue={latest.output} active={exploring} />}
      </main>
    </>
  );
}

render(<Playground />, document.getElementById('app') as HTMLElement);
