import type { Oracle } from '@flashlab/ftl/testing';
import type { Nand, Payload } from '@flashlab/nand';
import { SECTOR_BYTES } from '@flashlab/workload';

/** What a sector held after one write. */
interface Version {
  stamp: number;
  bytes: Uint8Array;
  /** How many sweeps had been made when a later write replaced it. */
  replacedAt: number;
}

/**
 * The data of the host's writes. The NAND carries one number for each sector, its *stamp*, and here are the bytes that
 * stamps stand for. So a read gets the bytes of whichever write the FTL finds, after a power cut too.
 */
export class HostData {
  /** By sector, oldest first. */
  private readonly versions = new Map<number, Version[]>();
  private lastStamp = 0;
  private sweeps = 0;
  private addedSinceSweep = 0;

  /** @param oracle of a verified run: it hands out the stamps */
  constructor(
    private readonly nand: Nand,
    private readonly oracle: Oracle | undefined,
    readonly keepsBytes: boolean,
  ) {}

  /** From this moment, reads must see the write. One with no bytes stores zeros. */
  write(sector: number, count: number, bytes?: Uint8Array): Payload {
    const stamps = this.oracle?.write(sector, count) ?? new Uint32Array(count);
    for (let index = 0; bytes && index < count; index++) {
      if (!this.oracle) stamps[index] = this.lastStamp = (this.lastStamp % 0xffff_ffff) + 1;
      this.add(sector + index, stamps[index], bytes.subarray(index * SECTOR_BYTES, (index + 1) * SECTOR_BYTES));
    }
    return stamps;
  }

  /** The same data is written again after a power cut, which the oracle takes for a new write. */
  rewrite(sector: number, old: Payload): Payload {
    const stamps = this.oracle?.write(sector, old.length);
    for (let index = 0; stamps && this.keepsBytes && index < old.length; index++) {
      const version = this.find(sector + index, old[index]);
      if (version) this.add(sector + index, stamps[index], version.bytes);
    }
    return stamps ?? old;
  }

  /** From this moment, reads must see zeros. */
  trim(sector: number, count: number): void {
    this.oracle?.trim(sector, count);
  }

  /** The bytes of a read that found these stamps. */
  read(sector: number, stamps: Payload): Uint8Array {
    const bytes = new Uint8Array(stamps.length * SECTOR_BYTES);
    for (const [index, stamp] of stamps.entries()) {
      const version = this.find(sector + index, stamp);
      if (version) bytes.set(version.bytes, index * SECTOR_BYTES);
      // The oracle stamps writes with no bytes too, and judges each read itself.
      else if (stamp !== 0 && !this.oracle) {
        throw new Error(`the FTL returned data for sector ${sector + index} that was never written there`);
      }
    }
    return bytes;
  }

  private find(sector: number, stamp: number): Version | undefined {
    return this.versions.get(sector)?.findLast((version) => version.stamp === stamp);
  }

  private add(sector: number, stamp: number, bytes: Uint8Array): void {
    const versions = this.versions.get(sector) ?? [];
    if (versions.length > 0) versions[versions.length - 1].replacedAt = this.sweeps;
    else this.versions.set(sector, versions);
    versions.push({ stamp, bytes, replacedAt: Number.POSITIVE_INFINITY });
    const { pages, sectorsPerPage } = this.nand.geometry;
    if (++this.addedSinceSweep > pages * sectorsPerPage) this.sweep();
  }

  /** A power cut can bring back whatever the flash still holds. What was replaced of late may also be in RAM. */
  private sweep(): void {
    const { nand } = this;
    const { pages, sectorsPerPage } = nand.geometry;
    const onFlash = new Uint32Array(pages * sectorsPerPage);
    for (let page = 0; page < pages; page++) {
      if (nand.stateOf(page) === 'programmed') onFlash.set(nand.payloadOf(page) ?? [], page * sectorsPerPage);
    }
    onFlash.sort();
    const mayReturn = ({ stamp, replacedAt }: Version): boolean => replacedAt >= this.sweeps || has(onFlash, stamp);
    for (const [sector, versions] of this.versions) this.versions.set(sector, versions.filter(mayReturn));
    this.sweeps++;
    this.addedSinceSweep = 0;
  }
}

function has(sorted: Uint32Array, value: number): boolean {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return sorted[low] === value;
}
