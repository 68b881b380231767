import { runModel } from './applications/model.js';
import { MODELS } from './applications/table.js';
import { ClonePlan } from './clone/clone.js';
import { parseOptions, type Warn, WorkloadError } from './errors.js';
import type { ApplicationOptions } from './files/application.js';
import {
  type CommonOptions,
  finish,
  type Generator,
  generate,
  type Space,
  type Zones,
} from './generators/generator.js';
import { GENERATORS } from './generators/table.js';
import { lengthOf, limit } from './limit.js';
import { mix } from './mix.js';
import { type Modules, moduleAt } from './modules.js';
import { generateOwn, ownCapacityBytes } from './own.js';
import { planTrace } from './plan-trace.js';
import type { Seed } from './random.js';
import { equalRanges, subRange } from './range.js';
import type { TraceFiles } from './read/input.js';
import { Op } from './request.js';
import { hasParts, isModel, type WorkloadSpec, workloadSchema } from './spec.js';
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
  /** Generators with no length run on, for a caller that will stop by itself. Of phases, only the last does. */
  endless?: boolean | undefined;
  /** The default export of each module that the workload names, by its path as written. `mapFiles` finds them. */
  modules?: Modules | undefined;
  /** Files in memory, by path. */
  files?: TraceFiles | undefined;
  /** Of a zoned drive, whose `capacityBytes` is then all its addresses. */
  zones?: Zones | undefined;
  /** Whether the drive holds no data at first, so that files from before the run cannot be on it. */
  startsEmpty?: boolean | undefined;
  /** How many workloads with file systems run side by side, this one too. They share the limit of open zones. */
  fileSystems?: number | undefined;
  /** Smaller batches than 1,024, from 128 up, for one of many workloads that run side by side. The requests are the same. */
  batchRequests?: number | undefined;
}

export interface WorkloadPlan {
  /** Every request lies within `capacityBytes`, in one address space. */
  workload: Workload;
  capacityBytes: number;
  /** Whether the workload decided the capacity. */
  sizedToWorkload: boolean;
  /** Whether a part is a fio iolog, which leaves zone resets out. */
  impliesResets: boolean;
  /** Whether a part puts a file system on its addresses, which no other workload should then share. */
  hasFiles: boolean;
  warnings: string[];
}

interface Node {
  /** Undefined if any capacity will do. */
  neededBytes: number | undefined;
  floats?: boolean;
  impliesResets?: boolean;
  /** Whether it puts a file system on its addresses. Of a user's generator, that is known once it is placed. */
  hasFiles?: boolean;
  place(space: Space, endless: boolean): Workload;
}

/** The zones as each of so many file systems sees them. */
function sharedZones(zones: Zones | undefined, fileSystems: number): Zones | undefined {
  if (zones?.maxOpen === undefined || fileSystems < 2) return zones;
  return {
    sizeBytes: zones.sizeBytes,
    capacityBytes: zones.capacityBytes,
    maxOpen: Math.floor(zones.maxOpen / fileSystems),
    writtenBytes: (zone) => zones.writtenBytes(zone),
    isUsed: (zone) => zones.isUsed(zone),
    isFull: (zone) => zones.isFull?.(zone) ?? false,
  };
}

function isEmpty(workload: Workload): boolean {
  for (const _ of workload.batches()) return false;
  return true;
}

/** A workload that runs on would search for ever for a request that its steps keep, so a finite one is tried first. */
function place(node: Node, spec: WorkloadSpec, space: Space, endless: boolean, name: string): Workload {
  const step = spec.transforms?.find(({ filter, map }) => filter || map);
  if (step && isEmpty(node.place(space, false))) {
    throw new WorkloadError(`the ${step.map ? 'map' : 'filter'} of ${name} keeps no request`);
  }
  return node.place(space, endless);
}

function nodeFor(given: WorkloadSpec, seed: Seed, options: PlanOptions, warn: Warn): Node {
  const spec = { ...given, modules: options.modules };
  if (spec.kind === 'trace') return planTrace(spec, seed, options, warn);
  if (spec.kind === 'clone') return ClonePlan.of(spec, seed, options.files);
  const common = spec as CommonOptions;
  if (spec.kind === 'module') {
    const { kind: _, path, ...settings } = given as typeof spec;
    const own = moduleAt(spec.path, options.modules);
    const node: Node = {
      neededBytes: spec.range ? undefined : ownCapacityBytes(own),
      place: (space, endless) =>
        generateOwn(own, path, settings, { ...space, seed }, endless, options.modules, () => {
          node.hasFiles = true;
        }),
    };
    return node;
  }
  if (isModel(spec)) {
    return {
      neededBytes: undefined,
      hasFiles: true,
      place: (space, endless) => runModel(MODELS[spec.kind], spec as ApplicationOptions, { ...space, seed }, endless),
    };
  }
  if (!hasParts(spec)) {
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
  const hasFiles = (): boolean => parts.some((part) => part.hasFiles);
  const needs = parts.map(({ neededBytes }, index) => neededBytes && starts[index] + neededBytes);
  return {
    neededBytes: needs.every((bytes) => bytes === undefined)
      ? undefined
      : Math.max(...needs.map((bytes) => bytes ?? options.defaultCapacityBytes)),
    impliesResets: parts.some((part) => part.impliesResets),
    get hasFiles() {
      return hasFiles();
    },
    place(whole, endless) {
      const space = { ...whole, ...subRange(whole, spec.range, whole.pageBytes) };
      if (packedBytes > space.sizeBytes) {
        throw new WorkloadError(
          `packed, the traces need ${formatBytes(packedBytes)}, and have ${formatBytes(space.sizeBytes)}`,
        );
      }
      const length = lengthOf(spec, space.capacityBytes);
      const placeParts = (ranges?: ReturnType<typeof equalRanges>): Workload[] =>
        parts.map((part, index) => {
          const rest = { startBytes: space.startBytes + starts[index], sizeBytes: space.sizeBytes - starts[index] };
          const own = { ...space, ...(ranges ? subRange(space, ranges[index], space.pageBytes) : rest) };
          if (spec.kind === 'mix' && part.hasFiles)
            own.zones = sharedZones(space.zones, parts.filter((each) => each.hasFiles).length);
          const runsOn =
            spec.kind === 'mix'
              ? endless || length !== undefined
              : endless && options.endless === true && index === parts.length - 1;
          return place(part, spec.parts[index], own, runsOn, `part ${index + 1}`);
        });
      let placed = placeParts();
      if (spec.kind === 'mix' && hasFiles()) placed = placeParts(equalRanges(spec.parts, 'parts of the mix', warn));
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

const moves = (spec: WorkloadSpec): boolean =>
  spec.kind !== 'trace' &&
  (spec.transforms?.some((step) => step.shift !== undefined || step.map) || (hasParts(spec) && spec.parts.some(moves)));

/** Only a shift or a map can carry a generated request off the drive. */
function checked(source: Workload, capacityBytes: number): Workload {
  return mapBatches(source, () => ({ size, op, offsetBytes, lengthBytes }) => {
    for (let index = 0; index < size; index++) {
      if (op[index] === Op.flush || offsetBytes[index] + lengthBytes[index] <= capacityBytes) continue;
      throw new WorkloadError(
        `a map or shift moves a request to ${offsetBytes[index]}, past the drive's ${formatBytes(capacityBytes)}; narrow the \`range\``,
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
  const zones = sharedZones(options.zones, options.fileSystems ?? 1);
  // A volume such as 3x counts what can be stored.
  const storedBytes = zones ? Math.ceil(capacityBytes / zones.sizeBytes) * zones.capacityBytes : capacityBytes;
  const space = {
    seed,
    pageBytes,
    pagesPerBlock,
    capacityBytes: storedBytes,
    startBytes: 0,
    sizeBytes: capacityBytes,
    zones,
    startsEmpty: options.startsEmpty,
    batchRequests: options.batchRequests,
  };
  const workload = options.endless ? place(root, spec, space, true, 'the workload') : root.place(space, false);
  return {
    workload: moves(spec) ? checked(workload, capacityBytes) : workload,
    capacityBytes,
    sizedToWorkload: options.capacityBytes === undefined && neededBytes !== undefined,
    impliesResets: root.impliesResets ?? false,
    hasFiles: root.hasFiles ?? false,
    warnings: [...warnings],
  };
}
