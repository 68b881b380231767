export { PrefetchConfigError, type PrefetchOptions, prefetchOptionsSchema } from './options.js';
export { prefetchPolicies } from './policies/table.js';
export { Prefetcher, type ReadCallback } from './prefetcher.js';
export type { PrefetchResults } from './results.js';
export type { Store } from './store.js';
