import type { Geometry } from '@flashlab/nand';
import { NONE } from '../blocks/linked-lists.js';
import type { Layout } from './layout.js';

/**
 * The physical blocks that make up each of a superblock layer's blocks: one from each column, a column being a plane of a die.
 * Block n takes the nth of each column. Where that is bad it takes another, so a bad block costs the drive one
 * superblock only if its column already has the most.
 */
export class BlockTable {
  /** Physical blocks per superblock, die by die. */
  readonly width: number;
  private readonly table: Int32Array;
  private readonly rows: number;
  /** Per column, erased blocks that belong to nobody. An entry counts only while `inReserve` says so. */
  private readonly reserves: number[][];
  private readonly inReserve: Uint8Array;

  constructor(
    private readonly chip: Geometry,
    { stripeDies }: Layout,
  ) {
    this.width = stripeDies * chip.planes;
    this.rows = (chip.blocksPerDie / chip.planes) | 0;
    this.table = new Int32Array(chip.blocks).fill(NONE);
    this.reserves = Array.from({ length: chip.dies * chip.planes }, () => []);
    this.inReserve = new Uint8Array(chip.blocks);
  }

  /** A physical block, or NONE. */
  at(block: number, position: number): number {
    return this.table[block * this.width + position];
  }

  of(block: number): number[] {
    const blocks: number[] = [];
    for (let position = 0; position < this.width; position++) blocks.push(this.at(block, position));
    return blocks;
  }

  /** The superblock that a physical block belongs to, or NONE. */
  blockWith(physical: number): number {
    const at = this.table.indexOf(physical);
    return at < 0 ? NONE : Math.floor(at / this.width);
  }

  isWhole(block: number): boolean {
    return !this.table.subarray(block * this.width, (block + 1) * this.width).includes(NONE);
  }

  isGone(block: number): boolean {
    return this.of(block).every((physical) => physical === NONE);
  }

  put(block: number, physical: number): void {
    this.table[block * this.width + (this.columnOf(physical) % this.width)] = physical;
  }

  drop(block: number, physical: number): void {
    this.table[block * this.width + (this.columnOf(physical) % this.width)] = NONE;
  }

  addReserve(physical: number): void {
    this.inReserve[physical] = 1;
    this.reserves[this.columnOf(physical)].push(physical);
  }

  /** Fills all the block's gaps from the reserves, or none of them. */
  complete(block: number): boolean {
    if (this.isWhole(block)) return true;
    const found = this.of(block).map((physical, position) =>
      physical === NONE ? this.replacementFor(block, position) : physical,
    );
    if (found.includes(NONE)) return false;
    for (const physical of found) this.inReserve[physical] = 0;
    this.table.set(found, block * this.width);
    return true;
  }

  /** Its physical blocks, which must be erased, become reserve blocks. */
  dissolve(block: number): void {
    for (const physical of this.of(block)) if (physical !== NONE) this.addReserve(physical);
    this.table.fill(NONE, block * this.width, (block + 1) * this.width);
  }

  private replacementFor(block: number, position: number): number {
    const { planes, blocksPerDie } = this.chip;
    const column = Math.floor(block / this.rows) * this.width + position;
    const natural = Math.floor(column / planes) * blocksPerDie + (block % this.rows) * planes + (column % planes);
    if (this.inReserve[natural]) return natural;
    const reserves = this.reserves[column];
    while (reserves.length > 0 && !this.inReserve[reserves[reserves.length - 1]]) reserves.pop();
    return reserves.at(-1) ?? NONE;
  }

  private columnOf(physical: number): number {
    return this.chip.dieOf(physical) * this.chip.planes + (physical % this.chip.planes);
  }
}
