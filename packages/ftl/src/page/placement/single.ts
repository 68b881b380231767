import type { Placement } from './placement.js';

/** No sorting: one stream, and optionally a second for GC's copies. */
export class Single implements Placement {
  readonly streams: number;

  constructor(separateCopies: boolean) {
    this.streams = separateCopies ? 2 : 1;
  }

  forWrite(): number {
    return 0;
  }

  forCopies(): number {
    return this.streams - 1;
  }

  nameOf(stream: number): string {
    return stream === 0 ? 'host' : 'copies';
  }
}
