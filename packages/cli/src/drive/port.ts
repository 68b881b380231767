import type { SectorDevice } from '@flashlab/ftl';
import type { Clock } from '@flashlab/nand';
import { Op } from '@flashlab/workload';

export const NOTHING = -1;

/** The drive as the host's queue sees it. */
export interface Port {
  /** `slot` is what `advance` will call the request. */
  submit(op: number, sector: number, count: number, stream: number, slot: number): void;
  /** Runs flash work that is no request, and reports it as `slot`. */
  background(work: () => void, slot: number): void;
  /** The next slot to finish no later than `untilNs`, or NOTHING. */
  advance(untilNs: number): number;
}

/** A flush has nothing to do, since every acknowledged write is on flash already. */
export function perform(sectors: SectorDevice, op: number, sector: number, count: number, stream: number): void {
  if (op === Op.write) sectors.write(sector, count, undefined, stream);
  else if (op === Op.read) sectors.read(sector, count);
  else if (op === Op.trim) sectors.trim(sector, count);
}

/** With no buffer in the way, a request is one job on the clock. */
export class DirectPort implements Port {
  constructor(
    private readonly sectors: SectorDevice,
    private readonly clock: Clock,
  ) {}

  submit(op: number, sector: number, count: number, stream: number, slot: number): void {
    this.clock.begin();
    perform(this.sectors, op, sector, count, stream);
    this.clock.end(slot);
  }

  background(work: () => void, slot: number): void {
    this.clock.begin();
    work();
    this.clock.end(slot);
  }

  advance(untilNs: number): number {
    return this.clock.advance(untilNs);
  }
}
