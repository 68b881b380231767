import { parseOptions, type Warn, WorkloadError } from './errors.js';
import { type CommonOptions, finish, type Generator, generate, type Space } from './generators/generator.js';
import { GENERATORS } from './generators/table.js';
import { lengthOf, limit } from './limit.js';
import { mix } from './mix.js';
import { TracePlan } from './plan-trace.js';
import type { Seed } from './random.js';
import { subRange } from './range.js';
import { Op } from './request.js';
import { type WorkloadSpec, workloadSchema } from './spec.js';
import { phases } from './transforms.js';
import { formatBytes } from './units.js';
import { mapBatches, type Workload } from './workload.js';

/** The drive that a workload is planned for. */
export interface PlanOptions {
  seed: Seed;
  pageBytes: number;
  pagesPerBlock: number;
  /** The grain of a trace's compaction. */
  regionBytes: number;
  /** Without it, traces decide the capacity. */
  capacityBytes?: number | undefined;
  /** The capacity for generators when none is given. */
  defaultCapacityBytes: number;
}

export interface WorkloadPlan {
  /** Every request lies within `capacityBytes`, in one address space. */
  workload: Workload;
  capacityBytes: number;
  /** Whether the workload decided the capacity. */
  sizedToWorkload: boolean;
  warnings: string[];
}

interface Node {
  /** Undefined if any capacity will do. */
  neededBytes: number | undefined;
  floats?: boolean;
  place(space: Space, endless: boolean): Workload;
}

function isEmpty(workload: Workload): boolean {
  for (const _ of workload.batches()) return false;
  return true;
}

function nodeFor(spec: WorkloadSpec, seed: Seed, options: PlanOptions, warn: Warn): Node {
  if (spec.kind === 'trace')
    return new TracePlan(spec, seed, options.regionBytes, options.capacityBytes === undefined, warn);
  const common = spec as CommonOptions;
  if (!('parts' in spec)) {
    const generator: Generator = GENERATORS[spec.kind];
    return {
      neededBytes: spec.range ? undefined : generator.capacityBytes,
      place: (space, endless) => generate(generator, common, { ...space, seed }, endless),
    };
  }
  const parts = spec.parts.map((part, index) => nodeFor(part, `${seed}/part ${index}`, options, warn));
  // Packed traces would all start at 0, and so overwrite each other. They are laid end to end.
  let packedBytes = 0;
  const starts = parts.map(({ floats, neededBytes = 0 }) => {
    const start = floats ? packedBytes : 0;
    if (floats) packedBytes += neededBytes;
    return start;
  });
  const needs = parts.map(({ neededBytes }, index) => neededBytes && starts[index] + neededBytes);
  return {
    neededBytes: needs.every((bytes) => bytes === undefined)
      ? undefined
      : Math.max(...needs.map((bytes) => bytes ?? options.defaultCapacityBytes)),
    place(whole, endless) {
      const space = { ...whole, ...subRange(whole, spec.range, whole.pageBytes) };
      if (packedBytes > space.sizeBytes) {
        throw new WorkloadError(
          `packed, the traces need ${formatBytes(packedBytes)}, and have ${formatBytes(space.sizeBytes)}`,
        );
      }
      const length = lengthOf(spec, space.capacityBytes);
      const placed = parts.map((part, index) => {
        const own = {
          ...space,
          startBytes: space.startBytes + starts[index],
          sizeBytes: space.sizeBytes - starts[index],
        };
        // A part that runs on would search for ever for a request that its filter keeps.
        if (spec.parts[index].transforms?.some((step) => step.filter) && isEmpty(part.place(own, false))) {
          throw new WorkloadError(`the filter of part ${index + 1} keeps no request`);
        }
        return part.place(own, spec.kind === 'mix' && (endless || length !== undefined));
      });
      const joined =
        spec.kind === 'mix'
          ? mix(placed, { interleave: spec.interleave, weights: spec.weights }, seed)
          : phases(placed);
      if (!joined.hasTimes && !spec.arrivals && placed.some(({ hasTimes }) => hasTimes)) {
        warn(
          `The parts' times were dropped: ${spec.kind === 'mix' ? 'only `interleave: time` keeps them' : 'not every phase has times'}.`,
        );
      }
      return finish(length ? limit(joined, length) : joined, common, seed);
    },
  };
}

const shifts = (spec: WorkloadSpec): boolean =>
  spec.kind !== 'trace' &&
  (spec.transforms?.some((step) => step.shift !== undefined) || ('parts' in spec && spec.parts.some(shifts)));

/** Only a shift can carry a generated request off the drive. */
function checked(source: Workload, capacityBytes: number): Workload {
  return mapBatches(source, () => ({ size, op, offsetBytes, lengthBytes }) => {
    for (let index = 0; index < size; index++) {
      if (op[index] === Op.flush || offsetBytes[index] + lengthBytes[index] <= capacityBytes) continue;
      throw new WorkloadError(
        `shift moves a request to ${offsetBytes[index]}, past the drive's ${formatBytes(capacityBytes)}; narrow the \`range\``,
      );
    }
  });
}

/** Builds a scenario's workload for a drive. Traces are walked once here, to find what they touch. */
export function planWorkload(given: WorkloadSpec, options: PlanOptions): WorkloadPlan {
  const spec = parseOptions('the workload', workloadSchema, given);
  const { seed, pageBytes, pagesPerBlock } = options;
  const warnings = new Set<string>();
  const root = nodeFor(spec, seed, options, (sentence) => warnings.add(sentence));
  const neededBytes = root.neededBytes && Math.ceil(root.neededBytes / pageBytes) * pageBytes;
  const capacityBytes = options.capacityBytes ?? neededBytes ?? options.defaultCapacityBytes;
  const workload = root.place(
    { seed, pageBytes, pagesPerBlock, capacityBytes, startBytes: 0, sizeBytes: capacityBytes },
    false,
  );
  return {
    workload: shifts(spec) ? checked(workload, capacityBytes) : workload,
    capacityBytes,
    sizedToWorkload: options.capacityBytes === undefined && neededBytes !== undefined,
    warnings: [...warnings],
  };
}
