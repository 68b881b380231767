import * as z from 'zod';

/** Options or a trace that cannot be used. The message says where, why, and what would work. */
export class WorkloadError extends Error {
  override readonly name = 'WorkloadError';
  readonly code = 'FLASHLAB_BAD_INPUT';
}

/** Receives each warning as a sentence. */
export type Warn = (sentence: string) => void;

export function parseOptions<Schema extends z.ZodType>(
  what: string,
  schema: Schema,
  options: unknown,
): z.output<Schema> {
  const parsed = schema.safeParse(options);
  if (parsed.success) return parsed.data;
  throw new WorkloadError(`options of ${what}:\n${z.prettifyError(parsed.error)}`);
}
