export const SECTOR_BYTES = 512;

/** A longer request is taken for damage. Linux's own traces cannot hold one. */
export const MAX_REQUEST_BYTES = 2 ** 32;

/**
 * Operation codes, as a batch stores them. The last five are for zoned drives, and their offset is the zone's start:
 * an append has a length, and the other four have none.
 */
export const Op = { read: 0, write: 1, trim: 2, flush: 3, append: 4, open: 5, close: 6, finish: 7, reset: 8 } as const;
export type OpName = keyof typeof Op;
export const OP_NAMES = ['read', 'write', 'trim', 'flush', 'append', 'open', 'close', 'finish', 'reset'] as const;

/** Whether only a zoned drive can serve the op. */
export const isZoneOp = (op: number): boolean => op >= Op.append;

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

/** Why a file system sent a request. */
export const Origin = { none: 0, file: 1, journal: 2, cleaner: 3 } as const;

/** For requests that came from files: the work of the layers above that each one completes. */
export class FileColumns {
  /** 0 for a request that no file system sent. */
  readonly origin: Uint8Array;
  /** NaN where the application does not say. */
  readonly userBytes: Float64Array;
  readonly bytesWritten: Float64Array;
  readonly bytesRead: Float64Array;
  readonly syncs: Float64Array;

  constructor(capacity: number) {
    this.origin = new Uint8Array(capacity);
    this.userBytes = new Float64Array(capacity);
    this.bytesWritten = new Float64Array(capacity);
    this.bytesRead = new Float64Array(capacity);
    this.syncs = new Float64Array(capacity);
  }

  clear(): void {
    for (const column of [this.origin, this.userBytes, this.bytesWritten, this.bytesRead, this.syncs]) column.fill(0);
  }

  copy(to: number, source: FileColumns | undefined, from: number): void {
    this.origin[to] = source ? source.origin[from] : Origin.none;
    this.userBytes[to] = source ? source.userBytes[from] : 0;
    this.bytesWritten[to] = source ? source.bytesWritten[from] : 0;
    this.bytesRead[to] = source ? source.bytesRead[from] : 0;
    this.syncs[to] = source ? source.syncs[from] : 0;
  }

  /** Moves a request's work to another, so that it still counts when the first is dropped. */
  take(to: number, source: FileColumns, from: number): void {
    this.userBytes[to] += source.userBytes[from];
    this.bytesWritten[to] += source.bytesWritten[from];
    this.bytesRead[to] += source.bytesRead[from];
    this.syncs[to] += source.syncs[from];
    source.copy(from, undefined, 0);
  }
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
  /** Only if a file system sent some of them. */
  files: FileColumns | undefined = undefined;

  constructor(readonly capacity: number = 1024) {
    this.op = new Uint8Array(capacity);
    this.offsetBytes = new Float64Array(capacity);
    this.lengthBytes = new Float64Array(capacity);
    this.timeNs = new Float64Array(capacity);
    this.stream = new Int32Array(capacity);
    this.run = new Float64Array(capacity).fill(NO_RUN);
    this.volume = new Int32Array(capacity);
  }

  /** Makes it `size` plain requests: no time, stream, run or volume. */
  reset(size: number): void {
    this.size = size;
    this.timeNs.fill(0);
    this.stream.fill(0);
    this.run.fill(NO_RUN);
    this.volume.fill(0);
    this.files?.clear();
  }

  /** Sets request `to` from request `from` of `source`, which may be this batch. */
  copy(to: number, source: RequestBatch, from: number): void {
    this.op[to] = source.op[from];
    this.offsetBytes[to] = source.offsetBytes[from];
    this.lengthBytes[to] = source.lengthBytes[from];
    this.timeNs[to] = source.timeNs[from];
    this.stream[to] = source.stream[from];
    this.run[to] = source.run[from];
    this.volume[to] = source.volume[from];
    if (source.files) this.files ??= new FileColumns(this.capacity);
    this.files?.copy(to, source.files, from);
  }
}
