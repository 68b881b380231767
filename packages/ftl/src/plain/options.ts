import * as z from 'zod';
import type { Scheme } from '../ftl.js';
import { layerOptions } from '../superblock/options.js';

type Options = Record<string, unknown>;

const { mappingUnit, superblocks, metadata } = layerOptions.shape;

/** They have no defaults, so a scenario that gives none resolves as it does with no layer. */
export const plainOptions = z.object({
  mappingUnit,
  superblocks: superblocks
    .unwrap()
    .optional()
    .meta(superblocks.meta() ?? {}),
  metadata: metadata
    .unwrap()
    .optional()
    .meta(metadata.meta() ?? {}),
  openBlocks: z
    .int()
    .min(1)
    .optional()
    .describe("the blocks that may have a program buffer at once; default: the scheme's, or 2 a die and at least 4"),
});

export type PlainOptions = z.output<typeof plainOptions>;

/** Whether the scheme may be put on the superblock layer. */
export const isPlain = (scheme: Scheme): boolean => !(scheme.multiPlane ?? scheme.layout);

/** The layer's keys for this scheme. A key of its own schema stays its own. */
export function layerKeysOf(scheme: Scheme): string[] {
  const { options = z.object({}) } = scheme;
  if (!isPlain(scheme) || !(options instanceof z.ZodObject)) return [];
  return Object.keys(plainOptions.shape).filter((key) => !(key in options.shape));
}

const extended = new WeakMap<Scheme, z.ZodType<Options> | undefined>();

/** The scheme's own schema with the layer's keys. */
export function withLayerKeys(scheme: Scheme): z.ZodType<Options> | undefined {
  if (!extended.has(scheme)) {
    const keys = layerKeysOf(scheme);
    const shape = Object.fromEntries(Object.entries(plainOptions.shape).filter(([key]) => keys.includes(key)));
    const own = (scheme.options ?? z.looseObject({})) as z.ZodObject;
    extended.set(scheme, keys.length > 0 ? own.safeExtend(shape as z.ZodRawShape) : scheme.options);
  }
  return extended.get(scheme);
}
