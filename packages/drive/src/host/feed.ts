import { RequestBatch } from '@flashlab/workload';
import type { Backend } from '../backend/backend.js';
import type { WholePages } from '../command/sectors.js';
import type { Listener } from '../measure/meter.js';

/** The FTL hears of requests this far ahead, so that what it fetches for them is still in the nearest cache. */
const NOTICE = 128;

/** One walk of a workload. The host takes its requests one by one, and the listener hears of them in stretches. */
export class Feed {
  batch = new RequestBatch(0);
  /** The next request, and the end of its stretch. */
  index = 0;
  end = 0;
  isSpent = false;
  private reported = 0;
  private announced = 0;
  private readonly batches: Iterator<RequestBatch>;

  /**
   * @param onBatch told of each batch before any of it is issued
   * @param backend whose FTL is told of each page shortly before it is written
   */
  constructor(
    batches: Iterable<RequestBatch>,
    readonly wholePages: WholePages,
    private readonly onBatch: (feed: Feed) => void,
    private readonly backend: Pick<Backend, 'ftl'>,
  ) {
    this.batches = batches[Symbol.iterator]();
  }

  /** Opens the next stretch, unless the workload is over. Call it when `index` has reached `end`. */
  readonly open = (listener: Listener): boolean => {
    while (this.index === this.batch.size && !this.isSpent) this.fetch();
    if (this.isSpent) return false;
    if (this.index === this.announced) {
      this.announced = Math.min(this.batch.size, this.index + NOTICE);
      this.backend.ftl.expect?.(this.wholePages.pages, this.index, this.announced);
    }
    this.end = Math.min(this.announced, this.index + listener.stretch(this.batch, this.index, this.announced));
    return true;
  };

  /** Ends the stretch here. */
  report(listener: Listener): void {
    const { reported, index } = this;
    this.end = this.reported = index;
    if (index > reported) listener.issued(this.batch, this.wholePages, reported, index);
  }

  close(): void {
    this.isSpent = true;
    this.batches.return?.();
  }

  private fetch(): void {
    const { done, value } = this.batches.next();
    this.index = this.end = this.reported = this.announced = 0;
    this.isSpent = done === true;
    if (done) return;
    this.batch = value;
    this.wholePages.find(value);
    this.onBatch(this);
  }
}
