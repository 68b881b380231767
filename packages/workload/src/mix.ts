import * as z from 'zod';
import { parseOptions, WorkloadError } from './errors.js';
import { Random, type Seed, sum } from './random.js';
import { NO_RUN, RequestBatch } from './request.js';
import { Workload } from './workload.js';

export const mixFields = {
  interleave: z
    .enum(['weighted', 'round-robin', 'time'])
    .default('weighted')
    .describe('weighted: at random; round-robin: in turn, `weights` requests each; time: in order of arrival'),
  weights: z.array(z.number().positive()).optional().describe('one for each part; default: equal'),
};
const mixSchema = z.strictObject(mixFields);

/** A part's next request. */
class Cursor {
  batch = new RequestBatch(0);
  index = 0;

  constructor(
    readonly part: number,
    readonly weight: number,
    readonly batches: Iterator<RequestBatch>,
  ) {}

  /** Returns false at the end. */
  settle(): boolean {
    while (this.index >= this.batch.size) {
      const next = this.batches.next();
      if (next.done) return false;
      this.batch = next.value;
      this.index = 0;
    }
    return true;
  }

  get timeNs(): number {
    return this.batch.timeNs[this.index];
  }
}

function chooser(interleave: string, seed: Seed): (open: readonly Cursor[]) => Cursor {
  if (interleave === 'time') return (open) => open.reduce((first, each) => (each.timeNs < first.timeNs ? each : first));
  if (interleave === 'round-robin') {
    let current: Cursor | undefined;
    let turnsLeft = 0;
    return (open) => {
      if (!current || --turnsLeft <= 0 || !open.includes(current)) {
        current = open.find(({ part }) => part > (current?.part ?? -1)) ?? open[0];
        turnsLeft = current.weight;
      }
      return current;
    };
  }
  const random = new Random(seed, 'mix');
  let weights: number[] = [];
  return (open) => {
    if (weights.length !== open.length) weights = open.map(({ weight }) => weight);
    return open[random.weighted(weights, sum(weights))];
  };
}

/** Interleaves workloads, each in its own order, until all have ended. Only `interleave: time` keeps their times. */
export function mix(parts: readonly Workload[], options: z.input<typeof mixSchema> = {}, seed: Seed = 1): Workload {
  const { interleave, weights } = parseOptions('mix', mixSchema, options);
  const byTime = interleave === 'time';
  if (weights && weights.length !== parts.length) {
    throw new WorkloadError(`mix has ${parts.length} parts, and ${weights.length} weights`);
  }
  if (interleave === 'round-robin' && !(weights ?? []).every(Number.isInteger)) {
    throw new WorkloadError('with `interleave: round-robin`, weights are whole numbers of requests');
  }
  if (byTime && (weights || !parts.every((part) => part.hasTimes))) {
    throw new WorkloadError('`interleave: time` takes no weights, and every part needs times: give it `arrivals`');
  }
  return new Workload(function* (warn) {
    const all = parts.map(
      (part, index) => new Cursor(index, weights?.[index] ?? 1, part.batches(warn)[Symbol.iterator]()),
    );
    const choose = chooser(interleave, seed);
    const batch = new RequestBatch();
    try {
      let open = all.filter((cursor) => cursor.settle());
      while (open.length > 0) {
        for (batch.size = 0; batch.size < batch.capacity && open.length > 0; batch.size++) {
          const cursor = choose(open);
          const at = batch.size;
          batch.copy(at, cursor.batch, cursor.index++);
          if (!byTime) batch.timeNs[at] = 0;
          if (batch.run[at] !== NO_RUN) batch.run[at] = batch.run[at] * parts.length + cursor.part;
          if (!cursor.settle()) open = open.filter((other) => other !== cursor);
        }
        batch.progress = Math.min(1, ...open.map((cursor) => cursor.batch.progress));
        yield batch;
      }
    } finally {
      for (const cursor of all) cursor.batches.return?.();
    }
  }, byTime);
}
