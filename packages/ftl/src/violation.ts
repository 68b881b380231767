export type Invariant =
  | 'read-back'
  | 'zone state'
  | 'mapping consistency'
  | 'valid-page conservation'
  | "NAND's rules"
  | 'program accounting'
  | 'bounded work'
  | 'termination'
  | 'no exception'
  | 'no promise'
  | 'no trap'
  | 'no error returned'
  | 'memory limit'
  | 'the contract';

/** An FTL broke an invariant. The message names the page, what was expected and what was found. */
export class Violation extends Error {
  override readonly name = 'Violation';

  constructor(
    readonly invariant: Invariant,
    readonly detail: string,
    /** The logical page that was wrong. */
    readonly page?: number,
  ) {
    super(`${invariant}: ${detail}`);
  }
}
