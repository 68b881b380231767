import type { Bench } from './bench.js';
import { estimate } from './formulas.js';
import { costOf, minimise, type Problem, standardErrors } from './minimise.js';
import { type Figures, type Point, readsOnly, stageOf } from './points.js';
import {
  bufferBytes,
  FEWEST_BLOCKS,
  leastCapacity,
  PARAMETERS,
  type ParameterName,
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

/** The errors that count as one unit of cost. A real drive's write tail depends on its buffer, which we only guess. */
const TOLERANCE = { iops: 0.02, readTail: 0.1, writeTail: 2 };
/** How far, as a logarithm, a parameter may be from its guess for one unit of cost. */
const PRIOR_WIDTH = 1.5;

/** Its square is the pseudo-Huber loss, which grows only linearly far out, so an outlier does not spoil the fit. */
const pseudoHuber = (error: number): number => Math.sign(error) * Math.sqrt(2 * (Math.sqrt(1 + error ** 2) - 1));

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
    readonly names: readonly ParameterName[],
    private readonly guess: (twin: Twin) => Twin,
    private readonly penalties: (twin: Twin) => number[] = () => [],
  ) {}

  async simulate(twin: Twin, effort: number): Promise<Trial> {
    const figures = await this.measure(twin, effort);
    return { twin, figures, cost: costOf(this.residuals(twin, figures, this.guess(twin))) };
  }

  /** Minimises by the queueing formulas. With an anchor, they are scaled to agree with that simulation. */
  solve(start: Twin, anchor?: Trial, rounds: number = 12): Promise<Estimate> {
    return this.descend(start, this.formulas(anchor), 0.01, rounds);
  }

  /** Alternates between solving the formulas and simulating the solution, which corrects them for the next step. */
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

  /** Minimises by simulation alone, which costs one run for each parameter in each round. */
  polish(start: Twin, effort: number, rounds: number, delta: number): Promise<Estimate> {
    return this.descend(start, (twin) => this.measure(twin, effort), delta, rounds);
  }

  /** Each parameter's standard error, as a factor: by simulation if an effort is given, else by the formulas. */
  async errorFactors(twin: Twin, effort?: number): Promise<[ParameterName, number][]> {
    const problem =
      effort === undefined
        ? this.problem(twin, this.formulas(), 0.05)
        : this.problem(twin, (each) => this.measure(each, effort), 0.5);
    const errors = await standardErrors(problem, this.positionOf(twin));
    return this.names.map((name, index) => [name, Math.exp(errors[index])]);
  }

  /** Uses the smallest drive that behaves alike. Stages before GC get 200% over-provisioning, so that no GC starts. */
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
    const errors = this.points.flatMap((point, index) => {
      const [ours, real] = [figures[index], point.measured];
      const tail = ours.p99Us && real.p99Us ? Math.log(ours.p99Us / real.p99Us) : 0;
      const tolerance = readsOnly(point) || point.pattern === 'randrw' ? TOLERANCE.readTail : TOLERANCE.writeTail;
      return [Math.log(ours.iops / real.iops) / TOLERANCE.iops, tail / tolerance];
    });
    const priors = this.names.map((name) => Math.log(twin.values[name] / guess.values[name]) / PRIOR_WIDTH);
    return [...errors.map(pseudoHuber), ...priors, ...this.penalties(twin)];
  }

  private positionOf({ values }: Twin): number[] {
    return this.names.map((name) => Math.log(values[name]));
  }

  private twinAt(base: Twin, position: readonly number[]): Twin {
    const values = { ...base.values };
    for (const [index, name] of this.names.entries()) values[name] = Math.exp(position[index]);
    return { ...base, values };
  }

  private problem(base: Twin, predict: Predict, delta: number): Problem {
    const guess = this.guess(base);
    return {
      delta,
      bounds: this.names.map((name) => [Math.log(PARAMETERS[name].least), Math.log(PARAMETERS[name].most)]),
      residuals: async (position) => {
        const twin = this.twinAt(base, position);
        return this.residuals(twin, await predict(twin), guess);
      },
    };
  }

  private async descend(start: Twin, predict: Predict, delta: number, rounds: number): Promise<Estimate> {
    const { position, cost } = await minimise(this.problem(start, predict, delta), this.positionOf(start), rounds);
    return { twin: this.twinAt(start, position), cost };
  }
}

export const byCost = <Each extends { cost: number }>(trials: readonly Each[]): Each[] =>
  trials.toSorted((one, other) => one.cost - other.cost);

export const withValues = (twin: Twin, values: Partial<Twin['values']>): Twin => ({
  ...twin,
  values: { ...twin.values, ...values },
});
