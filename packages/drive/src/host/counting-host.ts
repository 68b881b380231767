import type { SectorDevice } from '@flashlab/ftl';
import { NOT_ONE_PAGE, perform } from '../command/sectors.js';
import type { Listener } from '../measure/meter.js';
import type { Feed } from './feed.js';
import type { Flow } from './flow.js';

/**
 * Plays a run's flows, and measures nothing. Its inner loop is an arrow function, and a drive has one such host,
 * because V8 then treats all that it reaches through `this` as constants: the tables' addresses end up in the code.
 */
export interface Player {
  start(flows: readonly Flow[]): void;
  /** Issues until the flows are over, the time is `untilNs`, or a request is due that the listener does not want. */
  play(listener: Listener, untilNs: number): void;
  /** Waits for every request that has been issued. */
  drain(listener: Listener): void;
}

/** For a run that only counts, with nothing between the host and the FTL: one flow, and no clock. */
export class CountingHost implements Player {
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

  drain(): void {}

  private readonly issue = (feed: Feed): void => {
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
