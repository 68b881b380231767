import { mean } from '../data.js';
import type { Bench, Setup } from './bench.js';
import { type Figures, inStage, type Point, readsOnly, STAGES } from './points.js';

export interface ComparedPoint extends Point {
  simulated: Figures;
  /** Simulated over measured, less 1. */
  error: { iops: number; p99: number | null };
}

/** Of the errors' sizes. */
export interface Accuracy {
  points: number;
  meanIopsError: number;
  worstIopsError: number;
  meanReadP99Error: number | null;
}

const PILOT_EFFORT = 0.2;
const EFFORT = 6;

/** Longer runs than those of the fit, with other random numbers. The points must be in the order of their stages. */
export async function compare(
  bench: Bench,
  setup: Omit<Setup, 'effort'>,
  points: readonly Point[],
): Promise<ComparedPoint[]> {
  const drive = { ...setup.drive, seed: 'comparison' };
  const stages = STAGES.map((stage) => inStage(points, stage)).filter((own) => own.length > 0);
  const figures = stages.map(async (own) => {
    // The drive may be nothing like the one that was measured, so a short run finds how long the real one must be.
    const pilot = await bench.measure({ ...setup, drive, effort: PILOT_EFFORT }, own);
    return bench.measure(
      { ...setup, drive, effort: EFFORT },
      own,
      pilot.map(({ iops }) => iops),
    );
  });
  return (await Promise.all(figures)).flat().map((simulated, index) => {
    const { iops, p99Us } = points[index].measured;
    const p99 = p99Us && simulated.p99Us ? simulated.p99Us / p99Us - 1 : null;
    return { ...points[index], simulated, error: { iops: simulated.iops / iops - 1, p99 } };
  });
}

export function accuracyOf(points: readonly ComparedPoint[]): Accuracy {
  const iops = points.map(({ error }) => Math.abs(error.iops));
  const tails = points.filter(readsOnly).flatMap(({ error }) => (error.p99 === null ? [] : Math.abs(error.p99)));
  return {
    points: points.length,
    meanIopsError: mean(iops),
    worstIopsError: Math.max(...iops),
    meanReadP99Error: tails.length > 0 ? mean(tails) : null,
  };
}
