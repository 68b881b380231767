import { type Ftl, type Inspector, type SectorDevice, UNMAPPED, type ZonedDevice } from '@flashlab/ftl';
import type * as Kit from '@flashlab/ftl/testing';
import type { Nand, Payload } from '@flashlab/nand';

/** The invariants cost a pass over the drive, so they wait for this many drives' worth of flash operations. */
const DRIVES_BETWEEN_CHECKS = 2;
const READ_BACK_PAGES = 2 ** 13;

/** The drive since power last came on. */
interface Mounted {
  readonly nand: Nand;
  readonly ftl: Ftl;
  readonly sectors: SectorDevice;
  readonly inspector: Inspector | undefined;
  readonly zones: ZonedDevice | undefined;
  readonly warnings: Set<string>;
}

/** The fuzzer's oracle and invariants, applied to a whole run. */
export class Verifier {
  readonly oracle: Kit.Oracle;
  readonly counts = { readsChecked: 0, invariantChecks: 0 };
  private readonly durability: Kit.DurabilityModel | undefined;
  private readonly sectorsPerPage: number;
  private operationsAtCheck = 0;
  /** When power last came on. */
  private programsBefore = 0;

  constructor(
    private readonly kit: typeof Kit,
    private readonly drive: Mounted,
  ) {
    const { nand, ftl, sectors } = drive;
    this.sectorsPerPage = (ftl.unitBytes ?? (ftl.layer ?? nand).geometry.pageBytes) / 512;
    this.durability = nand.keepsVersions ? new kit.DurabilityModel(sectors.sectors, this.sectorsPerPage) : undefined;
    this.oracle = this.durability ?? new kit.Oracle(sectors.sectors, this.sectorsPerPage);
    this.started();
  }

  /** Returns the check for a read that is issued now. */
  expect(sector: number, count: number): (found: Payload | undefined) => void {
    const expected = this.oracle.expect(sector, count);
    this.counts.readsChecked++;
    return (found) => this.oracle.checkRead(sector, expected, found);
  }

  checkIfDue(): void {
    const { counts, geometry } = this.drive.nand;
    if (counts.programs - this.operationsAtCheck >= DRIVES_BETWEEN_CHECKS * geometry.pages) this.check();
  }

  check(): void {
    const { oracle, programsBefore } = this;
    const { nand, ftl, sectors } = this.drive;
    this.kit.checkInvariants({ nand, ftl, oracle, hostPages: sectors.pagesWritten, programsBefore });
    this.operationsAtCheck = nand.counts.programs;
    this.counts.invariantChecks++;
  }

  /** @param perform runs flash work to its end */
  readBack(perform: (work: () => void) => void): void {
    const { sectors } = this.drive;
    const step = READ_BACK_PAGES * this.sectorsPerPage;
    for (let sector = 0; sector < sectors.sectors; sector += step) {
      const count = Math.min(step, sectors.sectors - sector);
      perform(() => this.oracle.checkRead(sector, this.oracle.expect(sector, count), sectors.read(sector, count)));
    }
  }

  /** Every write so far must outlast a power cut. */
  allIsOwed(): void {
    this.durability?.flush();
  }

  /** Holds every page of a recovered FTL against what the cut was free to leave. */
  recovered(): void {
    const { nand, ftl, sectors, inspector, zones, warnings } = this.drive;
    const { sectorsPerPage } = this;
    const zeros = new Uint32Array(sectorsPerPage);
    // An inspector lets the pages be seen at no cost, so that the check leaves the run's figures alone.
    const peek = (location: number): Payload | undefined =>
      location === UNMAPPED ? undefined : (ftl.layer ?? nand).payloadOf(location);
    const read = (page: number): Payload | undefined => (zones ? zones.readUnit(page, false) : ftl.read(page));
    if (!inspector && !zones)
      warnings.add('After each recovery the whole drive was read back. That is in the counts and the times.');
    this.started();
    for (let page = 0; page * sectorsPerPage < sectors.sectors; page++) {
      const found = inspector && !inspector.isCached?.(page) ? peek(inspector.locate(page)) : read(page);
      this.durability?.recovered(page * sectorsPerPage, found ?? zeros);
    }
    if (!ftl.flush) this.allIsOwed();
  }

  /** What an FTL programs while it starts need not be in its counters. */
  private started(): void {
    const { nand, ftl } = this.drive;
    const { copies = 0, metadataPrograms = 0, paddingPages = 0 } = ftl.counters?.() ?? {};
    this.programsBefore =
      (ftl.layer ?? nand).counts.programs - Number(copies) - Number(metadataPrograms) - Number(paddingPages);
  }
}
