import type { Nand } from '@flashlab/nand';
import { erases, isBlockFailure } from '../blocks/bad-blocks.js';
import { NONE } from '../blocks/linked-lists.js';
import { ReadOnlyError } from '../errors.js';
import type { SuperblockLayer } from '../superblock/layer.js';
import { Chain } from './chain.js';

/**
 * Gives zones their blocks, from a pool for each group of dies. Padding and torn programs take room, so a zone may
 * spill into more blocks than its share. When a pool runs low, such zones are rewritten without the gaps.
 */
export class ZoneBlocks {
  rewrites = 0;
  /** Erased blocks, in the order that they were erased. */
  private readonly pools: number[][];

  /** @param chains by zone. Any other block that holds something is left from work that a power cut interrupted. */
  constructor(
    private readonly nand: Nand,
    private readonly layer: SuperblockLayer,
    private readonly blocksPerZone: number,
    private readonly chains: Chain[],
  ) {
    const owned = new Set(chains.flatMap(({ blocks }) => blocks));
    this.pools = Array.from({ length: layer.geometry.dies }, () => []);
    for (let block = 0; block < layer.geometry.blocks; block++) {
      if (!owned.has(block) && !layer.isBad(block)) this.release(block);
    }
  }

  /** Runs one program at the end of a zone's blocks, again after each failure. Returns where it went. */
  program(zone: number, work: (location: number, block: number) => void): number {
    for (;;) {
      if (this.endOf(this.chains[zone]) === NONE) this.reclaim(zone % this.pools.length);
      const location = this.roomIn(this.chains[zone], zone);
      if (withoutFailure(() => work(location, this.layer.geometry.blockOf(location)))) return location;
      this.rewrite(zone);
    }
  }

  /** The units of its blocks that a zone has used, for data or not. */
  unitsUsedBy(zone: number): number {
    const { blocks } = this.chains[zone];
    const last = blocks.length - 1;
    return last < 0 ? 0 : last * this.layer.layout.unitsPerBlock + this.layer.writePointOf(blocks[last]);
  }

  /** The zone changes at once, so a power cut among the erases leaves nothing of its old blocks. */
  replace(zone: number, chain: Chain): void {
    const { blocks } = this.chains[zone];
    this.chains[zone] = chain;
    for (const block of blocks) this.release(block);
  }

  private reclaim(group: number): void {
    const { chains, pools, blocksPerZone } = this;
    const reserve = blocksPerZone + this.nand.badBlocks.max;
    for (let zone = group; zone < chains.length && pools[group].length <= reserve; zone += pools.length) {
      if (chains[zone].blocks.length > blocksPerZone) this.rewrite(zone);
    }
  }

  private rewrite(zone: number): void {
    const was = this.nand.workFor('gc');
    try {
      for (let done = false; !done; ) {
        const fresh = new Chain();
        done = withoutFailure(() => this.copy(zone, fresh));
        if (done) this.replace(zone, fresh);
        else for (const block of fresh.blocks) this.release(block);
      }
      this.rewrites++;
    } finally {
      this.nand.workFor(was);
    }
  }

  private copy(zone: number, to: Chain): void {
    const { layer } = this;
    const { pagesPerBlock, sectorsPerPage } = layer.geometry;
    const from = this.chains[zone];
    const units = Math.ceil(from.sectors / sectorsPerPage);
    const sources = Int32Array.from({ length: units }, (_, unit) => from.locate(unit));
    layer.beginCopies();
    for (let unit = 0; unit < units; unit += pagesPerBlock) {
      const location = this.roomIn(to, zone);
      layer.copyPages(sources, unit, Math.min(units, unit + pagesPerBlock), location);
      layer.pad(layer.geometry.blockOf(location));
      to.note(unit, location);
    }
    to.sectors = from.sectors;
  }

  /** The next location in a chain's last block, or NONE. */
  private endOf({ blocks }: Chain): number {
    const { unitsPerBlock } = this.layer.layout;
    const block = blocks.at(-1);
    const used = block === undefined ? unitsPerBlock : this.layer.writePointOf(block);
    return block === undefined || used === unitsPerBlock ? NONE : block * unitsPerBlock + used;
  }

  private roomIn(chain: Chain, zone: number): number {
    if (this.endOf(chain) === NONE) {
      const block = this.pools[zone % this.pools.length].shift();
      if (block === undefined) {
        throw new ReadOnlyError(
          `bad blocks have used up the reserve blocks, and zone ${zone} has no block to go on in`,
        );
      }
      chain.blocks.push(block);
    }
    return this.endOf(chain);
  }

  private release(block: number): void {
    const { layer } = this;
    if (layer.writePointOf(block) === 0 || erases(layer, block)) this.pools[layer.geometry.dieOf(block)].push(block);
  }
}

function withoutFailure(work: () => void): boolean {
  try {
    work();
    return true;
  } catch (error) {
    if (isBlockFailure(error)) return false;
    throw error;
  }
}
