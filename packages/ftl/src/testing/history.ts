import type { Payload } from '@flashlab/nand';
import { Oracle } from './oracle.js';
import { Violation } from './violation.js';

/** An oracle that remembers where each stamp came from, and so knows what a power cut may leave behind. */
export class History {
  readonly oracle: Oracle;
  /** By stamp: its sector, and its operation counted from 1. */
  private readonly sectorOf = [-1];
  private readonly operationOf = [0];
  /** Trims are not promised to last: these sectors may show any data that they ever held. */
  private readonly trimmed: Uint8Array;
  /** The sectors of the operation under way, as they were before it. */
  private before: { sector: number; data: Payload; trimmed: Uint8Array } | undefined;

  constructor(sectors: number, sectorsPerPage: number) {
    const describe = (stamp: number): string =>
      stamp < this.sectorOf.length
        ? `what operation ${this.operationOf[stamp]} wrote to sector ${this.sectorOf[stamp]}`
        : `${stamp}, which nobody wrote`;
    this.oracle = new Oracle(sectors, sectorsPerPage, describe);
    this.trimmed = new Uint8Array(sectors);
  }

  write(sector: number, count: number, operation: number): Payload {
    this.begin(sector, count, 0);
    for (let index = 0; index < count; index++) {
      this.sectorOf.push(sector + index);
      this.operationOf.push(operation);
    }
    return this.oracle.write(sector, count);
  }

  trim(sector: number, count: number): void {
    this.begin(sector, count, 1);
    this.oracle.trim(sector, count);
  }

  acknowledge(): void {
    this.before = undefined;
  }

  /** Checks the whole drive as read after recovery, and takes it as the truth from here on. */
  settle(found: Payload): void {
    const { before, oracle, trimmed } = this;
    for (const [sector, stamp] of found.entries()) {
      const index = sector - (before?.sector ?? 0);
      const wasTrimmed = trimmed[sector] === 1 || before?.trimmed[index] === 1;
      const allowed =
        stamp === oracle.sectors[sector] ||
        stamp === before?.data[index] ||
        (wasTrimmed && this.sectorOf[stamp] === sector);
      if (!allowed)
        throw new Violation('read-back', `after recovery, ${oracle.mismatch(sector, oracle.sectors[sector], stamp)}`);
      trimmed[sector] = wasTrimmed && stamp === 0 ? 1 : 0;
    }
    oracle.sectors.set(found);
    this.acknowledge();
  }

  private begin(sector: number, count: number, trimmed: number): void {
    this.before = {
      sector,
      data: this.oracle.expect(sector, count),
      trimmed: this.trimmed.slice(sector, sector + count),
    };
    this.trimmed.fill(trimmed, sector, sector + count);
  }
}
