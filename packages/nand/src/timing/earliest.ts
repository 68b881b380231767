import { floatColumn, intColumn } from './columns.js';

/** Which of a fixed number of times is the earliest. A tournament: node n holds the winner of nodes 2n and 2n + 1. */
export class Earliest {
  private readonly winners: Int32Array;
  readonly times: Float64Array;

  constructor(private readonly count: number) {
    this.times = floatColumn(count).fill(Number.POSITIVE_INFINITY);
    this.winners = intColumn(2 * count);
    for (let index = 0; index < count; index++) this.winners[count + index] = index;
    for (let node = count - 1; node > 0; node--) this.winners[node] = this.winners[2 * node];
  }

  get index(): number {
    return this.winners[1];
  }

  get timeNs(): number {
    return this.times[this.winners[1]];
  }

  changed(index: number): void {
    const { winners, times } = this;
    for (let node = (this.count + index) >> 1; node > 0; node >>= 1) {
      const left = winners[2 * node];
      const right = winners[2 * node + 1];
      // Arithmetic in place of a branch, which could not be predicted.
      winners[node] = left + (right - left) * +(times[right] < times[left]);
    }
  }
}
