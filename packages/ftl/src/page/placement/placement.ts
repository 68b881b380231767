/** What `forCopies` returns when each copy must be placed by `forCopy`. */
export const PAGE_BY_PAGE = -1;

export interface Streams {
  readonly streams: number;
  /** The streams that one victim's copies may go to. Each may need a free block at once. Default: 1. */
  readonly copyStreams?: number;
}

/** Sorts pages into write streams. Each die has one open block per stream. */
export interface Placement extends Streams {
  forWrite(page: number, hint: number): number;
  /** The stream for the valid pages of a victim that was filled from `stream`. */
  forCopies(stream: number, victim: number): number;
  forCopy?(page: number): number;
  opened?(block: number): void;
  /** What results call the stream. */
  nameOf(stream: number): string;
}
