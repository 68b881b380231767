import { inverse, Matrix, solve } from 'ml-matrix';

export interface Problem {
  /** The sum of their squares is the cost. */
  residuals(position: readonly number[]): number[] | Promise<number[]>;
  bounds: readonly (readonly [least: number, most: number])[];
  /** The step of the finite differences. It must be large enough to show through any noise. */
  delta: number;
}

export interface Solution {
  position: number[];
  cost: number;
}

const LONGEST_STEP = 1;

export const costOf = (residuals: readonly number[]): number => residuals.reduce((sum, each) => sum + each ** 2, 0);

/** A row for each coordinate. */
async function jacobianAt(problem: Problem, position: readonly number[], here: readonly number[]): Promise<Matrix> {
  const rows = position.map(async (value, index) => {
    const delta = value + problem.delta > problem.bounds[index][1] ? -problem.delta : problem.delta;
    const there = await problem.residuals(position.with(index, value + delta));
    return there.map((residual, at) => (residual - here[at]) / delta);
  });
  return new Matrix(await Promise.all(rows));
}

/**
 * Levenberg and Marquardt's method, within bounds. Independent evaluations run in parallel, and the result does not
 * depend on the order in which they end.
 */
export async function minimise(problem: Problem, start: readonly number[], rounds: number): Promise<Solution> {
  const { bounds } = problem;
  const clamped = (value: number, index: number): number =>
    Math.min(bounds[index][1], Math.max(bounds[index][0], value));
  let position = start.map(clamped);
  let here = await problem.residuals(position);
  let damping = 1;
  for (let round = 0; round < rounds; round++) {
    const slopes = await jacobianAt(problem, position, here);
    const curvature = slopes.mmul(slopes.transpose());
    const descent = slopes.mmul(Matrix.columnVector(here)).neg();
    const stepWith = async (weight: number) => {
      const step = solve(Matrix.eye(position.length).mul(weight).add(curvature), descent).to1DArray();
      const scale = Math.min(1, LONGEST_STEP / Math.max(...step.map(Math.abs)));
      const next = position.map((value, index) => clamped(value + scale * step[index], index));
      const residuals = await problem.residuals(next);
      return { weight, next, residuals, cost: costOf(residuals) };
    };
    const cost = costOf(here);
    let best: Awaited<ReturnType<typeof stepWith>> | undefined;
    for (let tries = 0; tries < 2 && !best; tries++, damping *= 100) {
      const steps = await Promise.all([damping, 10 * damping].map(stepWith));
      best = steps.filter((step) => step.cost < cost).sort((one, other) => one.cost - other.cost)[0];
    }
    if (!best) break;
    [position, here, damping] = [best.next, best.residuals, best.weight / 4];
    if (cost - best.cost < 0.003 * cost) break;
  }
  return { position, cost: costOf(here) };
}

/** The standard error of each coordinate, from the inverse of the approximate Hessian. */
export async function standardErrors(problem: Problem, position: readonly number[]): Promise<number[]> {
  const slopes = await jacobianAt(problem, position, await problem.residuals(position));
  return inverse(slopes.mmul(slopes.transpose())).diag().map(Math.sqrt);
}
