import type { Bench } from './bench.js';
import { estimate } from './formulas.js';
import { costOf, minimise, type Problem, standardErrors } from './minimise.js';
import { type Figures, type Point, readsOnly, stageOf } from './points.js';
import {
  bufferBytes,
  FEWEST_BLOCKS,
  leastCapacity,
  type Name,
  PARAMETERS,
  rowBytes,
  scenarioOf,
  type Twin,
} from './twin.js';

/** A twin, and how far it is from the points. */
export interface Estimate {
  twin: Twin;
  cost: number;
}

export interface Trial extends Estimate {
  /** Its simulated figures, one for each point. */
  figures: Figures[];
}

/** The errors that count as one unit of cost. A write's tail comes from waves of programs, which are little like ours. */
const TOLERANCE = { iops: 0.02, readTail: 0.1, writeTail: 2 };
/** How far, as a logarithm, a parameter may be from its guess for one unit of cost. */
const LEEWAY = 1.5;

/** Squared, this grows only linearly far out, so a point that the model cannot meet does not spoil the others. */
const softened = (error: number): number => Math.sign(error) * Math.sqrt(2 * (Math.sqrt(1 + error ** 2) - 1));

type Predict = (twin: Twin) => Figures[] | Promise<Figures[]>;

/** Fits some parameters to the points of one stage. It works on their logarithms. */
export class Fitting {
  /**
   * @param guess gives the values that a twin's parameters are drawn towards
   * @param penalties further residuals, for what is known apart from the points
   */
  constructor(
    private readonly bench: Bench,
    readonly points: readonly Point[],
    readonly names: readonly Name[],
    private readonly guess: (twin: Twin) => Twin,
    private readonly penalties: (twin: Twin) => number[] = () => [],
  ) {}

  async simulate(twin: Twin, effort: number): Promise<Trial> {
    const figures = await this.measure(twin, effort);
    return { twin, figures, cost: costOf(this.residuals(twin, figures, this.guess(twin))) };
  }

  /** By the formulas alone, or with them scaled to agree with a simulation. */
  solve(start: Twin, anchor?: Trial, rounds: number = 12): Promise<Estimate> {
    return this.descend(start, this.formulas(anchor), 0.01, rounds);
  }

  /** Each step solves the formulas as the last simulation corrects them, and so costs only one more. */
  async refine(start: Twin, effort: number, steps: number): Promise<Trial> {
    let latest = await this.simulate(start, effort);
    let best = latest;
    for (let step = 0; step < steps; step++) {
      const { twin, cost } = await this.solve(latest.twin, latest);
      if (cost > 0.98 * best.cost) break;
      latest = await this.simulate(twin, effort);
      if (latest.cost < best.cost) best = latest;
    }
    return best;
  }

  /** By simulation alone: one for each parameter in each round. */
  polish(start: Twin, effort: number, rounds: number, nudge: number): Promise<Estimate> {
    return this.descend(start, (twin) => this.measure(twin, effort), nudge, rounds);
  }

  /** The factor within which the points fix each parameter. With an effort, by simulation, else by the formulas. */
  async leeways(twin: Twin, effort?: number): Promise<[Name, number][]> {
    const problem =
      effort === undefined
        ? this.problem(twin, this.formulas(), 0.05)
        : this.problem(twin, (each) => this.measure(each, effort), 0.5);
    const errors = await standardErrors(problem, this.placeOf(twin));
    return this.names.map((name, index) => [name, Math.exp(errors[index])]);
  }

  /** On the smallest drive that behaves alike. Before GC, much spare stands for the room of a large drive. */
  private measure(twin: Twin, effort: number): Promise<Figures[]> {
    const { shape } = twin;
    const stage = stageOf(this.points[0]);
    const longest = Math.max(...this.points.map(({ bytes, depth }) => bytes * Math.max(16, depth)));
    const leastBytes = Math.max(2 ** 25, 4 * longest, stage === 'reads' ? 0 : 16 * bufferBytes(shape));
    const rows = Math.max(
      twin.zoned && stage !== 'reads' ? FEWEST_BLOCKS : 12,
      Math.ceil(leastBytes / rowBytes(shape)),
    );
    const drive =
      stage === 'steady'
        ? scenarioOf(twin, Math.max(leastBytes, leastCapacity(shape)))
        : scenarioOf({ ...twin, values: { ...twin.values, overProvisioning: 2 } }, rows * rowBytes(shape));
    return this.bench.measure({ drive, bufferBytes: bufferBytes(shape), zoned: twin.zoned, effort }, this.points);
  }

  private formulas(anchor?: Trial): Predict {
    const scales = this.points.map((point, index) => {
      if (!anchor) return { iops: 1, tail: 1 };
      const [rough, exact] = [estimate(anchor.twin, point), anchor.figures[index]];
      return { iops: exact.iops / rough.iops, tail: (exact.p99Us ?? 1) / (rough.p99Us ?? 1) };
    });
    return (twin) =>
      this.points.map((point, index) => {
        const { iops, p99Us } = estimate(twin, point);
        return { iops: iops * scales[index].iops, meanUs: null, p99Us: (p99Us ?? 1) * scales[index].tail };
      });
  }

  private residuals(twin: Twin, figures: readonly Figures[], guess: Twin): number[] {
    const misses = this.points.flatMap((point, index) => {
      const [ours, real] = [figures[index], point.measured];
      const tail = ours.p99Us && real.p99Us ? Math.log(ours.p99Us / real.p99Us) : 0;
      const tolerance = readsOnly(point) || point.pattern === 'randrw' ? TOLERANCE.readTail : TOLERANCE.writeTail;
      return [Math.log(ours.iops / real.iops) / TOLERANCE.iops, tail / tolerance];
    });
    const strays = this.names.map((name) => Math.log(twin.values[name] / guess.values[name]) / LEEWAY);
    return [...misses.map(softened), ...strays, ...this.penalties(twin)];
  }

  private placeOf({ values }: Twin): number[] {
    return this.names.map((name) => Math.log(values[name]));
  }

  private twinAt(base: Twin, place: readonly number[]): Twin {
    const values = { ...base.values };
    for (const [index, name] of this.names.entries()) values[name] = Math.exp(place[index]);
    return { ...base, values };
  }

  private problem(base: Twin, predict: Predict, nudge: number): Problem {
    const guess = this.guess(base);
    return {
      nudge,
      bounds: this.names.map((name) => [Math.log(PARAMETERS[name].least), Math.log(PARAMETERS[name].most)]),
      residuals: async (place) => {
        const twin = this.twinAt(base, place);
        return this.residuals(twin, await predict(twin), guess);
      },
    };
  }

  private async descend(start: Twin, predict: Predict, nudge: number, rounds: number): Promise<Estimate> {
    const { place, cost } = await minimise(this.problem(start, predict, nudge), this.placeOf(start), rounds);
    return { twin: this.twinAt(start, place), cost };
  }
}

export const byCost = <Each extends { cost: number }>(trials: readonly Each[]): Each[] =>
  trials.toSorted((one, other) => one.cost - other.cost);

export const withValues = (twin: Twin, values: Partial<Twin['values']>): Twin => ({
  ...twin,
  values: { ...twin.values, ...values },
});
