import { inverse, Matrix, solve } from 'ml-matrix';

export interface Problem {
  /** The sum of their squares is the cost. */
  residuals(place: readonly number[]): number[] | Promise<number[]>;
  bounds: readonly (readonly [least: number, most: number])[];
  /** For slopes. It must be large enough to show through any noise. */
  nudge: number;
}

export interface Solution {
  place: number[];
  cost: number;
}

const LONGEST_STEP = 1;

export const costOf = (residuals: readonly number[]): number => residuals.reduce((sum, each) => sum + each ** 2, 0);

/** A row for each coordinate. */
async function slopesAt(problem: Problem, place: readonly number[], here: readonly number[]): Promise<Matrix> {
  const rows = place.map(async (value, index) => {
    const nudge = value + problem.nudge > problem.bounds[index][1] ? -problem.nudge : problem.nudge;
    const there = await problem.residuals(place.with(index, value + nudge));
    return there.map((residual, at) => (residual - here[at]) / nudge);
  });
  return new Matrix(await Promise.all(rows));
}

/**
 * Levenberg and Marquardt's method, within bounds. Residuals that can be found side by side are asked for together,
 * and what is asked never depends on which comes first.
 */
export async function minimise(problem: Problem, start: readonly number[], rounds: number): Promise<Solution> {
  const { bounds } = problem;
  const clamped = (value: number, index: number): number =>
    Math.min(bounds[index][1], Math.max(bounds[index][0], value));
  let place = start.map(clamped);
  let here = await problem.residuals(place);
  let damping = 1;
  for (let round = 0; round < rounds; round++) {
    const slopes = await slopesAt(problem, place, here);
    const curvature = slopes.mmul(slopes.transpose());
    const downhill = slopes.mmul(Matrix.columnVector(here)).neg();
    const stepWith = async (weight: number) => {
      const step = solve(Matrix.eye(place.length).mul(weight).add(curvature), downhill).to1DArray();
      const scale = Math.min(1, LONGEST_STEP / Math.max(...step.map(Math.abs)));
      const next = place.map((value, index) => clamped(value + scale * step[index], index));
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
    [place, here, damping] = [best.next, best.residuals, best.weight / 4];
    if (cost - best.cost < 0.003 * cost) break;
  }
  return { place, cost: costOf(here) };
}

/** The standard error of each coordinate, with the others free to make up for it. */
export async function standardErrors(problem: Problem, place: readonly number[]): Promise<number[]> {
  const slopes = await slopesAt(problem, place, await problem.residuals(place));
  return inverse(slopes.mmul(slopes.transpose())).diag().map(Math.sqrt);
}
