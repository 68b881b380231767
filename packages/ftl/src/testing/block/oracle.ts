import type { Payload } from '@flashlab/nand';
import { Violation } from '../../violation.js';

/** The plain model of a drive: an array of sectors. Every sector written gets a stamp of its own; 0 is zeros. */
export class Oracle {
  readonly sectors: Uint32Array;
  private lastStamp = 0;

  /** @param describe says where a stamp came from, for messages */
  constructor(
    sectors: number,
    private readonly sectorsPerPage: number,
    private readonly describe: (stamp: number) => string = (stamp) => `stamp ${stamp}`,
  ) {
    this.sectors = new Uint32Array(sectors);
  }

  /** Records a write, and returns the data to write. */
  write(sector: number, count: number): Payload {
    const data = new Uint32Array(count);
    for (let index = 0; index < count; index++) {
      this.lastStamp = (this.lastStamp % 0xffff_ffff) + 1;
      data[index] = this.lastStamp;
    }
    this.sectors.set(data, sector);
    return data;
  }

  trim(sector: number, count: number): void {
    this.sectors.fill(0, sector, sector + count);
  }

  /** What a read that is issued now must return. */
  expect(sector: number, count: number): Payload {
    return this.sectors.slice(sector, sector + count);
  }

  checkRead(sector: number, expected: Payload, found: Payload | undefined): void {
    for (let index = 0; index < expected.length; index++) {
      if (found?.[index] === expected[index]) continue;
      const page = Math.floor((sector + index) / this.sectorsPerPage);
      throw new Violation('read-back', this.mismatch(sector + index, expected[index], found?.[index]), page);
    }
  }

  mismatch(sector: number, expected: number, found: number | undefined): string {
    const text = (stamp: number | undefined): string =>
      stamp === 0 ? 'zeros' : stamp ? this.describe(stamp) : 'nothing';
    return `sector ${sector} (page ${Math.floor(sector / this.sectorsPerPage)}): expected ${text(expected)}, found ${text(found)}`;
  }
}
