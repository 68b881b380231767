export { cache, database, lsm } from './applications/functions.js';
export type { ModelFunction } from './applications/model.js';
export { type ArrivalOptions, withArrivals } from './arrivals.js';
export { type CloneOptions, clone } from './clone/clone.js';
export { type LearnOptions, learnProfile } from './clone/learn/learn.js';
export { formatProfile, type Profile } from './clone/profile.js';
export { type Warn, WorkloadError } from './errors.js';
export { FileMeter, type FileTotals } from './files/meter.js';
export type { FileOperation, Lifetime } from './files/operation.js';
export type { FileSystemOptions } from './files/options.js';
export type { Spread } from './generators/distribution.js';
export {
  hotcold,
  lab,
  normal,
  pareto,
  readers,
  sequential,
  substreams,
  uniform,
  zipf,
  zones,
} from './generators/functions.js';
export type { Filler, Generator, Space, Target, Zones } from './generators/generator.js';
export type { Length } from './limit.js';
export { type MapContext, map, type RequestMap } from './map.js';
export { mix } from './mix.js';
export type { Modules } from './modules.js';
export {
  fromGenerator,
  type GeneratorContext,
  type GeneratorEntry,
  type OwnGenerator,
  type RequestGenerator,
} from './own.js';
export { type PlanOptions, planWorkload, type WorkloadPlan } from './plan.js';
export { Random, type Seed } from './random.js';
export { equalRanges } from './range.js';
export { type FileColumns, NO_RUN, Op, type OpName, type Request, RequestBatch, SECTOR_BYTES } from './request.js';
export {
  type FileRole,
  type GeneratorSpec,
  mapFiles,
  mapTraces,
  type TraceSpec,
  type WorkloadKind,
  type WorkloadSpec,
  workloadKinds,
  workloadSchema,
} from './spec.js';
export * from './traces.js';
export { filter, phases, reorder, repeat, scaleTime, shift, slice } from './transforms.js';
export {
  bytesOf,
  type Duration,
  durationSchema,
  formatBytes,
  nanosecondsOf,
  pageSizeSchema,
  percentOr,
  type Rate,
  rateOf,
  rateSchema,
  type Share,
  type Size,
  shareSchema,
  sizeSchema,
  volumeSchema,
} from './units.js';
export { Workload } from './workload.js';
