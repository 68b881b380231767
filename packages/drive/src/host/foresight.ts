import type { Prefetcher } from '@flashlab/prefetch';
import { Op, type RequestBatch, SECTOR_BYTES, type Workload } from '@flashlab/workload';
import { firstSector, sectorCount } from '../command/sectors.js';

const isRead = (batch: RequestBatch, index: number): boolean =>
  batch.op[index] === Op.read && batch.lengthBytes[index] > 0;

/** Feeds `lookahead` from a second walk of the workload, which stays ahead of the first. */
export class Foresight {
  private readonly ahead: Iterator<RequestBatch>;
  /** Reads foreseen and not yet due. */
  private lead = 0;

  constructor(
    workload: Workload,
    private readonly prefetcher: Pick<Prefetcher<unknown>, 'foresee'>,
    private readonly reads: number,
  ) {
    this.ahead = workload.batches()[Symbol.iterator]();
  }

  /** Call it before a batch is issued. */
  cover(due: RequestBatch): void {
    for (let index = 0; index < due.size; index++) if (isRead(due, index)) this.lead--;
    while (this.lead < this.reads) {
      const { done, value: batch } = this.ahead.next();
      if (done) return;
      for (let index = 0; index < batch.size; index++) {
        if (!isRead(batch, index)) continue;
        const offset = batch.offsetBytes[index];
        this.prefetcher.foresee(
          firstSector(offset) * SECTOR_BYTES,
          sectorCount(offset, batch.lengthBytes[index]) * SECTOR_BYTES,
        );
        this.lead++;
      }
    }
  }

  close(): void {
    this.ahead.return?.();
  }
}
