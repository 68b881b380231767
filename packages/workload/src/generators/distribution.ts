import * as z from 'zod';
import { WorkloadError } from '../errors.js';
import { type Random, sum } from '../random.js';

/** One value; uniform between two; geometric with a mean; or a weighted choice. */
export type Spread<Value> = Value | { min: Value; max: Value } | { mean: Value } | { value: Value; weight: number }[];

export function spreadOf<Value>(value: z.ZodType<Value, Value>): z.ZodType<Spread<Value>, Spread<Value>> {
  return z.union([
    value,
    z.strictObject({ min: value, max: value }),
    z.strictObject({ mean: value }),
    z.array(z.strictObject({ value, weight: z.number().positive() })).min(1),
  ]);
}

/** Whole multiples of a step. */
export interface Distribution {
  least: number;
  most: number;
  draw(): number;
}

/** A geometric draw passes this many means once in nine million. */
const GEOMETRIC_CUT = 16;

interface Scale<Value> {
  name: string;
  amount(value: Value): number;
  step: number;
  /** No value may be higher, and a geometric draw is cut here. */
  ceiling: number;
  why: string;
}

export function distribution<Value extends number | string>(
  spread: Spread<Value>,
  scale: Scale<Value>,
  random: Random,
): Distribution {
  const { name, step, ceiling } = scale;
  const checked = (value: Value): number => {
    const amount = scale.amount(value);
    if (amount < step || amount % step !== 0)
      throw new WorkloadError(`${name}: ${value} is not a positive multiple of ${step}`);
    if (amount > ceiling) throw new WorkloadError(`${name}: ${value} is more than ${scale.why}`);
    return amount;
  };
  if (typeof spread !== 'object') {
    const only = checked(spread);
    return { least: only, most: only, draw: () => only };
  }
  if (Array.isArray(spread)) {
    const values = spread.map(({ value }) => checked(value));
    const weights = spread.map(({ weight }) => weight);
    const total = sum(weights);
    return {
      least: Math.min(...values),
      most: Math.max(...values),
      draw: () => values[random.weighted(weights, total)],
    };
  }
  if ('mean' in spread) {
    const mean = checked(spread.mean);
    const most = Math.min(GEOMETRIC_CUT * mean, ceiling - (ceiling % step));
    const logOfGoingOn = Math.log1p(-step / mean);
    const draw = (): number => Math.min(most, step * (1 + Math.floor(Math.log(1 - random.fraction()) / logOfGoingOn)));
    return { least: step, most, draw };
  }
  const [least, most] = [checked(spread.min), checked(spread.max)];
  if (least > most) throw new WorkloadError(`${name}: min is above max`);
  return { least, most, draw: () => least + step * random.below((most - least) / step + 1) };
}
