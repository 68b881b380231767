import type { Placement } from './placement.js';

/** No sorting: one lane, and optionally a second for GC's copies. */
export class Single implements Placement {
  readonly lanes: number;

  constructor(separateCopies: boolean) {
    this.lanes = separateCopies ? 2 : 1;
  }

  forWrite(): number {
    return 0;
  }

  forCopies(): number {
    return this.lanes - 1;
  }

  nameOf(lane: number): string {
    return lane === 0 ? 'host' : 'copies';
  }
}
