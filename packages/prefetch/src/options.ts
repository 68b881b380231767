import * as z from 'zod';
import type { PolicyView, PrefetchPolicy } from './policies/policy.js';
import { POLICIES } from './policies/table.js';

const KIB = 1024;
const bytes = z.int().min(0);

export const prefetchOptionsSchema = z.strictObject({
  policy: z
    .enum(Object.keys(POLICIES) as (keyof typeof POLICIES)[])
    .default('threshold')
    .describe('what to read ahead'),
  bufferBytes: bytes.default(4096 * KIB).describe('the read buffer; 0 discards whatever a request did not ask for'),
  replacement: z.enum(['fifo', 'lru']).default('fifo').describe('which unit leaves a full buffer'),
  table: z
    .enum(['two-level', 'none'])
    .default('two-level')
    .describe('threshold: find runs with the stream table, or compare with the previous read only'),
  tableEntries: z
    .int()
    .min(2)
    .max(1024)
    .default(20)
    .describe('threshold, adaptive: runs remembered, half at each level'),
  triggerBytes: bytes.default(128 * KIB).describe('threshold: the length at which a run is read ahead'),
  sizeBytes: bytes.default(256 * KIB).describe('threshold: how far it is read ahead'),
  lookaheadReads: z.int().min(1).max(100_000).default(100).describe('lookahead: the future reads that it sees'),
  background: z
    .boolean()
    .default(true)
    .describe('adaptive: read ahead on idle dies; false makes the request wait for it'),
});

/** The options, with their defaults filled in. */
export type PrefetchSettings = Omit<z.output<typeof prefetchOptionsSchema>, 'policy'>;

/** Makes a policy of your own, once for each prefetcher. It gets the other options, with their defaults. */
export type PrefetchPolicyFactory = (view: PolicyView, options: PrefetchSettings) => PrefetchPolicy;

type NamedOptions = z.input<typeof prefetchOptionsSchema>;

export type PrefetchOptions = Omit<NamedOptions, 'policy'> & {
  policy?: NamedOptions['policy'] | PrefetchPolicyFactory;
};

/** Options that the prefetcher cannot work with. */
export class PrefetchConfigError extends Error {
  override readonly name = 'PrefetchConfigError';
  readonly code = 'FLASHLAB_BAD_INPUT';
}

export function resolveOptions(
  options: PrefetchOptions,
): PrefetchSettings & { create: (view: PolicyView) => PrefetchPolicy } {
  const own = typeof options.policy === 'function' ? options.policy : undefined;
  const parsed = prefetchOptionsSchema.safeParse(own ? { ...options, policy: undefined } : options);
  if (!parsed.success) throw new PrefetchConfigError(`options of the prefetcher:\n${z.prettifyError(parsed.error)}`);
  const { policy, ...settings } = parsed.data;
  return { ...settings, create: (view) => checked((own ?? POLICIES[policy].create)(view, settings)) };
}

function checked(policy: PrefetchPolicy | undefined): PrefetchPolicy {
  if (typeof policy?.onRead === 'function') return policy;
  throw new PrefetchConfigError('a prefetch policy must be a function that returns an object with an `onRead` method');
}
