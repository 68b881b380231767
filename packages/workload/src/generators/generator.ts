import * as z from 'zod';
import { arrivalsSchema, withArrivals } from '../arrivals.js';
import { parseOptions } from '../errors.js';
import { ENDLESS, type Length, lengthFields, lengthOf, limit } from '../limit.js';
import type { Modules } from '../modules.js';
import type { Seed } from '../random.js';
import { type Range, rangeSchema, subRange } from '../range.js';
import { RequestBatch } from '../request.js';
import { applyTransforms, transformSchema } from '../transforms.js';
import { bytesOf, pageSizeSchema, sizeSchema } from '../units.js';
import { mapBatches, Workload } from '../workload.js';

/** What every kind of workload takes. */
export const commonFields = {
  ...lengthFields,
  range: rangeSchema.optional(),
  stream: z.int32().min(0).optional().describe('a stream id for every request'),
  arrivals: arrivalsSchema.optional(),
  transforms: z.array(transformSchema).optional().describe('steps applied in order, such as [{reorder: 16}]'),
};

/** A plan adds `modules`, for the steps that name one. */
export type CommonOptions = z.output<z.ZodObject<typeof commonFields>> & { modules?: Modules | undefined };

/** A zoned drive's zones. The two functions answer for the present, so they change as a run goes on. */
export interface Zones {
  sizeBytes: number;
  capacityBytes: number;
  /** How many may be partly written at a time, if there is a limit. */
  maxOpen?: number | undefined;
  writtenBytes: (zone: number) => number;
  /** Whether it must be reset before it can be filled from its start. */
  isUsed: (zone: number) => boolean;
  /** Whether it takes no more writes, as after a finish. */
  isFull?: (zone: number) => boolean;
}

/** The drive that a workload is for, and the part of it that the workload may use. */
export interface Space extends Range {
  seed: Seed;
  pageBytes: number;
  pagesPerBlock: number;
  capacityBytes: number;
  zones?: Zones | undefined;
  startsEmpty?: boolean | undefined;
  /** The size of a generator's batch. */
  batchRequests?: number | undefined;
}

/** Sets the op, offset and length of each request in a batch, and any labels. */
export type Filler = (batch: RequestBatch) => void;

/** An entry of the generator table. */
export interface Generator<Schema extends z.ZodObject = z.ZodObject> {
  name: string;
  summary: string;
  options: Schema;
  /** For a generator that is defined on one size of drive. */
  capacityBytes?: number;
  /** With no length given, it decides its own: its filler sets `progress`, and shortens the last batch. */
  endsItself?: boolean;
  /** Called once for each walk. It must refuse impossible options at once. */
  start(options: z.output<Schema>, space: Space, length: Length): Filler;
}

export const DEFAULT_CAPACITIES = 3;

/** For a user's generator that might have gone on. */
export const cutShort = (name: string): string =>
  `${name} was stopped after ${DEFAULT_CAPACITIES} capacities. \`requests\` or \`volume\` sets its length.`;

/** @param endless run on when no length is given, because something around this part will end it */
export function generate(generator: Generator, options: CommonOptions, whole: Space, endless: boolean): Workload {
  const space = { ...whole, ...subRange(whole, options.range, whole.pageBytes) };
  const length =
    lengthOf(options, space.capacityBytes) ??
    (endless || generator.endsItself ? ENDLESS : { ...ENDLESS, bytes: DEFAULT_CAPACITIES * space.capacityBytes });
  generator.start(options, space, length);
  const unlimited = new Workload(function* () {
    const fill = generator.start(options, space, length);
    const batch = new RequestBatch(space.batchRequests);
    for (;;) {
      batch.reset(batch.capacity);
      fill(batch);
      const isLast = generator.endsItself && batch.size < batch.capacity;
      if (batch.size > 0) yield batch;
      if (isLast) return;
    }
  });
  const ownLength = generator.endsItself && length === ENDLESS;
  return finish(ownLength ? unlimited : limit(unlimited, length), options, space.seed);
}

/** The last steps of every kind: its stream id, its arrival times, then its transforms. */
export function finish(source: Workload, options: CommonOptions, seed: Seed): Workload {
  const { stream, arrivals, transforms = [], modules } = options;
  const labelled = stream === undefined ? source : mapBatches(source, () => (batch) => batch.stream.fill(stream));
  return applyTransforms(arrivals ? withArrivals(labelled, arrivals, seed) : labelled, transforms, seed, modules);
}

const targetSchema = z.strictObject({
  seed: z.union([z.number(), z.string()]).default(1),
  capacity: sizeSchema.default('1GiB'),
  pageSize: pageSizeSchema.default('4KiB'),
  pagesPerBlock: z.int().min(1).default(64),
});

/** The seed, and the drive that a generator aims at. Defaults: seed 1, 1 GiB, 4 KiB pages, 64 pages a block. */
export type Target = z.input<typeof targetSchema>;

/** All of a target's addresses. */
export function spaceOf(target: Target): Space {
  const { seed, capacity, pageSize, pagesPerBlock } = parseOptions('the target', targetSchema, target);
  const capacityBytes = bytesOf(capacity);
  return { seed, pageBytes: bytesOf(pageSize), pagesPerBlock, capacityBytes, startBytes: 0, sizeBytes: capacityBytes };
}

/** A generator as a typed function. */
export function functionFor<Schema extends z.ZodObject>(
  generator: Generator<Schema>,
): (options?: z.input<Schema>, target?: Target) => Workload {
  return (options, target = {}) => {
    const space = spaceOf({ capacity: generator.capacityBytes, ...target });
    return generate(generator, parseOptions(generator.name, generator.options, options ?? {}), space, false);
  };
}
