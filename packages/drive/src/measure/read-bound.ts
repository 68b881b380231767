import type { Geometry, Timing } from '@flashlab/nand';
import { Op, type RequestBatch } from '@flashlab/workload';
import type { Backend } from '../backend/backend.js';
import { sum } from '../data.js';

/**
 * A bound on every prefetch policy. A unit that is read before it is written must come from flash at least once,
 * whatever the buffer, so the run takes at least as long as the busiest die or bus needs for those units.
 */
export class ReadBound {
  private readonly geometry: Geometry;
  private readonly touched: Int32Array;
  private readonly unitsByDie: number[];

  /** @param heldUnits how many units a warm buffer may hold already */
  constructor(
    private readonly backend: Backend,
    private readonly heldUnits: number,
  ) {
    const { geometry } = backend.nand;
    this.geometry = geometry;
    this.touched = new Int32Array(Math.ceil(geometry.pages / 32));
    this.unitsByDie = new Array(geometry.dies).fill(0);
  }

  add({ op, offsetBytes, lengthBytes }: RequestBatch, index: number): void {
    const { geometry, touched } = this;
    const endBytes = lengthBytes[index] > 0 && op[index] !== Op.flush ? offsetBytes[index] + lengthBytes[index] : 0;
    for (let unit = Math.floor(offsetBytes[index] / geometry.pageBytes); unit * geometry.pageBytes < endBytes; unit++) {
      if (touched[unit >> 5] & (1 << unit)) continue;
      touched[unit >> 5] |= 1 << unit;
      const location = op[index] === Op.read ? this.backend.pageHolding(unit) : undefined;
      if (location !== undefined) this.unitsByDie[geometry.dieOfPage(location)]++;
    }
  }

  leastSeconds({ commandNs, readNs, transferNs }: Timing): number {
    const { geometry, unitsByDie, heldUnits } = this;
    const unitsByBus = Array.from({ length: geometry.channels }, (_, channel) =>
      sum(unitsByDie.filter((_units, die) => geometry.channelOf(die) === channel)),
    );
    const busiest = (units: number[]): number => units.reduce((most, each) => Math.max(most, each - heldUnits), 0);
    return (
      Math.max(
        busiest(unitsByDie) * (commandNs + readNs + transferNs),
        busiest(unitsByBus) * (commandNs + transferNs),
      ) / 1e9
    );
  }
}
