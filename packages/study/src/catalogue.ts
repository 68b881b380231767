import { PRESETS, prefetchSchema, SCHEMES, writeBufferSchema } from '@flashlab/drive/internal';
import { optionsOf, pageMappedParts } from '@flashlab/ftl';
import { prefetchPolicies } from '@flashlab/prefetch';
import { readableFormats, workloadKinds, writableFormats } from '@flashlab/workload';
import type * as z from 'zod';
import { STUDIES } from './reproduce/table.js';

export interface CatalogueItem {
  name: string;
  summary?: string;
  /** The schema of its options, if it has any. */
  options?: z.ZodType;
  /** A preset's figures. */
  device?: object;
}

export type Catalogue = Record<
  | 'schemes'
  | 'gc'
  | 'placement'
  | 'wearLevelling'
  | 'prefetch'
  | 'parts'
  | 'workloads'
  | 'formats'
  | 'writers'
  | 'presets'
  | 'studies',
  readonly CatalogueItem[]
>;

export const CATALOGUE: Catalogue = {
  schemes: SCHEMES.map((scheme) => ({ ...scheme, options: optionsOf(scheme) })),
  gc: pageMappedParts.gc,
  placement: pageMappedParts.placement,
  wearLevelling: pageMappedParts.wearLevelling,
  prefetch: prefetchPolicies.map((policy) => ({ ...policy, options: prefetchSchema })),
  parts: [
    {
      name: 'writeBuffer',
      summary: 'a write buffer in RAM that coalesces writes and serves reads',
      options: writeBufferSchema,
    },
    { name: 'ftl.idleGcBlocks', summary: 'GC in idle time, when timestamps are replayed' },
  ],
  workloads: workloadKinds,
  formats: readableFormats,
  writers: writableFormats,
  presets: Object.entries(PRESETS).map(([name, preset]) => ({ name, ...preset })),
  studies: STUDIES,
};
