/** What a policy may see and do. Units past the end of the store, or already in the buffer, are never fetched. */
export interface PolicyView {
  readonly unitBytes: number;
  readonly bufferUnits: number;
  readonly parallelism: number;
  /** Fetches the units that start in this range as part of the current read, which then waits for them. */
  fetchWithRead(fromBytes: number, toBytes: number): void;
  /** Fetches a unit unless its lane is busy or the store is saturated. Returns false if it had to hold back. */
  fetchIfIdle(unit: number): boolean;
}

export interface Policy {
  /** Called for every read, after its own missing units have been asked for. */
  onRead(startBytes: number, endBytes: number, missed: boolean): void;
  /** A lane has become idle. */
  onIdle?(): void;
  /** Told of each read before it comes, in order. */
  foresee?(startBytes: number, endBytes: number): void;
}
