// The order of operations, and the times of arrival, phase by phase.
import { WINDOW_REQUESTS } from '../grain.js';
import { type Phase, type Profile, packCounts } from '../profile.js';
import { TIME_CLASSES } from '../tempo.js';
import { Windows } from './windows.js';

/** Counts symbols, and the streaks in which they come. */
class StreakCounter {
  readonly counts = new Float64Array(TIME_CLASSES);
  readonly streaks = new Float64Array(TIME_CLASSES);
  private last = -1;

  add(symbol: number): void {
    this.counts[symbol]++;
    if (symbol !== this.last) this.streaks[symbol]++;
    this.last = symbol;
  }
}

export class Rhythm {
  private readonly phases: Phase[] = [];
  private readonly windows = new Windows();
  private ops = new StreakCounter();
  private tempos = new StreakCounter();
  private requests = 0;
  private phaseNs = 0;
  private lastNs = Number.NaN;

  /** @param phaseRequests a whole number of windows */
  constructor(
    private readonly phaseRequests: number,
    private readonly hasTimes: boolean,
  ) {}

  /** Returns the request's phase. */
  add(op: number, sectors: number, timeNs: number): number {
    if (this.requests === this.phaseRequests) this.endPhase();
    this.requests++;
    this.ops.add(op);
    if (this.hasTimes) {
      const gapNs = timeNs > this.lastNs ? Math.min(timeNs - this.lastNs, Number.MAX_SAFE_INTEGER) : 0;
      if (!(timeNs <= this.lastNs)) this.lastNs = timeNs;
      this.phaseNs += gapNs;
      this.windows.add(gapNs, op, sectors);
      if (this.windows.size === WINDOW_REQUESTS) this.tempos.add(this.windows.end());
    }
    return this.phases.length;
  }

  finish(): Pick<Profile, 'tempos' | 'phases'> {
    this.endPhase();
    return { tempos: this.windows.tempos(), phases: this.phases };
  }

  private endPhase(): void {
    if (this.windows.size > 0) this.tempos.add(this.windows.end());
    this.phases.push({
      ns: Math.round(Number(this.phaseNs.toPrecision(4))),
      ops: packCounts(this.ops.counts),
      opStreaks: packCounts(this.ops.streaks),
      tempos: packCounts(this.tempos.counts),
      tempoStreaks: packCounts(this.tempos.streaks),
    });
    this.ops = new StreakCounter();
    this.tempos = new StreakCounter();
    this.requests = this.phaseNs = 0;
  }
}
