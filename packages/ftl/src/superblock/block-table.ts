import type { Geometry } from '@flashlab/nand';
import { NONE } from '../blocks/linked-lists.js';
import type { Layout } from './layout.js';

/**
 * The physical blocks that make up each of a superblock layer's blocks: one from each column, a column being a plane of a die.
 * Block n takes the nth of each column. Where that is bad it takes another, so a bad block costs the drive one
 * superblock only if its column already has the most.
 */
export class BlockTable {
  /** BlockTable per block, die by die. */
  readonly width: number;
  private readonly table: Int32Array;
  private readonly rows: number;
  /** Per column, erased blocks that belong to nobody. An entry counts only while `inReserve` says so. */
  private readonly spares: number[][];
  private readonly inReserve: Uint8Array;

  constructor(
    private readonly chip: Geometry,
    { stripeDies }: Layout,
  ) {
    this.width = stripeDies * chip.planes;
    this.rows = (chip.blocksPerDie / chip.planes) | 0;
    this.table = new Int32Array(chip.blocks).fill(NONE);
    this.spares = Array.from({ length: chip.dies * chip.planes }, () => []);
    this.inReserve = new Uint8Array(chip.blocks);
  }

  /** A physical block, or NONE. */
  at(block: number, position: number): number {
    return this.table[block * this.width + position];
  }

  of(block: number): number[] {
    const members: number[] = [];
    for (let position = 0; position < this.width; position++) members.push(this.at(block, position));
    return members;
  }

  isWhole(block: number): boolean {
    return !this.table.subarray(block * this.width, (block + 1) * this.width).includes(NONE);
  }

  isGone(block: number): boolean {
    return this.of(block).every((member) => member === NONE);
  }

  put(block: number, physical: number): void {
    this.table[block * this.width + (this.columnOf(physical) % this.width)] = physical;
  }

  drop(block: number, physical: number): void {
    this.table[block * this.width + (this.columnOf(physical) % this.width)] = NONE;
  }

  addReserve(physical: number): void {
    this.inReserve[physical] = 1;
    this.spares[this.columnOf(physical)].push(physical);
  }

  /** Fills all the block's gaps from the spares, or none of them. */
  complete(block: number): boolean {
    if (this.isWhole(block)) return true;
    const found = this.of(block).map((member, position) =>
      member === NONE ? this.replacementFor(block, position) : member,
    );
    if (found.includes(NONE)) return false;
    for (const physical of found) this.inReserve[physical] = 0;
    this.table.set(found, block * this.width);
    return true;
  }

  /** Its members, which must be erased, become spares. */
  dissolve(block: number): void {
    for (const member of this.of(block)) if (member !== NONE) this.addReserve(member);
    this.table.fill(NONE, block * this.width, (block + 1) * this.width);
  }

  private replacementFor(block: number, position: number): number {
    const { planes, blocksPerDie } = this.chip;
    const column = Math.floor(block / this.rows) * this.width + position;
    const natural = Math.floor(column / planes) * blocksPerDie + (block % this.rows) * planes + (column % planes);
    if (this.inReserve[natural]) return natural;
    const spares = this.spares[column];
    while (spares.length > 0 && !this.inReserve[spares[spares.length - 1]]) spares.pop();
    return spares.at(-1) ?? NONE;
  }

  private columnOf(physical: number): number {
    return this.chip.dieOf(physical) * this.chip.planes + (physical % this.chip.planes);
  }
}
