import { sum } from '../../random.js';
import { LOADS, SITUATIONS } from '../backlog.js';
import { WINDOW_REQUESTS } from '../grain.js';
import { type Tempo, unpackCounts } from '../profile.js';
import { gapNsOf, withinTempo } from '../tempo.js';
import type { BulkRandom } from './bulk-random.js';
import { Urn } from './urn.js';

/** The least weight of a choice. It is above 0 because a phase must be able to use up all of its tempos. */
const SLIGHT = 0.02;

const meanNsOf = (counts: readonly number[]): number =>
  sum(counts.map((count, gapClass) => count * gapNsOf(gapClass, 0.5))) / Math.max(1, sum(counts));

/** How unlike two situations are. A difference in their operations outweighs any difference in load. */
const distance = (a: number, b: number): number => Math.abs((a >> 2) - (b >> 2)) + ((a & 3) === (b & 3) ? 0 : LOADS);

/** Draws the gaps of one tempo's windows. */
export class Pace {
  /** By load: the share of its windows that have it. */
  readonly loadShares: Float64Array;
  /** How long a window usually lasts. */
  readonly usualNs: number;
  readonly longest: Urn;
  /** By situation. One that the source lacks has those of the nearest. */
  readonly gaps: Urn[];

  constructor(given: Tempo, tempo: number, random: BulkRandom) {
    const [loads, longest] = [unpackCounts(given.loads), unpackCounts(given.longest)];
    const rows = given.gaps.map(([situation, packed]) => {
      const counts = unpackCounts(packed);
      return { situation, counts, urn: new Urn(sum(counts) > 0 ? counts : longest, random) };
    });
    this.loadShares = Float64Array.from({ length: LOADS }, (_, load) => ((loads[load] ?? 0) + SLIGHT) / sum(loads));
    this.longest = new Urn(longest, random);
    this.gaps = Array.from({ length: SITUATIONS }, (_, wanted) => {
      const [nearest] = rows.toSorted((a, b) => distance(a.situation, wanted) - distance(b.situation, wanted));
      return nearest?.urn ?? this.longest;
    });
    const all = sum(rows.map(({ counts }) => sum(counts)));
    const otherNs = sum(rows.map(({ counts }) => sum(counts) * meanNsOf(counts))) / Math.max(1, all);
    this.usualNs = Math.round(withinTempo((WINDOW_REQUESTS - 1) * otherNs + meanNsOf(longest), tempo));
  }
}

/** Draws a phase's tempos as often as their counts say, in about as many streaks, and each where its load suits it. */
export class Tempos {
  private readonly used: number[];
  private readonly counts: number[];
  /** Those that are yet to start. */
  private readonly streaks: number[];
  private readonly weights: number[];
  private last = -1;

  constructor(
    counts: readonly number[],
    streaks: readonly number[],
    private readonly paces: readonly Pace[],
    private readonly random: BulkRandom,
  ) {
    this.used = [...counts.keys()].filter((tempo) => counts[tempo] > 0);
    this.counts = this.used.map((tempo) => counts[tempo]);
    this.streaks = this.used.map((tempo) => Math.max(SLIGHT, streaks[tempo] ?? 0));
    this.weights = this.used.map(() => SLIGHT);
  }

  draw(load: number): number {
    const { used, counts, streaks, weights, last } = this;
    const stay = last >= 0 && counts[last] > 0 ? Math.max(SLIGHT, 1 - streaks[last] / counts[last]) : 0;
    let others = 0;
    for (let at = 0; at < used.length; at++) if (at !== last && counts[at] > 0) others += streaks[at];
    let total = 0;
    for (let at = 0; at < used.length; at++) {
      const chance = at === last ? stay : counts[at] > 0 ? ((1 - stay) * streaks[at]) / others : 0;
      weights[at] = total += chance * this.paces[used[at]].loadShares[load];
    }
    const drawn = this.random.fraction() * total;
    let next = 0;
    while (weights[next] <= drawn) next++;
    counts[next]--;
    if (next !== last) streaks[next] = Math.max(SLIGHT, streaks[next] - 1);
    this.last = next;
    return used[next];
  }
}
