/** What a GC policy may look at. The arrays go by block number and are always current. Only `quietDownTo` may be changed. */
export interface GcView {
  /** The policy's blocks are among these, all on one die. */
  readonly firstBlock: number;
  readonly blocks: number;
  readonly pagesPerBlock: number;
  readonly validPages: Int32Array;
  readonly eraseCounts: Int32Array;
  /** Optional, for speed: set a candidate's entry, and `invalidated` waits until it has fewer valid pages than that. */
  readonly quietDownTo: Int32Array;
  /** Host pages written so far. */
  now(): number;
  /** Seeded, in [0, 1). */
  random(): number;
}

/** Chooses victims among the full blocks of one die. */
export interface GcPolicy {
  /** The block is full, and so a candidate. */
  add(block: number): void;
  /** The block is a candidate no more. */
  remove(block: number): void;
  /** A candidate has lost one valid page. */
  invalidated?(block: number): void;
  /** Returns a candidate, without removing it. There is at least one. */
  choose(): number;
}

export type GcPolicyFactory = (view: GcView) => GcPolicy;
