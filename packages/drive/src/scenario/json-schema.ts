import { optionsOf } from '@flashlab/ftl';
import { workloadKinds } from '@flashlab/workload';
import * as z from 'zod';
import { PRESET_NAMES } from './presets.js';
import { flowSchema, OWN_PART, prefetchSchema, scenarioSchema, writeBufferSchema } from './schema.js';
import { SCHEMES } from './scheme.js';

const ownPart = z.string().regex(OWN_PART).describe('the path of a module of your own');

function ftlSchema(): z.ZodType {
  const builtIn = SCHEMES.map((scheme, index) => {
    const { name, summary = '', pageMapped } = scheme;
    const { shape } = optionsOf(scheme) as unknown as z.ZodObject;
    const orOwn = (key: string): z.ZodType => (shape[key] ? z.union([shape[key], ownPart]) : ownPart).optional();
    return z
      .strictObject({
        scheme: index === 0 ? z.literal(name).optional() : z.literal(name),
        ...shape,
        ...(pageMapped && { gc: orOwn('gc'), placement: orOwn('placement') }),
      })
      .describe(summary);
  });
  const own = z.looseObject({ module: z.string().describe('the path of your own FTL') });
  return z.union([z.enum(SCHEMES.map(({ name }) => name)), ...builtIn, own]);
}

/** With no `kind`, a workload is a trace if it has a path, and else uniform. */
function workloadForms(): z.ZodType {
  const implied = workloadKinds.filter(({ name }) => name === 'uniform' || name === 'trace');
  return z.union([
    z.enum(workloadKinds.map(({ name }) => name)),
    scenarioSchema.shape.workload.unwrap(),
    ...implied.map(({ options }) => z.strictObject(options.shape)),
  ]);
}

/** For editors. It is published as schema/scenario.json, and takes the short forms too. */
export function scenarioJsonSchema(): object {
  const { shape } = scenarioSchema;
  const workload = workloadForms();
  const sections: Record<string, z.ZodType> = {
    ...shape,
    device: z.union([z.enum(PRESET_NAMES), shape.device]),
    ftl: ftlSchema(),
    prefetch: z.union([prefetchSchema.shape.policy, shape.prefetch]),
    writeBuffer: z.union([writeBufferSchema.shape.size, shape.writeBuffer]),
    workload,
    flows: z.array(flowSchema.extend({ workload: workload.nullish() })).min(1),
  };
  // YAML gives null for a key with nothing after it.
  const keys = Object.entries(sections).map(([key, schema]) => [key, schema.nullish()]);
  const schema = z.toJSONSchema(z.strictObject(Object.fromEntries(keys)), { io: 'input', reused: 'ref' });
  return { title: 'flashlab scenario', ...schema };
}
