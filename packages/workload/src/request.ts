export const SECTOR_BYTES = 512;

/** Operation codes, as a batch stores them. */
export const Op = { read: 0, write: 1, trim: 2, flush: 3 } as const;
export type OpName = keyof typeof Op;
export const OP_NAMES: readonly OpName[] = ['read', 'write', 'trim', 'flush'];

/** The `run` of a request that belongs to no sequential sub-stream. */
export const NO_RUN = -1;

/** One block I/O request, for scripts. The simulator itself reads batches. */
export interface Request {
  op: OpName;
  offsetBytes: number;
  lengthBytes: number;
  /** Arrival time. */
  timeNs?: number;
  /** The host's placement hint; 0 when absent. */
  stream?: number;
  /** The sequential sub-stream that the request belongs to. Metrics use it; no FTL sees it. */
  run?: number;
  /** Which address space of a multi-volume trace the offset is in; 0 when absent. */
  volume?: number;
}

/** Requests in columns. A source refills one batch again and again, so copy what must outlive a step. */
export class RequestBatch {
  size = 0;
  /** The share of the workload produced up to the end of this batch, or NaN when its length is unknown. */
  progress = Number.NaN;
  readonly op: Uint8Array;
  readonly offsetBytes: Float64Array;
  readonly lengthBytes: Float64Array;
  readonly timeNs: Float64Array;
  readonly stream: Int32Array;
  readonly run: Float64Array;
  readonly volume: Int32Array;

  constructor(readonly capacity: number = 1024) {
    this.op = new Uint8Array(capacity);
    this.offsetBytes = new Float64Array(capacity);
    this.lengthBytes = new Float64Array(capacity);
    this.timeNs = new Float64Array(capacity);
    this.stream = new Int32Array(capacity);
    this.run = new Float64Array(capacity).fill(NO_RUN);
    this.volume = new Int32Array(capacity);
  }
}
