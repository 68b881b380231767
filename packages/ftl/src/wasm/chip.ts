// The NAND as flashlab.h offers it: in bytes, and with return codes.
import { type Nand, NandError, type PageBytes, type Payload } from '@flashlab/nand';
import { FtlConfigError } from '../errors.js';
import { Evidence, type FlashEvent } from './evidence.js';
import { CELL_BYTES, makeSector, versionIn } from './host-pages.js';
import type { ModuleMemory } from './memory.js';
import type { HostData } from './page-data.js';

const [OK, FAILED] = [0, -1];
const ERASED_BYTE = 0xff;
const SECTOR_BYTES = 512;
/** The NAND garbles a sector's number by this bit, and firmware then finds one wrong byte, at this place in it. */
const GARBLED = { bit: 0x8000_0000, byte: 301 };
const MAX_KEPT_BYTES = 2 ** 31;

export class ProgramCounts {
  hostPrograms = 0;
  copies = 0;
  metadataPrograms = 0;
}

/** One for each NAND. It lasts through power cycles. */
export class Chip {
  readonly evidence = new Evidence();
  /** Whether any `ftl_open` has returned. */
  opened = false;
  counts = new ProgramCounts();
  /** Per logical page: the latest version that was programmed. A later one is the host's; any other is a copy. */
  private readonly programmed: Uint32Array;
  /** Per physical page that holds a host page: its version. Its spare word is the logical page. */
  private readonly versions: Uint32Array;
  private readonly keptBytes: Float64Array;
  private allKeptBytes = 0;
  /** Whether a flash page that is one logical page is kept as its few numbers. Else all its bytes are kept. */
  private readonly compact: boolean;
  /** For a pointer that is not aligned, or part of a page. */
  private readonly cells: Float64Array;
  private readonly bytes: Uint8Array;

  constructor(
    readonly nand: Nand,
    private readonly logicalPages: number,
    readonly host: HostData,
  ) {
    const { pages, blocks, pageBytes } = nand.geometry;
    this.programmed = new Uint32Array(logicalPages);
    this.versions = new Uint32Array(pages);
    this.keptBytes = new Float64Array(blocks);
    this.compact = host.unitBytes === pageBytes && nand.datasheet.partialPrograms === 1;
    this.bytes = new Uint8Array(pageBytes);
    this.cells = new Float64Array(this.bytes.buffer);
  }

  /** For a clone of the other's NAND. */
  takeOver(other: Chip): void {
    this.opened = other.opened;
    this.programmed.set(other.programmed);
    this.versions.set(other.versions);
    this.host.takeOver(other.host);
  }

  /** The number of each of the host's sectors in a page, and 0 for filler. Undefined if it holds anything else. */
  hostSectorsIn(page: number): Payload | undefined {
    const { nand, host } = this;
    if (this.compact) return nand.spareOf(page) < this.logicalPages ? nand.payloadOf(page) : undefined;
    const stamps = new Uint32Array(nand.geometry.sectorsPerPage);
    const data = nand.bytesOf(page)?.data ?? new Uint8Array(0);
    for (let at = 0; at < data.length; at += host.unitBytes) {
      const unit = data.subarray(at, at + host.unitBytes);
      if (host.identifyBytes(unit).page >= 0) stamps.set(host.stamps, at / SECTOR_BYTES);
      else if (unit.some((byte) => byte !== unit[0]) || (unit[0] !== 0 && unit[0] !== ERASED_BYTE)) return undefined;
    }
    return stamps;
  }

  read(memory: ModuleMemory, page: number, offset: number, length: number, data: number, spare: number): number {
    const { nand } = this;
    const event = this.evidence.begin('read', page);
    if (data && offset + length > this.bytes.length) {
      throw new NandError(
        `read of ${length} bytes from byte ${offset} of page ${page}, but a page has ${this.bytes.length}`,
      );
    }
    const dataAt = data && memory.check(data, length, "flashlab_read's data");
    const spareAt = spare && memory.check(spare, nand.spareBytes, "flashlab_read's spare");
    const stamps = nand.read(page, data ? length : 0);
    const word = nand.spareOf(page);
    const isHosts = stamps !== undefined && word < this.logicalPages;
    // The FTL decides what to do next by anything but a host page's data.
    if (!isHosts || !data) nand.awaitRead();
    if (!stamps && !nand.canRead(page, offset, data ? length : 0)) return this.end(event, 'failed');
    const own = spare || !isHosts ? nand.bytesOf(page) : undefined;
    if (isHosts) event.hostPage = word;
    if (data && isHosts) this.sendHostPage(memory, dataAt, page, stamps, offset, length);
    else if (data) send(memory.bytes, dataAt, own?.data, offset, length);
    if (spare) send(memory.bytes, spareAt, own?.spare, 0, nand.spareBytes);
    event.bitflips = nand.bitflips;
    return this.end(event, 'done') + event.bitflips;
  }

  program(memory: ModuleMemory, page: number, data: number, spare: number): number {
    const { nand, host } = this;
    const event = this.evidence.begin('program', page);
    const { pageBytes } = nand.geometry;
    const dataAt = data && memory.check(data, pageBytes, "flashlab_program's data");
    const spareAt = spare && memory.check(spare, nand.spareBytes, "flashlab_program's spare");
    const version = data ? this.recognise(memory, dataAt, event) : 0;
    const { hostPage } = event;
    const asNumbers = this.compact && hostPage >= 0;
    let own: PageBytes | undefined;
    if (spare) own = { spare: memory.bytes.subarray(spareAt, spareAt + nand.spareBytes) };
    if (data && !asNumbers) own = { data: memory.bytes.subarray(dataAt, dataAt + pageBytes), spare: own?.spare };
    // A cut may leave the page readable.
    if (nand.spareOf(page) < 0) this.versions[page] = version;
    try {
      nand.program(page, asNumbers ? hostPage : this.logicalPages, asNumbers ? host.stamps : undefined, own);
    } catch (error) {
      return this.failure(event, error);
    }
    const kept = own?.data && nand.bytesOf(page)?.data;
    if (kept) this.keep(nand.geometry.blockOf(page), kept.length);
    if (hostPage < 0) {
      this.counts.metadataPrograms++;
      if (kept) host.noteRecord(kept);
    } else if (event.isCopy) this.counts.copies++;
    else {
      this.counts.hostPrograms++;
      if (this.compact) this.programmed[hostPage] = version;
    }
    if (this.counts.metadataPrograms === 0 && own?.spare) host.noteSpare(own.spare);
    return this.end(event, 'done');
  }

  erase(block: number): number {
    const event = this.evidence.begin('erase', block);
    try {
      this.nand.erase(block);
    } catch (error) {
      return this.failure(event, error);
    }
    this.keep(block, -this.keptBytes[block]);
    return this.end(event, 'done');
  }

  isErased(page: number): number {
    const event = this.evidence.begin('is_erased', page);
    return this.answer(event, this.nand.isErased(page));
  }

  isBad(block: number): number {
    const event = this.evidence.begin('is_bad', block);
    return this.answer(event, this.nand.isBad(block));
  }

  markBad(block: number): number {
    const event = this.evidence.begin('mark_bad', block);
    this.nand.markBad(block);
    return this.end(event, 'done');
  }

  /** If the bytes hold a whole logical page, says so in the event. Returns its version, if the page is kept as numbers. */
  private recognise(memory: ModuleMemory, address: number, event: FlashEvent): number {
    const { host, programmed } = this;
    const aligned = address % CELL_BYTES === 0;
    if (!aligned) this.bytes.set(memory.bytes.subarray(address, address + this.bytes.length));
    const cells = aligned ? memory.cells : this.cells;
    const first = aligned ? address >>> 3 : 0;
    for (let at = first; at < first + this.cells.length; at += host.unitBytes / CELL_BYTES) {
      const page = host.identify(cells, at);
      if (page < 0) continue;
      const version = versionIn(cells, at);
      const isCopy = version <= programmed[page];
      // Of several, one that is new makes the program the host's.
      if (event.hostPage < 0 || (event.isCopy && !isCopy)) {
        event.hostPage = page;
        event.isCopy = isCopy;
      }
      if (this.compact) return version;
      if (!isCopy) programmed[page] = version;
    }
    return 0;
  }

  private sendHostPage(
    memory: ModuleMemory,
    address: number,
    page: number,
    stamps: Payload,
    offset: number,
    length: number,
  ): void {
    const direct = address % CELL_BYTES === 0 && length === this.bytes.length;
    const cells = direct ? memory.cells : this.cells;
    const logicalPage = this.nand.spareOf(page);
    const garbled = this.nand.garbledSectorOf(page);
    for (let sector = (offset / SECTOR_BYTES) | 0; sector * SECTOR_BYTES < offset + length; sector++) {
      const stored = stamps.length > 0 ? stamps[sector] : 0;
      const stamp = sector === garbled && stamps.length > 0 ? (stored ^ GARBLED.bit) >>> 0 : stored;
      makeSector(cells, direct ? address >>> 3 : 0, logicalPage, this.versions[page], stamp, sector);
      if (sector === garbled)
        (direct ? memory.bytes : this.bytes)[(direct ? address : 0) + sector * SECTOR_BYTES + GARBLED.byte] ^= 0x10;
    }
    if (!direct) memory.bytes.set(this.bytes.subarray(offset, offset + length), address);
  }

  private keep(block: number, bytes: number): void {
    this.keptBytes[block] += bytes;
    this.allKeptBytes += bytes;
    if (this.allKeptBytes <= MAX_KEPT_BYTES) return;
    throw new FtlConfigError(
      'the FTL holds over 2 GiB of flash in pages that are not whole host pages, and each byte of those must be kept; use a smaller drive',
    );
  }

  private answer(event: FlashEvent, yes: boolean): number {
    this.nand.awaitRead();
    event.outcome = yes ? 'yes' : 'no';
    return Number(yes);
  }

  private failure(event: FlashEvent, error: unknown): number {
    if ((error as Error).name !== 'BlockFailure') throw error;
    return this.end(event, 'failed');
  }

  private end(event: FlashEvent, outcome: 'done' | 'failed'): number {
    event.outcome = outcome;
    return outcome === 'done' ? OK : FAILED;
  }
}

function send(
  memory: Uint8Array,
  address: number,
  stored: Uint8Array | undefined,
  offset: number,
  length: number,
): void {
  const held = Math.max(0, Math.min(length, (stored?.length ?? 0) - offset));
  if (stored && held > 0) memory.set(held === stored.length ? stored : stored.subarray(offset, offset + held), address);
  memory.fill(ERASED_BYTE, address + held, address + length);
}
