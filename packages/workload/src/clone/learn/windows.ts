// What the windows of each tempo are like: their load, their longest gap, and their other gaps in each situation.
import { sum } from '../../random.js';
import { Backlog, LOADS, loadOf, SITUATIONS, workOf } from '../backlog.js';
import { WINDOW_REQUESTS } from '../grain.js';
import { packCounts, type Tempo } from '../profile.js';
import { scaleCounts } from '../scale.js';
import { gapClassOf, TIME_CLASSES, tempoOf } from '../tempo.js';

/** The share of the profile that gaps may take. The rarest situations are left out. */
const BUDGET_BYTES = 6000;
const MOST_GAPS = 200;

class Counts {
  readonly loads = new Float64Array(LOADS);
  readonly longest = new Float64Array(TIME_CLASSES);
  readonly gaps = new Float64Array(SITUATIONS * TIME_CLASSES);
}

export class Windows {
  /** The requests so far in this window. */
  size = 0;
  private readonly byTempo: Counts[] = [];
  private readonly backlog = new Backlog();
  private readonly gapClasses = new Uint8Array(WINDOW_REQUESTS);
  private readonly situations = new Uint8Array(WINDOW_REQUESTS);
  private longestAt = 0;
  private longestNs = 0;
  private ns = 0;
  private work = 0;
  /** The backlog's pages when the window began. */
  private earlierWork = 0;

  add(gapNs: number, op: number, sectors: number): void {
    const at = this.size++;
    const work = workOf(op, sectors);
    this.gapClasses[at] = gapClassOf(gapNs);
    this.situations[at] = this.backlog.situationBefore(op);
    this.backlog.add(gapNs, op, work);
    if (gapNs > this.longestNs) {
      this.longestAt = at;
      this.longestNs = gapNs;
    }
    this.ns += gapNs;
    this.work += work;
  }

  /** Returns the window's tempo. A window is often slow for one pause, so its longest gap is counted apart. */
  end(): number {
    const { gapClasses, situations, longestAt } = this;
    const tempo = tempoOf(this.ns);
    this.byTempo[tempo] ??= new Counts();
    const { loads, longest, gaps } = this.byTempo[tempo];
    loads[loadOf(this.earlierWork + this.work)]++;
    longest[gapClasses[longestAt]]++;
    for (let at = 0; at < this.size; at++) if (at !== longestAt) gaps[situations[at] * TIME_CLASSES + gapClasses[at]]++;
    this.earlierWork = this.backlog.pages;
    this.size = this.longestAt = this.longestNs = this.ns = this.work = 0;
    return tempo;
  }

  tempos(): Tempo[] {
    const all = Array.from(this.byTempo, (counts) => counts ?? new Counts());
    const tempos = all.map(
      ({ loads, longest }): Tempo => ({ loads: packCounts(loads), longest: packCounts(longest), gaps: [] }),
    );
    const rows = all.flatMap(({ gaps }, tempo) =>
      Array.from({ length: SITUATIONS }, (_, situation) => {
        const counts = [...gaps.subarray(situation * TIME_CLASSES, (situation + 1) * TIME_CLASSES)];
        return { tempo, situation, counts, total: sum(counts) };
      }),
    );
    let bytes = 0;
    for (const { tempo, situation, counts, total } of rows.sort((a, b) => b.total - a.total)) {
      if (total === 0) break;
      const row: Tempo['gaps'][number] = [situation, packCounts(scaleCounts(counts, Math.min(1, MOST_GAPS / total)))];
      bytes += JSON.stringify(row).length + 1;
      if (bytes <= BUDGET_BYTES || tempos[tempo].gaps.length === 0) tempos[tempo].gaps.push(row);
    }
    return tempos;
  }
}
