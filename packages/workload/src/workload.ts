import { type Warn, WorkloadError } from './errors.js';
import { NO_RUN, OP_NAMES, Op, type Request, RequestBatch } from './request.js';

/** A lazy sequence of requests. It can be walked any number of times, and is the same each time. */
export class Workload implements Iterable<Request> {
  /** @param produce yields one batch again and again. Consumers may change a batch, so it must set every column. */
  constructor(
    private readonly produce: (warn: Warn) => Iterable<RequestBatch>,
    readonly hasTimes: boolean = false,
  ) {}

  /** Your own requests. Give a function, such as a generator function, if an iterator could be walked only once. */
  static from(requests: Iterable<Request> | (() => Iterable<Request>), { hasTimes = false } = {}): Workload {
    let spent = false;
    return new Workload(() => {
      if (typeof requests === 'function') return batchesOf(requests());
      if (spent)
        throw new WorkloadError('this iterator is used up; give Workload.from a function that makes a new one');
      spent = 'next' in requests;
      return batchesOf(requests);
    }, hasTimes);
  }

  /** The fast way through. The batch is reused. */
  batches(warn: Warn = () => {}): Iterable<RequestBatch> {
    return this.produce(warn);
  }

  *[Symbol.iterator](): Iterator<Request> {
    for (const batch of this.batches()) {
      for (let index = 0; index < batch.size; index++) yield requestAt(batch, index, this.hasTimes);
    }
  }
}

export function requestAt(batch: RequestBatch, index: number, hasTimes: boolean): Request {
  const request: Request = {
    op: OP_NAMES[batch.op[index]],
    offsetBytes: batch.offsetBytes[index],
    lengthBytes: batch.lengthBytes[index],
  };
  if (hasTimes) request.timeNs = batch.timeNs[index];
  if (batch.stream[index] !== 0) request.stream = batch.stream[index];
  if (batch.run[index] !== NO_RUN) request.run = batch.run[index];
  if (batch.volume[index] !== 0) request.volume = batch.volume[index];
  return request;
}

function* batchesOf(requests: Iterable<Request>): Generator<RequestBatch> {
  const batch = new RequestBatch();
  for (const request of requests) {
    const { op, offsetBytes, lengthBytes, timeNs = 0, stream = 0, run = NO_RUN, volume = 0 } = request;
    const whole = [offsetBytes, lengthBytes].every((bytes) => Number.isSafeInteger(bytes) && bytes >= 0);
    if (!whole || !OP_NAMES.includes(op)) {
      throw new WorkloadError(
        `${JSON.stringify(request)} is no request: it needs an op (${OP_NAMES.join(', ')}) and whole offsetBytes and lengthBytes`,
      );
    }
    const index = batch.size++;
    batch.op[index] = Op[op];
    batch.offsetBytes[index] = offsetBytes;
    batch.lengthBytes[index] = lengthBytes;
    batch.timeNs[index] = timeNs;
    batch.stream[index] = stream;
    batch.run[index] = run;
    batch.volume[index] = volume;
    if (batch.size < batch.capacity) continue;
    yield batch;
    batch.size = 0;
  }
  if (batch.size > 0) yield batch;
}

/** Changes each batch in place. `start` is called once for each walk, and holds that walk's state. */
export function mapBatches(
  source: Workload,
  start: (warn: Warn) => (batch: RequestBatch) => void,
  hasTimes: boolean = source.hasTimes,
): Workload {
  return new Workload(function* (warn) {
    const change = start(warn);
    for (const batch of source.batches(warn)) {
      change(batch);
      if (batch.size > 0) yield batch;
    }
  }, hasTimes);
}
