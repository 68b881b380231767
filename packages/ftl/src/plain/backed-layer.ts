import type { Nand, Payload, ProgramBuffer } from '@flashlab/nand';
import { erases } from '../blocks/bad-blocks.js';
import { NONE } from '../blocks/linked-lists.js';
import { type LayerSettings, SuperblockLayer } from '../superblock/layer.js';
import type { Layout } from '../superblock/layout.js';
import { EMPTY } from '../superblock/units.js';

export interface BackedSettings extends LayerSettings {
  /** The most blocks that may have units in RAM at once. */
  openBlocks: number;
}

/**
 * The superblock layer under an FTL that knows nothing of it. Such an FTL counts on every page of a block, so padding
 * cannot take any. An open program unit is padded into a backup area instead, as real drives do with SLC blocks, and
 * is programmed in its own place once it is full. Like `metadata`, that area costs programs and takes no room.
 *
 * One of these serves a NAND through all its power cycles. Its tables stand for what a scan would find.
 */
export class BackedLayer extends SuperblockLayer {
  /** Backups that were made only to free a program buffer for another block. */
  evictions = 0;
  /** Per unit, the order in which it was accepted. The NAND has one serial number for all the units of a page. */
  serials: Float64Array | undefined;
  nextSerial = 0;
  /** The blocks that hold a program buffer, least recently written first. */
  private open: number[] = [];
  /** Per block, the write point at its last backup. */
  private readonly backedUpTo: Int32Array;
  /** The data of program units whose own word lines a power cut has spoilt, by their first unit. */
  private readonly displaced = new Map<number, Payload>();
  private erasing = NONE;

  constructor(
    nand: Nand,
    layout: Layout,
    private readonly settings: BackedSettings,
  ) {
    super(nand, layout, { metadata: settings.metadata });
    this.backedUpTo = new Int32Array(this.geometry.blocks);
    if (nand.keepsVersions) this.keepSerials();
    if (settings.powerProtected) nand.protectPrograms();
  }

  keepSerials(): void {
    this.serials ??= new Float64Array(this.geometry.pages);
  }

  /** Gives the block a program buffer, and moves its write point up to `offset`. */
  prepare(block: number, offset: number): void {
    if (this.open[this.open.length - 1] !== block) this.reopen(block);
    const { unitsPerProgram } = this.layout;
    const first = block * this.geometry.pagesPerBlock;
    for (let at = this.writePoints[block]; at < offset; at = this.writePoints[block]) {
      const count = Math.min(offset - at, unitsPerProgram - this.unitsInRam(block));
      this.entries.fill(EMPTY, first + at, first + at + count);
      // A chip lets whole word lines be skipped.
      if (count === unitsPerProgram) this.writePoints[block] = this.programmed[block] = at + count;
      else {
        this.accept(block, count);
        // They count once they are programmed.
        this.counts.programs -= count;
      }
    }
  }

  /** Makes all that has been accepted outlast a power cut. */
  secure(): void {
    if (!this.settings.powerProtected) for (const block of this.open) this.backUp(block);
  }

  /** Empties the RAM, protected or not. */
  drain(): void {
    for (const block of this.open.splice(0)) this.close(block);
  }

  /** Frees the block's program buffer. Its units are read from the backup area until it is written again. */
  close(block: number): void {
    this.backUp(block);
    if (this.unitsInRam(block) > 0) this.units.inBackup.add(block);
  }

  /** Marks the physical block in which a program has failed, if one has. */
  override markBad(block: number): void {
    this.secure();
    const physical = this.units.failed.get(block) ?? NONE;
    if (physical !== NONE) this.nand.markBad(physical);
  }

  override erase(block: number): void {
    this.secure();
    // Requests may be waiting for its program.
    this.backUp(block);
    this.backedUpTo[block] = 0;
    this.units.inBackup.delete(block);
    for (const start of this.displaced.keys()) if (this.geometry.blockOf(start) === block) this.displaced.delete(start);
    this.erasing = block;
    try {
      super.erase(block);
    } catch (error) {
      if ((error as Error).name !== 'PowerLoss') this.erasing = NONE;
      throw error;
    }
    this.erasing = NONE;
  }

  override payloadOf(location: number): Payload | undefined {
    if (this.displaced.size === 0 || this.units.isInRam(location)) return super.payloadOf(location);
    const { sectorsPerPage } = this.geometry;
    const slot = location % this.layout.unitsPerProgram;
    const all = this.displaced.get(location - slot);
    return all ? all.subarray(slot * sectorsPerPage, (slot + 1) * sectorsPerPage) : super.payloadOf(location);
  }

  /**
   * Leaves the flash as it was at some moment since the last `secure`, between two of the FTL's operations.
   * Units that came after one that was lost are dropped too, since they may point to it.
   */
  powerOn(): void {
    const { nand, geometry, erasing } = this;
    const firstLost = Math.min(this.nextSerial, ...this.open.map((block) => this.firstLostIn(block)));
    // Counts start again at power-on, as those of a new layer would.
    Object.assign(this.counts, { reads: 0, programs: 0, erases: 0, copies: 0, padding: 0, metadata: 0 });
    this.evictions = 0;
    this.buffers.fill(undefined);
    this.open = [];
    for (let block = 0; block < geometry.blocks; block++) {
      if (block !== erasing && !this.units.failed.has(block) && !this.isBad(block)) this.rollBack(block, firstLost);
      this.close(block);
    }
    if (erasing !== NONE) erases(this, erasing);
    // Each block's first OOB says which superblock it is part of. The FTL pays for whatever else it reads.
    for (let physical = 0; physical < nand.geometry.blocks; physical++) {
      if (nand.writePointOf(physical) > 0) nand.readPart(physical * nand.geometry.pagesPerBlock, 0, false);
    }
  }

  protected override send(block: number, firstPages: readonly number[], buffer: ProgramBuffer | undefined): void {
    const chip = this.nand.geometry;
    const physical = chip.blockOf(firstPages[0]);
    if (this.nand.writePointOf(physical) <= firstPages[0] - physical * chip.pagesPerBlock) {
      super.send(block, firstPages, buffer);
    } else {
      const data = this.units.staged.get(block);
      if (data) this.displaced.set(block * this.geometry.pagesPerBlock + this.programmed[block], data.slice());
      this.programAside(block, buffer);
    }
    this.countPadding(block);
  }

  private reopen(block: number): void {
    const others = this.open.filter((each) => each !== block && this.unitsInRam(each) > 0);
    if (others.length >= this.settings.openBlocks) {
      this.close(others.shift() as number);
      this.evictions++;
    }
    others.push(block);
    this.open = others;
    if (!this.units.inBackup.delete(block)) return;
    const { unitsPerPage } = this.layout;
    const { pageBytes } = this.nand.geometry;
    for (let offset = this.programmed[block]; offset < this.writePoints[block]; offset += unitsPerPage) {
      this.nand.readPart(this.units.pageAt(block, offset), pageBytes, false, this.bufferFor(block));
    }
  }

  private backUp(block: number): void {
    const isSafe = this.unitsInRam(block) === 0 || this.backedUpTo[block] === this.writePoints[block];
    if (isSafe && this.buffers[block] === undefined) return;
    const buffer = this.bufferFor(block);
    this.buffers[block] = undefined;
    if (buffer) this.nand.join(buffer);
    this.programAside(block, buffer);
    this.countPadding(block);
    this.backedUpTo[block] = this.writePoints[block];
  }

  /** A unit is data in the first program that holds it. All else in a program is padding. */
  private countPadding(block: number): void {
    const first = block * this.geometry.pagesPerBlock;
    let padding = this.layout.unitsPerProgram;
    for (let offset = this.safeUpTo(block); offset < this.writePoints[block]; offset++) {
      if (this.entries[first + offset] > 0) padding--;
    }
    this.counts.programs += padding;
    this.counts.padding += padding;
  }

  /** The block's units before this are on flash, in their own place or in a backup. */
  private safeUpTo(block: number): number {
    return Math.max(this.programmed[block], this.backedUpTo[block]);
  }

  /** A program of the backup area, on the die that the block's open program unit belongs to. */
  private programAside(block: number, buffer: ProgramBuffer | undefined): void {
    const { unitsPerProgram, unitsPerPage } = this.layout;
    const die = this.nand.geometry.dieOfPage(this.units.pageAt(block, this.programmed[block]));
    this.reader.forgetSensing();
    this.nand.programOverhead(die, unitsPerProgram / unitsPerPage, buffer);
  }

  /** The serial number of the oldest unit that only unprotected RAM holds. */
  private firstLostIn(block: number): number {
    const first = block * this.geometry.pagesPerBlock;
    const end = this.settings.powerProtected ? 0 : this.writePoints[block];
    for (let offset = this.safeUpTo(block); offset < end; offset++) {
      if (this.entries[first + offset] > 0) return this.serialOf(first + offset);
    }
    return Number.POSITIVE_INFINITY;
  }

  private rollBack(block: number, firstLost: number): void {
    const { entries, units } = this;
    const first = block * this.geometry.pagesPerBlock;
    let end = this.writePoints[block];
    while (end > 0 && !(entries[first + end - 1] > 0 && this.serialOf(first + end - 1) < firstLost)) end--;
    if (end === this.writePoints[block]) return;
    const start = end - (end % this.layout.unitsPerProgram);
    for (let at = first + start; at < first + end; at++) {
      if (entries[at] > 0) units.stage(block, at, this.payloadOf(at), units.versions?.[at] ?? 0);
    }
    entries.fill(0, first + end, first + this.writePoints[block]);
    this.backedUpTo[block] = Math.min(this.safeUpTo(block), end);
    this.writePoints[block] = end;
    this.programmed[block] = start;
    units.inBackup.delete(block);
  }

  override serialOf(location: number): number {
    return this.serials ? this.serials[location] : this.nand.serialOf(0);
  }
}
