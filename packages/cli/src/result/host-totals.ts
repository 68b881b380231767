import { Op, type RequestBatch } from '@flashlab/workload';
import { pageCount, sectorCount } from '../drive/sectors.js';
import type { RunResult } from './result.js';

/** What the host asked for. */
export class HostTotals {
  /** By op. */
  readonly requests = new Float64Array(4);
  readonly sectors = new Float64Array(4);
  private pagesWritten = 0;

  constructor(private readonly pageBytes: number) {}

  add({ op, offsetBytes, lengthBytes }: RequestBatch, from: number, to: number): void {
    const { requests, sectors, pageBytes } = this;
    // Writes are summed in locals: adding to one array cell would make each request wait for the last.
    let [writes, sectorsWritten, pages] = [0, 0, 0];
    for (let index = from; index < to; index++) {
      const count = sectorCount(offsetBytes[index], lengthBytes[index]);
      if (op[index] === Op.write) {
        writes++;
        sectorsWritten += count;
        pages += pageCount(offsetBytes[index], lengthBytes[index], pageBytes);
      } else {
        requests[op[index]]++;
        sectors[op[index]] += count;
      }
    }
    requests[Op.write] += writes;
    sectors[Op.write] += sectorsWritten;
    this.pagesWritten += pages;
  }

  result(): RunResult['host'] {
    const [reads, writes, trims, flushes] = this.requests;
    const [sectorsRead, sectorsWritten, sectorsTrimmed] = this.sectors;
    return {
      requests: reads + writes + trims,
      reads,
      writes,
      trims,
      flushes,
      sectorsRead,
      sectorsWritten,
      sectorsTrimmed,
      pagesWritten: this.pagesWritten,
    };
  }
}
