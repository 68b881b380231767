/** Options or a drive that a scheme cannot work with. */
export class FtlConfigError extends Error {
  override readonly name = 'FtlConfigError';
  readonly code = 'FLASHLAB_BAD_INPUT';
}

/** Bad blocks have used up the spare. What was written can still be read. */
export class ReadOnlyError extends Error {
  override readonly name = 'ReadOnlyError';
}

/** From `read`: the page's data is lost, until it is written again. */
export class UnreadableError extends Error {
  override readonly name = 'UnreadableError';

  constructor(page: number) {
    super(`logical page ${page} cannot be read`);
  }
}

/** Does work that nobody asked for. If the drive turns read-only on the way, the next write brings the news. */
export function unlessReadOnly<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof ReadOnlyError) return undefined;
    throw error;
  }
}

/** Refuses a promise. Its flash work would come after its request had ended, and a run would count almost none. */
export function atOnce<Result>(result: Result, method: string): Result {
  if (!(result instanceof Promise)) return result;
  // Nobody waits for it, and its rejection would end the process.
  result.catch(() => {});
  throw new FtlConfigError(`the FTL's \`${method}\` is async; its methods must finish before they return`);
}
