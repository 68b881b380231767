import type { Clock } from '@flashlab/nand';
import { FOREVER } from '../controller/port.js';
import { InputError } from '../errors.js';
import type { Flow } from './flow.js';

/** More requests than this at one instant are taken for a flow that will never let time pass. */
const MOST_AT_ONCE = 2 ** 23;

/** How far a run has come, told by its batches. */
export class Progress {
  private readonly startNs: number;
  private readonly shares: number[] = [];
  private lastNs = Number.NaN;
  private atOnce = 0;

  /** @param lengthNs of the warm-up and the duration, if there is a duration */
  constructor(
    private readonly clock: Clock | undefined,
    private readonly lengthNs: number,
  ) {
    this.startNs = clock?.nowNs ?? 0;
  }

  /** NaN when the length is unknown. */
  shareAt(flow: Flow, flows: readonly Flow[]): number {
    const nowNs = this.clock?.nowNs ?? 0;
    const { batch } = flow.feed;
    const { rampNs, durationNs, name } = flow.settings;
    this.atOnce = nowNs === this.lastNs ? this.atOnce + batch.size : 0;
    this.lastNs = nowNs;
    if (this.atOnce > MOST_AT_ONCE && Math.min(durationNs, this.lengthNs) < FOREVER && !(batch.progress > 0)) {
      throw new InputError(
        `the requests of ${name} take no time, so its duration would never end. Unwritten pages and RAM cost nothing: fill the drive, or give it a rate, a length, or \`device.firmware\``,
      );
    }
    this.shares[flow.number] = durationNs < FOREVER ? (nowNs - flow.opensNs) / (rampNs + durationNs) : batch.progress;
    if (this.lengthNs < FOREVER) return Math.min(1, (nowNs - this.startNs) / this.lengthNs);
    return flows.reduce((total, { number }) => total + (this.shares[number] ?? 0), 0) / flows.length;
  }
}
