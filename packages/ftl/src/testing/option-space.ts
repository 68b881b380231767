// A scheme's option space is read from its schema, so a new option is fuzzed with no change here.
import type { Random } from 'fast-check';
import * as z from 'zod';
import type { Scheme } from '../ftl.js';
import { resolveOptions } from '../schemes.js';

type Options = Record<string, unknown>;
type Field = z.core.JSONSchema.JSONSchema;

/** Numbers stay this close to their minimum, where the corners are. */
const REACH = 5;
const ATTEMPTS = 20;

export const pick = <Item>(random: Random, items: readonly Item[]): Item => items[random.nextInt(0, items.length - 1)];

const spaces = new WeakMap<Scheme, Record<string, Field>>();

export function fieldsOf(scheme: Scheme): Record<string, Field> {
  if (!spaces.has(scheme)) {
    const schema = scheme.options instanceof z.ZodType ? scheme.options : z.object({});
    const { properties = {} } = z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
    spaces.set(scheme, properties as Record<string, Field>);
  }
  return spaces.get(scheme) as Record<string, Field>;
}

export const lowestOf = ({ minimum = 0 }: Field): number => Math.max(minimum, -REACH);

function drawValue(field: Field, random: Random): unknown {
  if (field.anyOf) return drawValue(pick(random, field.anyOf), random);
  if (field.enum) return pick(random, field.enum);
  if (field.type === 'boolean') return random.nextBoolean();
  const lowest = lowestOf(field);
  if (field.type === 'number')
    return lowest + random.nextDouble() * Math.min(REACH, (field.maximum ?? Number.POSITIVE_INFINITY) - lowest);
  if (field.type !== 'integer') return undefined;
  const reach = random.nextInt(0, 7) === 0 ? 20 * REACH : REACH;
  return Math.min(field.maximum ?? Number.POSITIVE_INFINITY, lowest + random.nextInt(0, random.nextInt(0, reach)));
}

export const accepts = (scheme: Scheme, options: Options): boolean =>
  scheme.options?.safeParse(options).success ?? true;

/** `fixed` always holds. Each other option is drawn, or left to its default. */
export function drawOptions(scheme: Scheme, fixed: Options, random: Random): Options {
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const options: Options = {};
    for (const [name, field] of Object.entries(fieldsOf(scheme))) {
      const value = random.nextInt(0, 3) === 0 ? undefined : drawValue(field, random);
      if (value !== undefined) options[name] = value;
    }
    if (accepts(scheme, Object.assign(options, fixed))) return options;
  }
  resolveOptions(scheme, fixed);
  return fixed;
}
