import { Geometry, type Nand, NandError, type PageContents, type Payload } from '@flashlab/nand';
import { FtlConfigError } from '../errors.js';
import { BlockTable } from './block-table.js';
import type { Layout } from './layout.js';

// A unit's entry is its OOB word plus one, so that untouched memory is an erased drive.
export const EMPTY = -1;

// A page's OOB holds the layer's block that it belongs to, then each unit's entry and version.
const HEADER_BYTES = 4;
const TAG_BYTES = 12;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** A superblock layer's tables: where each unit lies on the NAND, what it holds, and which units are still only in RAM. */
export class Units {
  readonly geometry: Geometry;
  readonly table: BlockTable;
  readonly entries: Int32Array;
  /** Kept, and written to the OOB areas, only on a NAND that can be recovered. */
  readonly versions: Float64Array | undefined;
  /** Per block, the units accepted, and those of them that have been programmed. */
  readonly writePoints: Int32Array;
  readonly programmed: Int32Array;
  /** Per block, the payloads of its units in RAM. */
  readonly staged = new Map<number, Payload>();
  /** Blocks that take no more programs until they are erased, each with its physical block that failed, or NONE. */
  readonly failed = new Map<number, number>();
  /** Blocks whose open program unit has left RAM for the backup area of a `BackedLayer`. */
  readonly inBackup = new Set<number>();
  nextVersion = 0;
  private readonly chip: Geometry;
  /** Room for the OOB areas of one program unit, used again for each. */
  private readonly oob: Uint8Array[];
  private readonly view: DataView;

  constructor(
    readonly nand: Nand,
    readonly layout: Layout,
  ) {
    this.chip = nand.geometry;
    this.geometry = new Geometry({
      channels: layout.dies,
      blocksPerDie: this.chip.blocksPerDie / layout.planes,
      pagesPerBlock: layout.unitsPerBlock,
      pageBytes: layout.unitBytes,
    });
    const needed = HEADER_BYTES + TAG_BYTES * layout.unitsPerPage;
    if (nand.keepsVersions && nand.spareBytes < needed) {
      throw new FtlConfigError(
        `recovery needs ${needed} OOB bytes a page (spareBytes), and the drive has ${nand.spareBytes}`,
      );
    }
    const pages = layout.unitsPerProgram / layout.unitsPerPage;
    const buffer = new ArrayBuffer(pages * needed);
    this.oob = Array.from({ length: pages }, (_, page) => new Uint8Array(buffer, page * needed, needed));
    this.view = new DataView(buffer);
    this.table = new BlockTable(this.chip, layout);
    this.entries = new Int32Array(this.geometry.pages);
    this.versions = nand.keepsVersions ? new Float64Array(this.geometry.pages) : undefined;
    this.writePoints = new Int32Array(this.geometry.blocks);
    this.programmed = new Int32Array(this.geometry.blocks);
  }

  /**
   * The physical page of a block's unit. Program units take the stripe's dies in turn. Within one, pages take the
   * planes in turn, then the word line's next page.
   */
  pageAt(block: number, offset: number): number {
    const { unitsPerProgram, unitsPerPage, stripeDies, planes } = this.layout;
    const program = (offset / unitsPerProgram) | 0;
    const page = ((offset - program * unitsPerProgram) / unitsPerPage) | 0;
    const wordLine = (program / stripeDies) | 0;
    const type = (page / planes) | 0;
    const physical = this.table.at(block, this.turnOf(block, program) * planes + page - type * planes);
    return physical * this.chip.pagesPerBlock + wordLine * this.chip.pagesPerWordLine + type;
  }

  /** Which of the stripe's dies takes a block's nth program. Steps of the golden ratio spread any run of blocks evenly. */
  turnOf(block: number, program: number): number {
    const { stripeDies, staggered } = this.layout;
    return (staggered ? program + ((((block * GOLDEN_RATIO) % 1) * stripeDies) | 0) : program) % stripeDies;
  }

  pageOf(location: number): number {
    const block = this.geometry.blockOf(location);
    return this.pageAt(block, location - block * this.geometry.pagesPerBlock);
  }

  isInRam(location: number): boolean {
    const block = this.geometry.blockOf(location);
    const offset = location - block * this.geometry.pagesPerBlock;
    return offset >= this.programmed[block] && offset < this.writePoints[block];
  }

  isFreeToRead(location: number): boolean {
    return this.isInRam(location) && !this.inBackup.has(this.geometry.blockOf(location));
  }

  wearOf(block: number): number {
    let most = 0;
    for (let position = 0; position < this.table.width; position++) {
      const physical = this.table.at(block, position);
      if (physical >= 0) most = Math.max(most, this.nand.eraseCounts[physical]);
    }
    return most;
  }

  payloadOf(location: number): Payload | undefined {
    const { sectorsPerPage } = this.geometry;
    if (this.isInRam(location)) return this.stagedPayload(this.geometry.blockOf(location), location);
    const start = (location % this.layout.unitsPerPage) * sectorsPerPage;
    return this.nand.payloadOf(this.pageOf(location))?.subarray(start, start + sectorsPerPage);
  }

  /** Keeps a unit's version and payload until it is programmed. */
  stage(block: number, location: number, data: Payload | undefined, version: number): void {
    if (this.versions) this.versions[location] = version;
    if (!this.nand.keepsPayloads) return;
    const payload = this.stagedPayload(block, location);
    if (data && data.length !== payload.length) {
      throw new NandError(`program of unit ${location} with ${data.length} sectors, but a unit has ${payload.length}`);
    }
    if (data) payload.set(data);
    else payload.fill(0);
  }

  private stagedPayload(block: number, location: number): Payload {
    const { sectorsPerPage } = this.geometry;
    const { unitsPerProgram } = this.layout;
    const all = this.staged.get(block) ?? new Uint32Array(unitsPerProgram * sectorsPerPage);
    this.staged.set(block, all);
    const start = (location % unitsPerProgram) * sectorsPerPage;
    return all.subarray(start, start + sectorsPerPage);
  }

  /** The pages of the block's open program unit, as the NAND takes them. Undefined if it would keep nothing of them. */
  contentsOf(block: number): PageContents[] | undefined {
    if (!this.versions && !this.nand.keepsPayloads) return undefined;
    const { unitsPerPage, planes } = this.layout;
    const { pagesPerWordLine, sectorsPerPage } = this.chip;
    const first = block * this.geometry.pagesPerBlock + this.programmed[block];
    const contents: PageContents[] = [];
    for (let plane = 0; plane < planes; plane++) {
      for (let page = plane; page < planes * pagesPerWordLine; page += planes) {
        contents.push({
          data: this.staged.get(block)?.subarray(page * sectorsPerPage, (page + 1) * sectorsPerPage),
          bytes: this.versions && {
            spare: this.tags(contents.length, block, first + page * unitsPerPage, this.versions),
          },
        });
      }
    }
    return contents;
  }

  /** The block that a programmed page says it belongs to. */
  ownerOf(page: number): number {
    return this.tagsOf(page).getInt32(0, true);
  }

  /** Takes the entries of a page's units from its OOB. */
  load(page: number, firstLocation: number): void {
    const tags = this.tagsOf(page);
    for (let slot = 0, at = HEADER_BYTES; slot < this.layout.unitsPerPage; slot++, at += TAG_BYTES) {
      this.restore(firstLocation + slot, tags.getInt32(at, true), tags.getFloat64(at + 4, true));
    }
  }

  restore(location: number, entry: number, version: number): void {
    this.entries[location] = entry;
    if (this.versions) this.versions[location] = version;
    this.nextVersion = Math.max(this.nextVersion, version + 1);
  }

  /** @param index which page of the program unit, in the NAND's order */
  private tags(index: number, block: number, firstLocation: number, versions: Float64Array): Uint8Array {
    const { view, entries } = this;
    const bytes = this.oob[index];
    view.setInt32(bytes.byteOffset, block, true);
    for (let slot = 0, at = bytes.byteOffset + HEADER_BYTES; slot < this.layout.unitsPerPage; slot++, at += TAG_BYTES) {
      view.setInt32(at, entries[firstLocation + slot], true);
      view.setFloat64(at + 4, versions[firstLocation + slot], true);
    }
    return bytes;
  }

  private tagsOf(page: number): DataView {
    this.oob[0].fill(0xff).set(this.nand.bytesOf(page)?.spare ?? []);
    return this.view;
  }
}
