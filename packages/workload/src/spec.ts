import * as z from 'zod';
import { MODELS } from './applications/table.js';
import { cloneSchema } from './clone/clone.js';
import { fileSystemSchema } from './files/options.js';
import { commonFields } from './generators/generator.js';
import { GENERATORS } from './generators/table.js';
import { mixFields } from './mix.js';
import { traceOptionsSchema } from './read/trace.js';
import { opsSchema } from './transforms.js';

const traceSpec = z.strictObject({
  kind: z.literal('trace'),
  path: z.string().min(1).describe('the trace file; - is standard input'),
  ops: opsSchema.optional().describe('replay only these operations'),
  fit: z.enum(['compact', 'wrap']).optional().describe('pack the regions that it touches, or fold its addresses'),
  ...traceOptionsSchema.omit({ fileSystem: true }).shape,
  files: fileSystemSchema.optional().describe('the file system under a strace log'),
  ...commonFields,
});

/** Keys that are not listed here are the module's own options. */
const moduleOptions = z.looseObject({
  path: z.string().min(1).describe('a module whose default export is your generator'),
  ...commonFields,
});

type Generators = typeof GENERATORS & typeof MODELS;
export type GeneratorSpec = {
  [Kind in keyof Generators]: { kind: Kind } & z.input<Generators[Kind]['options']>;
}[keyof Generators];
type Common = z.input<z.ZodObject<typeof commonFields>>;
export type TraceSpec = z.input<typeof traceSpec>;

/** A workload as data: the `workload` key of a scenario. */
export type WorkloadSpec =
  | GeneratorSpec
  | TraceSpec
  | ({ kind: 'clone' } & z.input<typeof cloneSchema>)
  | ({ kind: 'module'; path: string; [own: string]: unknown } & Common)
  | ({ kind: 'mix'; parts: WorkloadSpec[] } & z.input<z.ZodObject<typeof mixFields>> & Common)
  | ({ kind: 'phases'; parts: WorkloadSpec[] } & Common);

const parts = z
  .array(z.lazy(() => workloadSchema))
  .min(1)
  .describe('a list of workloads');

export interface WorkloadKind {
  name: string;
  summary: string;
  options: z.ZodObject;
}

export const workloadKinds: readonly WorkloadKind[] = [
  ...Object.values({ ...GENERATORS, ...MODELS }).map(({ name, summary, options }) => ({ name, summary, options })),
  {
    name: 'mix',
    summary: 'several workloads interleaved',
    options: z.strictObject({ parts, ...mixFields, ...commonFields }),
  },
  {
    name: 'phases',
    summary: 'several workloads, one after another',
    options: z.strictObject({ parts, ...commonFields }),
  },
  { name: 'trace', summary: 'a trace file', options: traceSpec.omit({ kind: true }) },
  {
    name: 'clone',
    summary: 'a workload like a real trace, from the profile that `clone` learnt',
    options: cloneSchema,
  },
  { name: 'module', summary: 'your own generator', options: moduleOptions },
];

const [first, ...others] = workloadKinds.map(({ name, summary, options }) =>
  (options === moduleOptions ? z.looseObject : z.strictObject)({ kind: z.literal(name), ...options.shape }).describe(
    summary,
  ),
);

/** Its output has every default filled in, and is valid input again. */
export const workloadSchema = z.discriminatedUnion('kind', [first, ...others]) as unknown as z.ZodType<
  WorkloadSpec,
  WorkloadSpec
>;

export function hasParts(spec: WorkloadSpec): spec is Extract<WorkloadSpec, { kind: 'mix' | 'phases' }> {
  return spec.kind === 'mix' || spec.kind === 'phases';
}

export function isModel(spec: WorkloadSpec): spec is Extract<WorkloadSpec, { kind: keyof typeof MODELS }> {
  return Object.hasOwn(MODELS, spec.kind);
}

/** The same workload with each of its traces changed. */
export function mapTraces(spec: WorkloadSpec, change: (trace: TraceSpec) => TraceSpec): WorkloadSpec {
  if (spec.kind === 'trace') return change(spec);
  return hasParts(spec) ? { ...spec, parts: spec.parts.map((part) => mapTraces(part, change)) } : spec;
}

/** What a workload wants a file for. */
export type FileRole = 'trace' | 'module' | 'profile';

/** The same workload with the path of each file that it names changed. To list them, return each path as it came. */
export function mapFiles(spec: WorkloadSpec, change: (path: string, role: FileRole) => string): WorkloadSpec {
  const changed = { ...spec };
  if (changed.kind === 'trace' || changed.kind === 'module') changed.path = change(changed.path, changed.kind);
  if (changed.kind === 'clone' && changed.path) changed.path = change(changed.path, 'profile');
  if (hasParts(changed)) changed.parts = changed.parts.map((part) => mapFiles(part, change));
  if (changed.transforms) {
    changed.transforms = changed.transforms.map((step) => (step.map ? { map: change(step.map, 'module') } : step));
  }
  return changed;
}
