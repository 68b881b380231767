import { Entry, Read, type ReadCallback } from './entry.js';
import { PrefetchConfigError, type PrefetchOptions, resolveOptions } from './options.js';
import type { PolicyView, PrefetchPolicy } from './policies/policy.js';
import { ReadBuffer } from './read-buffer.js';
import { Counts, type PrefetchResults, resultsOf } from './results.js';
import type { Store } from './store.js';

const misuse = (cause: string): Error => new PrefetchConfigError(`the prefetch policy: ${cause}`);

/** Setting `length` would call V8's runtime, and give up the room that the list needs again at once. */
function empty(list: unknown[]): void {
  while (list.length > 0) list.pop();
}

/** A read buffer with read-ahead, over any store. */
export class Prefetcher<Data> {
  private readonly buffer: ReadBuffer<Entry<Data>>;
  private readonly policy: PrefetchPolicy;
  /** Fetches under way on each queue. */
  private readonly busy: Int32Array;
  private readonly unused: Entry<Data>[] = [];
  private readonly missing: number[] = [];
  private readonly parallelism: number;
  private busyQueues = 0;
  private counts = new Counts();
  /** The read that the policy is being told of. */
  private current: Read<Data> | undefined = undefined;
  private inPolicy = false;

  constructor(
    private readonly store: Store<Data>,
    options: PrefetchOptions = {},
  ) {
    const resolved = resolveOptions(options);
    const queues = store.lanes ?? store.queues ?? 1;
    const { unitBytes, parallelism = queues } = store;
    this.parallelism = parallelism;
    const bufferUnits = Math.floor(resolved.bufferBytes / unitBytes);
    this.busy = new Int32Array(queues);
    this.buffer = new ReadBuffer(bufferUnits, resolved.replacement === 'lru', (entry, evicted) =>
      this.left(entry, evicted),
    );
    const view: PolicyView = {
      unitBytes,
      units: store.units,
      bufferUnits,
      parallelism,
      fetchWithRead: (fromBytes, toBytes) => this.fetchWithRead(fromBytes, toBytes),
      fetchIfIdle: (unit) => this.fetchIfIdle(unit),
    };
    this.policy = resolved.create(view);
  }

  /** Whether the policy listens to `foresee`. */
  get foresees(): boolean {
    return this.policy.foresee !== undefined;
  }

  /** Resolves to the units that the range touches, in order. */
  read(offsetBytes: number, lengthBytes: number): Promise<Data[]> {
    return new Promise((resolve, reject) => {
      this.submit(offsetBytes, lengthBytes, (units, failure) => (failure ? reject(failure.error) : resolve(units)));
    });
  }

  /** `read` without a promise, for simulated time. The callback may come before this returns. */
  submit(offsetBytes: number, lengthBytes: number, callback: ReadCallback<Data>): void {
    const { store, missing, counts } = this;
    const endBytes = offsetBytes + lengthBytes;
    if (!(offsetBytes >= 0 && lengthBytes >= 0 && endBytes <= store.units * store.unitBytes)) {
      throw new RangeError(
        `${lengthBytes} bytes from ${offsetBytes} do not lie within the store's ${store.units * store.unitBytes}`,
      );
    }
    const firstUnit = Math.floor(offsetBytes / store.unitBytes);
    const count = lengthBytes > 0 ? Math.ceil(endBytes / store.unitBytes) - firstUnit : 0;
    const read = new Read(firstUnit, new Array<Data>(count), callback);
    // Hits are taken first, so that the read's own fetches cannot evict them.
    empty(missing);
    for (let unit = firstUnit; unit < firstUnit + count; unit++) if (!this.takeHit(unit, read)) missing.push(unit);
    counts.reads++;
    counts.unitMisses += missing.length;
    if (missing.length === 0) counts.readHits++;
    this.current = read;
    this.inPolicy = true;
    try {
      this.together(() => {
        for (const unit of missing) this.fetch(unit, read, false);
        if (count > 0) this.policy.onRead(offsetBytes, endBytes, missing.length > 0);
      });
    } finally {
      this.current = undefined;
      this.inPolicy = false;
    }
    this.release(read);
  }

  /**
   * Offers idle queues to the policy. A store with `isBusy` calls it whenever a queue may have become idle, once the
   * requests that come at that moment are in.
   */
  idle(): void {
    if (this.inPolicy || !this.policy.onIdle) return;
    this.inPolicy = true;
    try {
      this.together(() => this.policy.onIdle?.());
    } finally {
      this.inPolicy = false;
    }
  }

  /** Call it for every write and trim, at the moment when a fetch would begin to see the new data. */
  invalidate(offsetBytes: number, lengthBytes: number): void {
    const { unitBytes } = this.store;
    if (lengthBytes > 0)
      this.buffer.drop(Math.floor(offsetBytes / unitBytes), Math.ceil((offsetBytes + lengthBytes) / unitBytes));
  }

  /** Announces a coming read, in order. Of our policies, only `lookahead` listens. */
  foresee(offsetBytes: number, lengthBytes: number): void {
    if (lengthBytes > 0) this.policy.foresee?.(offsetBytes, offsetBytes + lengthBytes);
  }

  results(): PrefetchResults {
    return resultsOf(this.counts, this.store.unitBytes);
  }

  /** Starts the results anew, as after a warm-up. The buffer and what the policy has learnt stay. */
  resetResults(): void {
    this.counts = new Counts();
    for (const entry of this.buffer.values()) entry.unread = false;
  }

  private together(work: () => void): void {
    if (this.store.together) this.store.together(work);
    else work();
  }

  private takeHit(unit: number, read: Read<Data>): boolean {
    const entry = this.buffer.get(unit);
    if (!entry) return false;
    this.buffer.used(entry);
    this.counts.unitHits++;
    if (entry.unread) {
      entry.unread = false;
      this.counts.prefetchedUnitsUsed++;
    }
    if (entry.fetching) this.wait(read, entry);
    else read.units[unit - read.firstUnit] = entry.data as Data;
    return true;
  }

  private isWanted(unit: number): boolean {
    return unit >= 0 && unit < this.store.units && !this.buffer.get(unit);
  }

  private queueOf(unit: number): number {
    return this.store.laneOf?.(unit) ?? this.store.queueOf?.(unit) ?? unit % this.busy.length;
  }

  /** The units are chosen before any is fetched, as for one command, so none that this evicts is fetched again. */
  private fetchWithRead(fromBytes: number, toBytes: number): void {
    const { unitBytes, units } = this.store;
    if (!this.current) throw misuse('`fetchWithRead` works only within `onRead`; use `fetchIfIdle` elsewhere');
    if (Number.isNaN(+fromBytes) || Number.isNaN(+toBytes))
      throw misuse(`\`fetchWithRead\` takes two byte offsets, not ${fromBytes} and ${toBytes}`);
    const first = Math.max(0, Math.ceil(fromBytes / unitBytes));
    const end = Math.min(units, Math.ceil(toBytes / unitBytes));
    const wanted: number[] = [];
    for (let unit = first; unit < end; unit++) if (this.isWanted(unit)) wanted.push(unit);
    for (const unit of wanted) this.fetch(unit, this.current, true);
  }

  private fetchIfIdle(unit: number): boolean {
    if (!Number.isInteger(unit)) throw misuse(`\`fetchIfIdle\` takes the number of a unit, not ${unit}`);
    if (!this.isWanted(unit)) return true;
    if (!this.store.joins?.(unit) && !this.hasIdleQueue(unit)) return false;
    this.counts.unitsPrefetchedInBackground++;
    this.fetch(unit, undefined, true);
    return true;
  }

  private hasIdleQueue(unit: number): boolean {
    if (this.busyQueues >= this.parallelism) return false;
    const queue = this.queueOf(unit);
    return this.busy[queue] === 0 && !this.store.isBusy?.(queue);
  }

  private fetch(unit: number, read: Read<Data> | undefined, ahead: boolean): void {
    const entry = this.unused.pop() ?? new Entry<Data>((...outcome) => this.settle(...outcome));
    entry.unit = unit;
    entry.queue = this.queueOf(unit);
    entry.fetching = entry.buffered = true;
    entry.unread = ahead;
    if (ahead) this.counts.unitsPrefetched++;
    if (read) this.wait(read, entry);
    if (this.busy[entry.queue]++ === 0) this.busyQueues++;
    this.buffer.add(entry);
    try {
      this.store.fetch(unit, entry.done, entry.fail);
    } catch (error) {
      entry.fail(error);
    }
  }

  private wait(read: Read<Data>, entry: Entry<Data>): void {
    read.pending++;
    entry.waiting.push(read);
  }

  private settle(entry: Entry<Data>, data: Data | undefined, failure?: { error: unknown }): void {
    const { unit, waiting } = entry;
    if (failure && entry.buffered) this.buffer.drop(unit, unit + 1);
    entry.data = data;
    if (--this.busy[entry.queue] === 0) this.busyQueues--;
    let finished = false;
    // A callback may submit a read that joins this very list, so the entry counts as fetching until it is empty.
    for (let index = 0; index < waiting.length; index++) {
      const read = waiting[index];
      const position = unit - read.firstUnit;
      // A failed read-ahead does not fail the read that waited for it.
      if (position >= 0 && position < read.units.length) {
        read.units[position] = data as Data;
        read.failure ??= failure;
      }
      finished = this.release(read) || finished;
    }
    empty(waiting);
    entry.fetching = false;
    if (!entry.buffered) this.unused.push(entry);
    // The host's next read often comes at once, and should find the queue free. So a store with `isBusy` calls `idle` itself.
    if (!finished || !this.store.isBusy) this.idle();
  }

  private release(read: Read<Data>): boolean {
    if (--read.pending > 0) return false;
    read.callback(read.units, read.failure);
    return true;
  }

  private left(entry: Entry<Data>, evicted: boolean): void {
    entry.buffered = false;
    if (entry.unread && evicted) this.counts.evictionsBeforeUse++;
    if (!entry.fetching) this.unused.push(entry);
  }
}
