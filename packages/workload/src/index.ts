export { type ArrivalOptions, withArrivals } from './arrivals.js';
export { type CloneOptions, clone } from './clone/clone.js';
export { type LearnOptions, learnProfile } from './clone/learn/learn.js';
export { formatProfile, type Profile } from './clone/profile.js';
export { type Warn, WorkloadError } from './errors.js';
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
export { fromGenerator, type GeneratorContext, type OwnGenerator, type RequestGenerator } from './generators/own.js';
export { type MapContext, map, type RequestMap } from './map.js';
export { mix } from './mix.js';
export { type PlanOptions, planWorkload, type WorkloadPlan } from './plan.js';
export { Random } from './random.js';
export { NO_RUN, Op, type OpName, type Request, RequestBatch, SECTOR_BYTES } from './request.js';
export { type FileRole, mapFiles, mapTraces, type WorkloadSpec, workloadKinds, workloadSchema } from './spec.js';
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
