import * as z from 'zod';
import { parseOptions } from './errors.js';
import { Random, type Seed } from './random.js';
import { durationSchema, nanosecondsOf } from './units.js';
import { mapBatches, type Workload } from './workload.js';

export const arrivalsSchema = z
  .strictObject({
    model: z
      .enum(['fixed', 'poisson', 'bursts'])
      .default('fixed')
      .describe('evenly spaced, Poisson, or evenly spaced within on/off bursts'),
    iops: z.number().min(0.001).describe('requests a second; for bursts, while on'),
    on: durationSchema.optional().describe('the length of a burst'),
    off: durationSchema.optional().describe('the pause between bursts'),
  })
  .refine(({ model, on, off }) => [on, off].every((time) => (time !== undefined) === (model === 'bursts')), {
    message: '`model: bursts` needs `on` and `off`, and no other model takes them',
  })
  .refine(({ on }) => !/^[0.]+\D*$/.test(String(on)), { path: ['on'], message: 'a burst must last longer than 0' });

export type ArrivalOptions = z.input<typeof arrivalsSchema>;

/** Gives the requests new arrival times, from 0. */
export function withArrivals(source: Workload, options: ArrivalOptions, seed: Seed = 1): Workload {
  const { model, iops, on = 0, off = 0 } = parseOptions('arrivals', arrivalsSchema, options);
  const [onNs, offNs] = [Math.max(1, nanosecondsOf(on)), nanosecondsOf(off)];
  return mapBatches(
    source,
    () => {
      const random = new Random(seed, 'arrivals');
      // Counted in mean gaps, so that a fixed rate gathers no rounding error.
      let gaps = 0;
      return ({ size, timeNs }) => {
        for (let index = 0; index < size; index++) {
          const busyNs = Math.round((gaps * 1e9) / iops);
          timeNs[index] = busyNs + Math.floor(busyNs / onNs) * offNs;
          gaps += model === 'poisson' ? -Math.log(1 - random.fraction()) : 1;
        }
      };
    },
    true,
  );
}
