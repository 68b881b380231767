import type { Payload } from '@flashlab/nand';
import type { Bench } from '../engine/model.js';
import type { DurabilityModel } from './durability-model.js';

/** The fault `unreadable`: it finds the flash page to spoil, and knows which logical pages may then fail to read. */
export class LostPages {
  /** For each page that has ever lost a copy, whether a read may fail now. */
  private readonly failing: Map<number, boolean>;

  constructor(
    private readonly bench: Bench,
    private readonly data: DurabilityModel,
    original?: LostPages,
  ) {
    this.failing = new Map(original?.failing);
  }

  get isEmpty(): boolean {
    return this.failing.size === 0;
  }

  mayFail(page: number): boolean {
    return this.failing.get(page) === true;
  }

  /** Undefined for a page that has bytes of the FTL's own in its data. */
  hostSectorsIn(physicalPage: number): Payload | undefined {
    const { nand, port, ftl } = this.bench;
    if (port.firmware && !ftl?.layer) return port.firmware.hostSectorsIn(physicalPage);
    return nand.bytesOf(physicalPage)?.data ? undefined : nand.payloadOf(physicalPage);
  }

  /** Spoils the newest copy of a page's present data, if it has one among nothing but host data. Returns 1 if so. */
  decay(page: number): number {
    const { data } = this;
    const { nand, unit } = this.bench;
    const offset = data.sectors.subarray(page * unit, (page + 1) * unit).findIndex((stamp) => stamp !== 0);
    const stamp = data.sectors[page * unit + offset];
    if (offset < 0 || data.writeOf(page * unit + offset, stamp) === 0) return 0;
    let newest = -1;
    for (let physical = 0; physical < nand.geometry.pages; physical++) {
      if (nand.spareOf(physical) < 0 || !nand.canRead(physical) || !this.hostSectorsIn(physical)?.includes(stamp))
        continue;
      if (newest < 0 || nand.serialOf(physical) > nand.serialOf(newest)) newest = physical;
    }
    // The tags of a garbled page can be checked only while its data can be read.
    if (newest < 0 || nand.garbledSectorOf(newest) !== undefined) return 0;
    const stamps = this.hostSectorsIn(newest) as Payload;
    // A partial program could still add sectors, which would be lost without our knowing.
    if (nand.datasheet.partialPrograms > 1 && stamps.length > unit && stamps.includes(0)) return 0;
    nand.faults.makeUnreadable(newest);
    this.failing.set(page, true);
    for (let other = 0; stamps.length > unit && other * unit < data.sectors.length; other++) {
      // Filled pages cannot be told apart by their contents, so any of them may be here.
      const isHere =
        data.wasFilled(other) || stamps.some((each, at) => data.writeOf(other * unit + (at % unit), each) > 0);
      if (isHere) this.failing.set(other, true);
    }
    return 1;
  }

  rewritten(firstPage: number, endPage: number): void {
    for (const page of this.failing.keys()) if (page >= firstPage && page < endPage) this.failing.set(page, false);
  }

  /** A page that may have gone back to older data may have gone back to the copy that was lost. */
  powerCycled(): void {
    for (const page of this.failing.keys()) if (this.data.mayHaveChanged(page)) this.failing.set(page, true);
  }
}
