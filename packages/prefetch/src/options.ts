import * as z from 'zod';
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

export type PrefetchOptions = z.input<typeof prefetchOptionsSchema>;

/** Options that the prefetcher cannot work with. */
export class PrefetchConfigError extends Error {
  override readonly name = 'PrefetchConfigError';
  readonly code = 'FLASHLAB_BAD_INPUT';
}

export function resolveOptions(options: PrefetchOptions): z.output<typeof prefetchOptionsSchema> {
  const parsed = prefetchOptionsSchema.safeParse(options);
  if (parsed.success) return parsed.data;
  throw new PrefetchConfigError(`options of the prefetcher:\n${z.prettifyError(parsed.error)}`);
}
