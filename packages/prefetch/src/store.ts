/** What the prefetcher reads from. `Data` is whatever one unit holds. */
export interface Store<Data> {
  /** The grain of every fetch. */
  readonly unitBytes: number;
  readonly units: number;
  /** How many fetches can run side by side, as the dies of a drive can. Default: 1. */
  readonly queues?: number;
  /** @deprecated Use `queues`. */
  readonly lanes?: number;
  /** How many busy queues saturate what they share, such as a bus. Default: `queues`. */
  readonly parallelism?: number;
  /** Default: the unit's number mod `queues`. */
  queueOf?(unit: number): number;
  /** @deprecated Use `queueOf`. */
  laneOf?(unit: number): number;
  /**
   * Whether the queue has work, such as writes, that a background fetch would wait behind. A store that has this also
   * calls `Prefetcher.idle`, since only it knows when that work ends.
   */
  isBusy?(queue: number): boolean;
  /** For a store that reads neighbouring units in one go. It may keep the fetches of `work` back until that returns. */
  together?(work: () => void): void;
  /** Within `together`: whether the unit would come in one go with the fetch before. Its queue then counts as idle. */
  joins?(unit: number): boolean;
  /** Must call one of the two, once, now or later. */
  fetch(unit: number, done: (data: Data) => void, fail: (error: unknown) => void): void;
}
