import type { Nand } from '@flashlab/nand';
import { ReadOnlyError } from '../errors.js';

/** The most blocks that a die keeps free against failures: it outlasts this many in a row, with no GC between them. */
export const MOST_HELD_FOR_FAILURES = 4;

/** A drive's bad blocks, and whether it can still be written. */
export class Health {
  readOnly: ReadOnlyError | undefined = undefined;

  /** @param bad in the scheme's own blocks */
  constructor(
    private readonly nand: Nand,
    readonly bad: Set<number>,
  ) {}

  /** The failures that the data sheet still allows, as far as blocks are held for them. */
  get failuresToCome(): number {
    const { max, counts } = this.nand.badBlocks;
    return Math.max(0, Math.min(MOST_HELD_FOR_FAILURES, max - counts.factory - counts.marked));
  }

  turnReadOnly(cause: string): ReadOnlyError {
    this.readOnly ??= new ReadOnlyError(
      `the drive is read-only: ${cause}. Its data can still be read; more over-provisioning would outlast more bad blocks`,
    );
    return this.readOnly;
  }
}
