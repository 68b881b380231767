import { type FuzzDrive, type Operation, type Step, sectorsOf } from '../engine/case.js';
import type { Bench } from '../engine/model.js';
import type { Random } from '../engine/random.js';
import { checked, type Draw, type StepSource } from './step-source.js';

export type Phase = Generator<Operation>;

/** As good as for ever: the goal ends such a repeat, and the case records how often it ran. */
const OFTEN = 2 ** 27;

/** Draws a run's operations as it goes, since they depend on its progress. */
export class Planner {
  /** No run goes on past this much work. */
  maxWork = Number.POSITIVE_INFINITY;
  private goal: (() => boolean) | undefined;

  constructor(
    readonly bench: Bench,
    readonly drive: FuzzDrive,
    readonly source: StepSource,
    readonly random: Random,
    readonly depth: number,
  ) {}

  get spent(): boolean {
    return this.bench.work >= this.maxWork;
  }

  get mayFail(): boolean {
    const { counts, max } = this.bench.nand.badBlocks;
    return counts.factory + counts.grown < max;
  }

  get everything(): { sector: number; count: number } {
    return { sector: 0, count: sectorsOf(this.drive) };
  }

  enough(): boolean {
    return this.spent || this.goal?.() === true;
  }

  /** Ends the phase at the goal, even within a repeat or a long request. */
  *until(goal: () => boolean, phase: Iterable<Operation>): Phase {
    const outer = this.goal;
    this.goal = outer ? () => goal() || outer() : goal;
    for (const operation of phase) {
      if (this.enough()) break;
      yield operation;
    }
    this.goal = outer;
  }

  repeat(steps: Step[], times: number = OFTEN, stride: number = 0): Operation {
    const operations = this.bench.ftl?.flush ? steps : steps.filter(({ op }) => op !== 'flush');
    return { op: 'repeat', times: Math.max(1, Math.floor(times)), ...(stride > 0 && { stride }), operations };
  }

  /** Flushes are for FTLs that have them. */
  *steps(steps: readonly Step[]): Phase {
    for (const step of steps) if (step.op !== 'flush' || this.bench.ftl?.flush) yield step;
  }

  /**
   * About that many operations of all sorts.
   * @param mayCycle asked before each power fault, since recoveries can eat a run's time
   */
  *mixed(count: number, mayCycle: () => boolean, careful: boolean): Phase {
    const { random, source, bench } = this;
    const mix = source.mix();
    const [flushEvery, faultEvery] = [random.pick([2, 6, 20, 200]), random.pick([6, 20, 20, 60, OFTEN])];
    const failEvery = Math.max(10, random.pick([count / 40, count / 12, count / 6, count / 2]));
    // Few blocks may fail, and some bugs need all of them to hold records, or all to hold data.
    const aimsAtCommits = random.oneIn(3);
    const inCommit = (): boolean => aimsAtCommits && bench.ftl?.flush !== undefined && mayCycle() && !random.oneIn(4);
    const next: Draw = () => {
      if (random.oneIn(failEvery))
        return inCommit() && this.mayFail ? source.faultsInCommits(true) : source.failure(mayCycle());
      if (random.oneIn(faultEvery) && mayCycle())
        return inCommit() && random.oneIn(3) ? source.faultsInCommits(false) : source.powerFault();
      const aging = source.aging(count);
      if (aging) return [aging];
      return bench.ftl?.flush && random.oneIn(flushEvery) ? [{ op: 'flush' }] : mix();
    };
    for (let done = 0; done < count; ) {
      const steps = next();
      done += steps.length;
      yield* careful ? checked(steps) : steps;
    }
  }
}
