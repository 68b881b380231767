import { Op } from '@flashlab/workload';
import Denque from 'denque';
import type { Attribution } from '../backend/attribution.js';
import type { FaultSchedule } from '../backend/fault-schedule.js';
import type { Command } from '../command/command.js';
import type { Jobs, Topic } from '../command/jobs.js';

/** How long the drive was down, from a cut or a shutdown until its map was back. */
export interface RecoveryTime {
  totalSeconds: number;
  maxSeconds: number;
}

/** Holds commands back while the FTL rebuilds its map, and times that. */
export class Recovery {
  /** Power can fail again before the last recovery has ended. */
  private underWay = 0;
  private readonly held = new Denque<Command>();
  /** Whether the injector has heard of the first of them. */
  private isFirstCounted = false;
  private readonly ended: Topic;
  private startNs = 0;
  /** Of the recoveries that began in this period. */
  private times = { period: -1, totalNs: 0, maxNs: 0 };

  constructor(
    private readonly jobs: Jobs,
    private readonly attribution: Attribution,
    private readonly faults: FaultSchedule,
    private readonly execute: (command: Command) => void,
  ) {
    this.ended = jobs.topic(() => this.end());
  }

  get isUnderWay(): boolean {
    return this.underWay > 0;
  }

  /** Of the present period. */
  get time(): RecoveryTime {
    const { totalNs = 0, maxNs = 0 } = this.times.period === this.attribution.period ? this.times : {};
    return { totalSeconds: totalNs / 1e9, maxSeconds: maxNs / 1e9 };
  }

  /** Takes a command that has been decoded. */
  admit(command: Command): void {
    this.held.push(command);
    this.release();
  }

  /** It belongs to the time in which it happens, whichever request's work the cut struck. */
  run(work: () => void): void {
    const { jobs, attribution } = this;
    const { period } = attribution;
    if (this.underWay++ === 0) {
      this.startNs = jobs.clock.nowNs;
      if (this.times.period !== period) this.times = { period, totalNs: 0, maxNs: 0 };
    }
    jobs.interrupt('recovery', this.ended, () => {
      attribution.during(period, work);
      // No write can come to fill a program that the FTL has begun.
      jobs.clock.leaveProgramBuffers();
    });
  }

  private end(): void {
    if (--this.underWay > 0) return;
    const lengthNs = this.jobs.clock.nowNs - this.startNs;
    this.times.totalNs += lengthNs;
    this.times.maxNs = Math.max(this.times.maxNs, lengthNs);
    this.release();
  }

  private release(): void {
    const { held } = this;
    while (this.underWay === 0 && !held.isEmpty()) {
      this.isFirstCounted = !this.isFirstCounted;
      if (this.isFirstCounted) this.faults.nextRequest(held.peekFront()?.op === Op.flush);
      else this.execute(held.shift() as Command);
    }
  }
}
