import { sum } from '../../random.js';
import { type RequestBatch, SECTOR_BYTES } from '../../request.js';
import { Backlog, loadOf, workOf } from '../backlog.js';
import { WINDOW_REQUESTS } from '../grain.js';
import { gapNsOf, withinTempo } from '../tempo.js';
import type { BulkRandom } from './bulk-random.js';
import type { Model, ModelPhase } from './model.js';
import { Pace, Tempos } from './tempos.js';

/** Arrival times. Each window takes a tempo, and gaps drawn for that tempo. A phase lasts just as long as it did. */
export class Clock {
  private nowNs = 0;
  private started = false;
  private readonly paces: Pace[];
  private readonly backlog = new Backlog();
  private readonly works = new Float64Array(WINDOW_REQUESTS);
  private readonly gaps = new Float64Array(WINDOW_REQUESTS);
  private tempos: Tempos | undefined;
  // What is left of the phase.
  private leftNs = 0;
  private usualLeftNs = 0;

  constructor(
    { tempos }: Model,
    private readonly speed: number,
    private readonly random: BulkRandom,
  ) {
    this.paces = tempos.map((given, tempo) => new Pace(given, tempo, random));
  }

  startPhase({ ns, tempos, tempoStreaks }: ModelPhase): void {
    this.tempos = new Tempos(tempos, tempoStreaks, this.paces, this.random);
    this.leftNs = ns;
    this.usualLeftNs = sum(tempos.map((windows, tempo) => windows && windows * this.paces[tempo].usualNs));
  }

  /** Only a phase's last batch may end within a window. */
  fill(batch: RequestBatch): void {
    for (let first = 0; first < batch.size; first += WINDOW_REQUESTS)
      this.fillWindow(batch, first, Math.min(WINDOW_REQUESTS, batch.size - first));
  }

  private fillWindow({ op, lengthBytes, timeNs }: RequestBatch, first: number, size: number): void {
    const { works, gaps, backlog, random } = this;
    let work = 0;
    for (let at = 0; at < size; at++)
      work += works[at] = workOf(op[first + at], lengthBytes[first + at] / SECTOR_BYTES);
    const tempo = (this.tempos as Tempos).draw(loadOf(backlog.pages + work));
    const pace = this.paces[tempo];
    // The very first request has no gap before it.
    const from = this.started ? 0 : 1;
    this.started = true;
    const longestAt = from + random.below(size - from);
    let drawnNs = 0;
    for (let at = 0; at < size; at++) {
      const urn = at === longestAt ? pace.longest : pace.gaps[backlog.situationBefore(op[first + at])];
      gaps[at] = at < from ? 0 : gapNsOf(urn.draw(), random.fraction());
      backlog.add(gaps[at], op[first + at], works[at]);
      drawnNs += gaps[at];
    }
    const stretch = drawnNs > 0 ? this.spend(withinTempo(drawnNs, tempo), pace.usualNs) / drawnNs : 0;
    for (let at = 0; at < size; at++) {
      this.nowNs += gaps[at] * stretch;
      timeNs[first + at] = Math.round(this.nowNs / this.speed);
    }
  }

  /** A window's share of what is left of the phase. */
  private spend(dueNs: number, usualNs: number): number {
    this.usualLeftNs = Math.max(0, this.usualLeftNs - usualNs);
    const windowNs = dueNs && (this.leftNs * dueNs) / (dueNs + this.usualLeftNs);
    this.leftNs = Math.max(0, this.leftNs - windowNs);
    return windowNs;
  }
}
