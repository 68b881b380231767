import type { SectorDevice } from '@flashlab/ftl';
import type { Listener } from './feed.js';
import type { Flow } from './flow.js';
import { NOT_ONE_PAGE, perform } from './sectors.js';

/**
 * Hands requests to the drive, and measures nothing. Its inner loop is an arrow function, and a drive has one host,
 * because V8 then treats all that it reaches through `this` as constants: the tables' addresses end up in the code.
 */
export interface Host {
  start(flows: readonly Flow[]): void;
  /** Issues until the flows are over or the listener is full, and waits for all; or stops dead at `untilNs`. */
  play(listener: Listener, untilNs: number): void;
  /** The warm-up is over. */
  beginMeasuring(): void;
  /** Waits for every request that has been issued. */
  drain(listener: Listener): void;
  /** With no request in the drive, runs flash work that is no request to its end. */
  perform(work: () => void): void;
}

/** For a run that only counts: one flow, and no clock. */
export class CountingHost implements Host {
  private flows: readonly Flow[] = [];

  constructor(private readonly sectors: SectorDevice) {}

  start(flows: readonly Flow[]): void {
    this.flows = flows;
  }

  play(listener: Listener): void {
    for (const { feed } of this.flows) {
      while (!listener.isFull && feed.open(listener)) {
        this.issue(feed);
        feed.report(listener);
      }
    }
  }

  beginMeasuring(): void {}

  drain(): void {}

  perform(work: () => void): void {
    work();
  }

  private readonly issue = (feed: Flow['feed']): void => {
    const { sectors } = this;
    const { op, offsetBytes, lengthBytes, stream } = feed.batch;
    const { pages } = feed.wholePages;
    for (let { index, end } = feed; index < end; index++) {
      if (pages[index] !== NOT_ONE_PAGE) sectors.writePage(pages[index], stream[index]);
      else perform(sectors, op[index], offsetBytes[index], lengthBytes[index], stream[index]);
    }
    feed.index = feed.end;
  };
}
