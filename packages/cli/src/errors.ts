/** Every package marks the errors that are the user's to fix with this code. The program exits 2 on them. */
const BAD_INPUT = 'FLASHLAB_BAD_INPUT';

/** A scenario, flag or file that cannot be used. The message says where, why, and what would work. */
export class InputError extends Error {
  override readonly name = 'InputError';
  readonly code = BAD_INPUT;
}

export function isBadInput(error: unknown): boolean {
  return (error as { code?: unknown } | undefined)?.code === BAD_INPUT;
}
