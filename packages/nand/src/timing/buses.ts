import type { Geometry } from '../geometry.js';
import { floatColumn, intColumn } from './columns.js';
import { Earliest } from './earliest.js';
import { BusStep } from './plain-clock.js';
import type { Timing } from './timing.js';

const NEVER = Number.POSITIVE_INFINITY;
const { sense: SENSE, load: LOAD } = BusStep;

/** A die's next piece of work: some consecutive steps of one operation. */
export interface Segment {
  first: BusStep;
  steps: number;
  lengthNs: number;
  /** 1 if it is GC's. */
  gc: number;
}

/**
 * Gives each bus to its dies, one step at a time. Each bus has a line of the dies that have work, by the time at which
 * they are ready. It is left alone until a segment could end, and then catches up.
 * The state is in columns by die, since V8 spends as much on objects that point at each other as on the work itself.
 */
export class Buses {
  /** By bus: none of its segments ends before this. */
  readonly earliest: Earliest;
  /** The earliest start of each die's next step. */
  readonly readyNs: Float64Array;
  /** How long its segment has waited for a bus that GC held. Whoever reads it clears it. */
  readonly behindGcNs: Float64Array;
  readonly gc: Int32Array;
  readonly busOf: Int32Array;
  /** By bus: the end of its last step. */
  readonly freeNs: Float64Array;
  /** When its segment ends, if it waits no more. */
  private readonly endsNs: Float64Array;
  private readonly admittedNs: Float64Array;
  private readonly step: Int32Array;
  private readonly stepsLeft: Int32Array;
  /** The next in its line. A line is a ring through one more entry, the bus's own, which is never ready. */
  private readonly behind: Int32Array;
  /** By bus. */
  private readonly heldByGc: Int32Array;
  /** By step: its time on the bus, that and the die's busy time after it, and the step that follows in a copy. */
  private readonly busNs = floatColumn(4);
  private readonly lengthNs = floatColumn(4);
  private readonly nextStep = intColumn(4);
  private readonly goesFirst = intColumn(4);
  private readonly dies: number;
  private readonly wholeReadNs: number;
  /** Times of day travel in fields. As an argument or a result, one past 2^31 costs V8 an allocation. */
  private untilNs = Number.NaN;
  private grantNs = Number.NaN;

  /** @param ended told of a die whose segment is sure to end at its `readyNs`; says whether it has begun another */
  constructor(
    geometry: Geometry,
    { commandNs, transferNs, readNs, programNs, eraseNs, busOrder }: Timing,
    private readonly time: { readonly nowNs: number },
    private readonly ended: (die: number) => boolean,
  ) {
    const { dies, channels } = geometry;
    this.dies = dies;
    this.wholeReadNs = commandNs + readNs + transferNs;
    this.earliest = new Earliest(channels);
    this.readyNs = floatColumn(dies + channels).fill(NEVER, dies);
    this.behindGcNs = floatColumn(dies);
    this.gc = intColumn(dies);
    this.endsNs = floatColumn(dies);
    this.admittedNs = floatColumn(dies);
    this.step = intColumn(dies);
    this.stepsLeft = intColumn(dies);
    this.behind = intColumn(dies + channels);
    this.busOf = intColumn(dies);
    this.freeNs = floatColumn(channels);
    this.heldByGc = intColumn(channels);
    for (let die = 0; die < dies; die++) this.busOf[die] = geometry.channelOf(die);
    for (let line = dies; line < dies + channels; line++) this.behind[line] = line;
    this.busNs.set([commandNs, transferNs, commandNs + transferNs, commandNs]);
    this.lengthNs.set([readNs, 0, programNs, eraseNs].map((busyNs, step) => this.busNs[step] + busyNs));
    this.nextStep.set([BusStep.readOut, BusStep.load, BusStep.sense]);
    this.goesFirst.set(busOrder === 'transfers-first' ? [0, 1, 1, 0] : [1, 0, 0, 1]);
  }

  /** The die goes on to this segment, from its `readyNs`. */
  begin(die: number, { first, steps, lengthNs, gc }: Segment): void {
    this.step[die] = first;
    this.stepsLeft[die] = steps;
    this.gc[die] = gc;
    this.endsNs[die] = this.readyNs[die] + lengthNs;
  }

  /** A die that had no work has been given a segment, and joins its line. */
  readonly admit = (die: number, segment: Segment): void => {
    const { readyNs, behind, earliest } = this;
    const { nowNs } = this.time;
    const bus = this.busOf[die];
    if (nowNs > readyNs[die]) readyNs[die] = nowNs;
    this.admittedNs[die] = nowNs;
    this.begin(die, segment);
    let before = this.dies + bus;
    while (readyNs[behind[before]] <= readyNs[die]) before = behind[before];
    behind[die] = behind[before];
    behind[before] = die;
    if (this.endsNs[die] >= earliest.times[bus]) return;
    earliest.times[bus] = this.endsNs[die];
    earliest.changed(bus);
  };

  /** Takes every step on the bus that starts before the present. */
  catchUp(bus: number): void {
    this.untilNs = this.time.nowNs;
    this.run(bus);
  }

  /** Takes every step on the earliest bus that starts before a segment could end there. */
  runEarliest(): void {
    this.untilNs = this.earliest.timeNs;
    this.run(this.earliest.index);
  }

  /** The steps of the die's segment that have not been taken. */
  restOf(die: number): Segment {
    const lengthNs = this.endsNs[die] - this.readyNs[die];
    return { first: this.step[die] as BusStep, steps: this.stepsLeft[die], lengthNs, gc: this.gc[die] };
  }

  busNsOf({ first, steps }: Segment): number {
    let totalNs = 0;
    for (let step: number = first, left = steps; left > 0; step = this.nextStep[step], left--)
      totalNs += this.busNs[step];
    return totalNs;
  }

  /** In each turn one die gets the bus, and goes on for as long as no other wants it. */
  private readonly run = (bus: number): void => {
    const { readyNs, endsNs, behind, step, stepsLeft, gc, busNs, lengthNs, nextStep, wholeReadNs, ended, untilNs } =
      this;
    const line = this.dies + bus;
    let freeNs = this.freeNs[bus];
    let heldByGc = this.heldByGc[bus];
    for (let die = behind[line]; readyNs[die] < untilNs && freeNs < untilNs; die = behind[line]) {
      let before = line;
      let nextNs = readyNs[die];
      let rivalNs = readyNs[behind[die]];
      if (nextNs < freeNs || nextNs === rivalNs) {
        if (nextNs < freeNs) nextNs = freeNs;
        if (rivalNs <= nextNs) {
          this.grantNs = nextNs;
          before = this.beforeWinner(line);
          die = behind[before];
        }
        endsNs[die] += nextNs - readyNs[die];
        if (heldByGc > gc[die]) this.behindGcNs[die] += nextNs - readyNs[die];
      }
      if (untilNs < rivalNs) rivalNs = untilNs;

      let startNs: number;
      let next = step[die];
      let left = stepsLeft[die];
      do {
        // Most steps are copies', and most of those are not held up between sensing and load.
        if (next === SENSE && left > 2 && nextNs + wholeReadNs < rivalNs) {
          nextNs += wholeReadNs;
          next = LOAD;
          left -= 2;
        }
        startNs = nextNs;
        freeNs = startNs + busNs[next];
        nextNs = startNs + lengthNs[next];
        next = nextStep[next];
        left = (left - 1) | 0;
      } while (left > 0 && nextNs < rivalNs);
      readyNs[die] = nextNs;
      step[die] = next;
      stepsLeft[die] = left;
      heldByGc = gc[die];

      behind[before] = behind[die];
      if (left === 0 && !ended(die)) continue;
      // Among equals it goes last, but for a die that was admitted after this step, while the bus lagged.
      for (let other = behind[before]; readyNs[other] <= nextNs; other = behind[other]) {
        if (readyNs[other] === nextNs && this.admittedNs[other] > startNs) break;
        before = other;
      }
      behind[die] = behind[before];
      behind[before] = die;
    }
    this.freeNs[bus] = freeNs;
    this.heldByGc[bus] = heldByGc;
    this.estimate(bus);
  };

  /** At `grantNs` the bus goes to the longest wait of the preferred kind, else to the longest of the other. */
  private beforeWinner(line: number): number {
    const { behind, readyNs, goesFirst, step, grantNs } = this;
    for (let before = line; readyNs[behind[before]] <= grantNs; before = behind[before]) {
      if (goesFirst[step[behind[before]]] === 1) return before;
    }
    return line;
  }

  private estimate(bus: number): void {
    const { behind, readyNs, earliest } = this;
    const line = this.dies + bus;
    const freeNs = this.freeNs[bus];
    let earliestNs = Number.POSITIVE_INFINITY;
    for (let die = behind[line]; die !== line; die = behind[die]) {
      let endsNs = this.endsNs[die];
      if (freeNs > readyNs[die]) endsNs += freeNs - readyNs[die];
      if (endsNs < earliestNs) earliestNs = endsNs;
    }
    earliest.times[bus] = earliestNs;
    earliest.changed(bus);
  }
}
