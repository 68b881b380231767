export type { ReadCallback } from './entry.js';
export {
  PrefetchConfigError,
  type PrefetchOptions,
  type PrefetchPolicyFactory,
  type PrefetchSettings,
  prefetchOptionsSchema,
} from './options.js';
export type { PolicyView, PrefetchPolicy } from './policies/policy.js';
export { prefetchPolicies } from './policies/table.js';
export { Prefetcher } from './prefetcher.js';
export type { PrefetchResults } from './results.js';
export type { Store } from './store.js';
