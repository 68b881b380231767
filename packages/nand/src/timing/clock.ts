import { GeometryError } from '../errors.js';
import type { Geometry } from '../geometry.js';
import { TimeQueue } from './time-queue.js';

/**
 * Whole nanoseconds. A read is command, busy, transfer; a program is command, transfer, busy; an erase is command,
 * busy. Commands and transfers need the channel's bus.
 */
export interface Timing {
  commandNs: number;
  readNs: number;
  programNs: number;
  eraseNs: number;
  /** For one page. */
  transferNs: number;
}

export interface Phase {
  die: number;
  operation: 'read' | 'program' | 'erase';
  phase: 'command' | 'busy' | 'transfer';
  startNs: number;
  endNs: number;
}

export type PhaseObserver = (phase: Phase) => void;

/**
 * When flash operations happen. The NAND changes state at once; the clock then plays the operations out on dies and
 * buses, each die in the order asked. Operations between `begin` and `end` form a job, and `advance` reports jobs as
 * they finish.
 */
export abstract class Clock {
  nowNs = 0;
  /** Whether the job that `advance` last reported stood behind a copy or an erase on one of its dies. */
  waitedForCleaning = false;
  /** Per die, the length of all the operations given to it. */
  readonly dieBusyNs: Float64Array;
  /** Per die, the part of that which holds the bus. */
  protected readonly busNs: Float64Array;
  protected readonly commandNs: number;
  protected readonly transferNs: number;
  /** Whole operations, with nothing in their way. */
  protected readonly readNs: number;
  protected readonly programNs: number;
  protected readonly eraseNs: number;
  /** Items are twice the label, plus one if the job waited for cleaning. */
  protected readonly finished = new TimeQueue();

  constructor(
    protected readonly geometry: Geometry,
    protected readonly timing: Timing,
  ) {
    for (const key of ['commandNs', 'readNs', 'programNs', 'eraseNs', 'transferNs'] as const) {
      if (!Number.isSafeInteger(timing[key]) || timing[key] < 0) {
        throw new GeometryError(`${key} is ${timing[key]}; it must be a whole number, 0 or more`);
      }
    }
    this.commandNs = timing.commandNs;
    this.transferNs = timing.transferNs;
    this.readNs = timing.commandNs + timing.readNs + timing.transferNs;
    this.programNs = timing.commandNs + timing.transferNs + timing.programNs;
    this.eraseNs = timing.commandNs + timing.eraseNs;
    this.dieBusyNs = new Float64Array(geometry.dies);
    this.busNs = new Float64Array(geometry.dies);
  }

  /** Per channel, the bus time of all the operations given to its dies. */
  busBusyNs(): number[] {
    const busy = new Array<number>(this.geometry.channels).fill(0);
    for (let die = 0; die < this.geometry.dies; die++) busy[this.geometry.channelOf(die)] += this.busNs[die];
    return busy;
  }

  /** Opens a job at the present time. Jobs do not nest. */
  abstract begin(): void;

  /** Closes the job. `label`, from 0 to 2^30 - 1, is what `advance` will call it. */
  abstract end(label: number): void;

  /**
   * Moves time to the next job that finishes no later than `untilNs`, and returns its label.
   * With none, it returns -1 and moves time to `untilNs`, if that is finite.
   */
  advance(untilNs: number = Number.POSITIVE_INFINITY): number {
    this.runUntil(untilNs);
    const firstNs = this.finished.firstNs;
    if (firstNs > untilNs || firstNs === Number.POSITIVE_INFINITY) {
      if (untilNs > this.nowNs && untilNs < Number.POSITIVE_INFINITY) this.nowNs = untilNs;
      return -1;
    }
    this.nowNs = firstNs;
    const item = this.finished.pop();
    this.waitedForCleaning = (item & 1) === 1;
    return item >> 1;
  }

  /** Settles everything that happens before `untilNs` or the next finish, whichever is first. */
  protected abstract runUntil(untilNs: number): void;

  protected account(die: number, dieNs: number, busNs: number): void {
    this.dieBusyNs[die] += dieNs;
    this.busNs[die] += busNs;
  }

  /** @internal */
  abstract read(die: number): void;
  /** @internal */
  abstract program(die: number): void;
  /** @internal */
  abstract copy(fromDie: number, toDie: number, pages: number): void;
  /** @internal */
  abstract erase(die: number): void;
  /** @internal */
  abstract awaitRead(): void;
}
