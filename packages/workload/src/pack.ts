// Request objects from people's own code, checked and packed into batches.
import { type Warn, WorkloadError } from './errors.js';
import { NO_RUN, OP_NAMES, Op, type Request, RequestBatch } from './request.js';

export interface Packing {
  /** Who made the requests, for messages. */
  name: string;
  hasTimes: boolean;
  /** The caller has chosen to have no times, so dropping them needs no warning. */
  dropsTimes?: boolean;
  warn: Warn;
}

const isWhole = (value: unknown, least = 0, most = Number.MAX_SAFE_INTEGER): boolean =>
  Number.isInteger(value) && (value as number) >= least && (value as number) <= most;

const INT32 = 2 ** 31 - 1;

function faultOf(request: Request): string | undefined {
  if (typeof request !== 'object' || request === null)
    return 'a request is an object: { op, offsetBytes, lengthBytes }';
  const { op, offsetBytes, lengthBytes, timeNs = 0, stream = 0, run = NO_RUN, volume = 0 } = request;
  if (!OP_NAMES.includes(op)) {
    if ('then' in request || Symbol.asyncIterator in request) return 'the code that makes requests cannot be async';
    return `it needs an op (${OP_NAMES.join(', ')})`;
  }
  if (!isWhole(offsetBytes) || !isWhole(lengthBytes)) return 'it needs whole offsetBytes and lengthBytes, from 0';
  if (!Number.isFinite(timeNs) || timeNs < 0) return 'timeNs is a number of nanoseconds, from 0';
  if (!isWhole(stream, -INT32, INT32) || !isWhole(volume, -INT32, INT32) || !isWhole(run, NO_RUN))
    return 'stream, run and volume are whole numbers';
  return undefined;
}

/** JSON would print NaN as null, and throw on a BigInt. */
export function shown(value: unknown): string {
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return typeof value === 'bigint' ? `${value}n` : String(value);
  const fields = Object.entries(value).slice(0, 8);
  return `{ ${fields.map(([key, each]) => `${key}: ${typeof each === 'object' && each ? '...' : shown(each)}`).join(', ')} }`;
}

/** Appends requests to a batch. Each kind of warning about their times is given once. */
export class Packer {
  readonly batch = new RequestBatch();
  private count = 0;
  private lastNs = 0;
  private readonly told = new Set<string>();

  constructor(private readonly packing: Packing) {}

  /** Returns whether the batch is now full. */
  add(request: Request): boolean {
    const { batch } = this;
    this.count++;
    const fault = faultOf(request);
    if (fault)
      throw new WorkloadError(`${this.packing.name}, item ${this.count}: ${shown(request)} is no request: ${fault}`);
    const index = batch.size++;
    batch.op[index] = Op[request.op];
    batch.offsetBytes[index] = request.offsetBytes;
    batch.lengthBytes[index] = request.lengthBytes;
    batch.timeNs[index] = this.timeOf(request.timeNs);
    batch.stream[index] = request.stream ?? 0;
    batch.run[index] = request.run ?? NO_RUN;
    batch.volume[index] = request.volume ?? 0;
    return batch.size === batch.capacity;
  }

  private timeOf(timeNs: number | undefined): number {
    if (!this.packing.hasTimes) {
      if (timeNs !== undefined && !this.packing.dropsTimes)
        this.tell('has a time, but the workload began without times. All such times are ignored.');
      return 0;
    }
    if (timeNs === undefined) this.tell('has no time. Each such request arrives with the one before it.');
    else if (timeNs < this.lastNs) this.tell('is earlier than the one before it. Requests keep the order given.');
    this.lastNs = timeNs ?? this.lastNs;
    return this.lastNs;
  }

  private tell(warning: string): void {
    if (this.told.has(warning)) return;
    this.told.add(warning);
    this.packing.warn(`${this.packing.name}: request ${this.count} ${warning}`);
  }
}

export function* pack(requests: Iterable<Request>, packing: Packing): Generator<RequestBatch> {
  const packer = new Packer(packing);
  for (const request of requests) {
    if (!packer.add(request)) continue;
    yield packer.batch;
    packer.batch.size = 0;
  }
  if (packer.batch.size > 0) yield packer.batch;
}
