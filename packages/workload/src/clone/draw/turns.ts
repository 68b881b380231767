import { sum } from '../../random.js';
import type { Kind } from '../profile.js';
import type { BulkRandom } from './bulk-random.js';
import { Streaks } from './urn.js';

/** The order of the kinds within one area, in one phase. */
class KindTurns {
  /** Its runs, and about how many streaks of them. */
  readonly runs: number;
  readonly entries: number;
  /** By member: its runs, and how many of them start a streak. */
  private readonly allRuns: number[];
  private readonly starts: number[];
  /** Likewise, those that are left. */
  private readonly runsLeft: Float64Array;
  private readonly streaks: Float64Array;
  private allStreaks = 0;
  private member = -1;

  /** @param members the places of its kinds, the commonest first, so that a search is short */
  constructor(
    kinds: readonly Kind[],
    private readonly members: readonly number[],
    phase: number,
    private readonly random: BulkRandom,
  ) {
    const own = members.map((place) => kinds[place]);
    this.allRuns = own.map(({ runs }) => runs[phase]);
    this.starts = own.map(({ runs, streakiness }) => runs[phase] * (1 - streakiness / 100));
    this.runs = sum(this.allRuns);
    this.entries = sum(own.map(({ runs, entries }) => (entries * runs[phase]) / sum(runs)));
    this.runsLeft = new Float64Array(own.length);
    this.streaks = new Float64Array(own.length);
  }

  start(): void {
    this.allStreaks = 0;
    this.member = -1;
    for (let member = 0; member < this.members.length; member++) {
      this.runsLeft[member] = this.allRuns[member];
      this.streaks[member] = Math.max(1, this.random.round(this.starts[member]));
      this.allStreaks += this.streaks[member];
    }
  }

  /** The place of the next run's kind. */
  draw(): number {
    const { runsLeft, streaks, random } = this;
    let { member } = this;
    if (member < 0 || runsLeft[member] === streaks[member] || random.fraction() * runsLeft[member] < streaks[member]) {
      member = random.weighted(streaks, this.allStreaks--);
      streaks[member]--;
      this.member = member;
    }
    runsLeft[member]--;
    return this.members[member];
  }
}

/**
 * The order in which a phase's kinds take turns: a streak in one area, and within it streaks of one kind. The order
 * affects the WAF, because it decides which data shares a block.
 */
export class Turns {
  private readonly inAreas: KindTurns[];
  private readonly areas: Streaks;

  constructor(kinds: readonly Kind[], phase: number, random: BulkRandom) {
    const byArea = new Map<number, number[]>();
    const used = [...kinds.keys()].filter((place) => kinds[place].runs[phase] > 0);
    for (const place of used.sort((a, b) => kinds[b].runs[phase] - kinds[a].runs[phase]))
      byArea.set(kinds[place].area, [...(byArea.get(kinds[place].area) ?? []), place]);
    this.inAreas = Array.from(byArea.values(), (members) => new KindTurns(kinds, members, phase, random));
    this.inAreas.sort((a, b) => b.entries - a.entries);
    this.areas = new Streaks(
      this.inAreas.map(({ runs }) => runs),
      this.inAreas.map(({ entries }) => entries),
      random,
    );
  }

  /** Once in each lap. */
  start(): void {
    for (const area of this.inAreas) area.start();
    this.areas.start();
  }

  get left(): number {
    return this.areas.left;
  }

  /** The place of the next run's kind. Only while some are `left`. */
  draw(): number {
    return this.inAreas[this.areas.draw()].draw();
  }
}
