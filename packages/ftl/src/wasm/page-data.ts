// The host's pages as firmware sees them: it makes their bytes, recognises them, and says how others differ.
import type { Payload } from '@flashlab/nand';
import { FILLS, fillOf, isRecord } from '../host-data.js';
import { CELL_BYTES, makeSector, matchingBytes, pageIn, stampIn, versionIn } from './host-pages.js';

const SECTOR_BYTES = 512;
const REPEATED_BYTE = 0xc3;
const SHOWN_BYTES = 8;

function isAll(words: Int32Array, word: number): boolean {
  for (let at = 0; at < words.length; at++) if (words[at] !== word) return false;
  return true;
}

function startsWith<Row extends Uint8Array | Int32Array>(other: Row, one: Row): boolean {
  for (let at = 0; at < one.length; at++) if (one[at] !== other[at]) return false;
  return true;
}

const wordsOf = ({ buffer, byteOffset, length }: Uint8Array): Int32Array =>
  new Int32Array(buffer, byteOffset, length / 4);

const hex = (bytes: Uint8Array): string =>
  [...bytes.subarray(0, SHOWN_BYTES)].map((byte) => byte.toString(16).padStart(2, '0')).join(' ') +
  (bytes.length > SHOWN_BYTES ? ' ...' : '');

/** One for each NAND. It lasts through power cycles. */
export class HostData {
  /** Per logical page: how often the host has written it. */
  readonly versions: Uint32Array;
  /** The numbers of the sectors that `identify` last found. */
  readonly stamps: Payload;
  /** Under the fuzzer: the FTL's latest record, which the host may copy. */
  private latestRecord: Uint8Array | undefined;
  /** Under the fuzzer: per sector its latest number, and the bytes of each fill that has been used. */
  private readonly latest: Payload | undefined;
  private fills = new Map<number, Uint8Array>();
  private pagesOfOnes = new Set<number>();
  private readonly bytes: Uint8Array;
  private readonly cells: Float64Array;

  constructor(
    private readonly logicalPages: number,
    readonly unitBytes: number,
    isFuzzed: boolean,
  ) {
    this.versions = new Uint32Array(logicalPages);
    this.stamps = new Uint32Array(unitBytes / SECTOR_BYTES);
    this.latest = isFuzzed ? new Uint32Array(logicalPages * this.stamps.length) : undefined;
    this.bytes = new Uint8Array(unitBytes);
    this.cells = new Float64Array(this.bytes.buffer);
  }

  takeOver(other: HostData): void {
    this.versions.set(other.versions);
    this.latest?.set(other.latest as Payload);
    this.fills = new Map(other.fills);
    this.pagesOfOnes = new Set(other.pagesOfOnes);
  }

  /** Puts the bytes of a page's next write at an aligned address. */
  make(
    memory: { bytes: Uint8Array; cells: Float64Array },
    address: number,
    page: number,
    stamps: Payload | undefined,
  ): void {
    const { latest } = this;
    const sectors = this.stamps.length;
    const version = ++this.versions[page];
    if (latest && stamps) {
      for (let sector = 0; sector < sectors; sector++) latest[page * sectors + sector] = stamps[sector];
      if (fillOf(stamps[0]) && stamps.every((stamp) => stamp === stamps[0])) {
        if (stamps[0] === FILLS.ones) this.pagesOfOnes.add(page);
        memory.bytes.set(this.bytesOfFill(stamps[0]), address);
        return;
      }
    }
    const { cells } = memory;
    for (let sector = 0; sector < sectors; sector++)
      makeSector(cells, address / CELL_BYTES, page, version, stamps ? stamps[sector] : 0, sector);
  }

  /** If a whole logical page starts at this cell, fills `stamps` and returns which. Else -1. */
  identify(cells: Float64Array, first: number): number {
    const page = pageIn(cells, first);
    return page < this.logicalPages && matchingBytes(cells, first, this.stamps) === this.unitBytes ? page : -1;
  }

  /** The same for bytes anywhere, with the count of the write that they are from. */
  identifyBytes(bytes: Uint8Array): { page: number; version: number } {
    this.bytes.fill(0xff).set(bytes);
    return { page: this.identify(this.cells, 0), version: versionIn(this.cells, 0) };
  }

  /** The number of the fill that a read of a page returned: 0 if it has no data. Undefined for other bytes. */
  fillIn(found: Uint8Array, page: number): number | undefined {
    const words = wordsOf(found);
    if (isAll(words, 0)) return FILLS.zeros;
    if (isAll(words, -1)) return this.pagesOfOnes.has(page) ? FILLS.ones : FILLS.zeros;
    for (const [stamp, bytes] of this.fills)
      if (bytes[0] === found[0] && startsWith(wordsOf(bytes), words)) return stamp;
    return undefined;
  }

  /** Keeps what the FTL programmed as its latest record, unless it is a fill of the host's. */
  noteRecord(bytes: Uint8Array): void {
    if (!this.latest || bytes.length === 0) return;
    for (const fill of this.fills.values()) if (bytes.length <= fill.length && startsWith(fill, bytes)) return;
    this.latestRecord = bytes;
  }

  /** For an FTL that has no records but those in its spare areas (OOB). */
  noteSpare(bytes: Uint8Array): void {
    if (this.latest && this.fills.size > 0) this.latestRecord = bytes.slice();
  }

  /** For bytes that are no page of the host's: how they differ from the write that they come closest to. */
  difference(found: Uint8Array, page: number): string {
    const differing = (expected: Uint8Array): number[] => [...found.keys()].filter((at) => found[at] !== expected[at]);
    const candidates = [this.latestBytes(page), this.claimedBytes(found, page)].flatMap((expected) =>
      expected ? { expected, wrong: differing(expected) } : [],
    );
    const [closest] = candidates.sort((a, b) => a.wrong.length - b.wrong.length);
    if (!closest?.wrong.length) return '';
    const { expected, wrong } = closest;
    const [first, last] = [wrong[0], wrong[wrong.length - 1]];
    const place =
      first === last ? `byte ${first} differs` : `${wrong.length} bytes differ, from byte ${first} to ${last}`;
    return `; ${place}: expected ${hex(expected.subarray(first, last + 1))}, found ${hex(found.subarray(first, last + 1))}`;
  }

  private latestBytes(page: number): Uint8Array | undefined {
    const sectors = this.stamps.length;
    const stamps = this.latest?.subarray(page * sectors, (page + 1) * sectors);
    if (!stamps || this.versions[page] === 0) return undefined;
    const isFill = stamps.every((stamp) => stamp === stamps[0]) && this.fills.has(stamps[0]);
    return isFill ? this.fills.get(stamps[0]) : this.remade(page, this.versions[page], stamps);
  }

  /** Of the write that its first sector says it is from. */
  private claimedBytes(found: Uint8Array, page: number): Uint8Array | undefined {
    const { cells } = this;
    this.bytes.set(found);
    if (pageIn(cells, 0) !== page) return undefined;
    return this.remade(
      page,
      versionIn(cells, 0),
      this.stamps.map((_, sector) => stampIn(cells, sector)),
    );
  }

  private remade(page: number, version: number, stamps: Payload): Uint8Array {
    const cells = new Float64Array(this.cells.length);
    for (const [sector, stamp] of stamps.entries()) makeSector(cells, 0, page, version, stamp, sector);
    return new Uint8Array(cells.buffer);
  }

  private bytesOfFill(stamp: number): Uint8Array {
    const known = this.fills.get(stamp);
    if (known) return known;
    const bytes = new Uint8Array(this.unitBytes).fill(stamp === FILLS.repeated ? REPEATED_BYTE : stamp & 0xff);
    if (isRecord(stamp)) {
      bytes.fill(0xff).set(this.latestRecord?.subarray(0, this.unitBytes) ?? []);
      // A read is known by its bytes, so no two fills may have the same.
      const isTaken = (): boolean =>
        bytes.every((byte) => byte === REPEATED_BYTE) || this.fillIn(bytes, -1) !== undefined;
      while (isTaken()) bytes[this.unitBytes - 1]--;
    }
    this.fills.set(stamp, bytes);
    return bytes;
  }
}
