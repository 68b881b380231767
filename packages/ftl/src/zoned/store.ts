import type { Nand, Payload } from '@flashlab/nand';
import { FtlConfigError } from '../errors.js';
import { SuperblockLayer } from '../superblock/layer.js';
import { ZoneBlocks } from './blocks.js';
import { Chain } from './chain.js';
import type { ZoneShape } from './options.js';

/** A zone's latest sectors, which wait in RAM to fill a program. */
interface Tail {
  /** Within the zone. It starts at a whole unit, so it may repeat sectors that a flush has stored. */
  start: number;
  end: number;
  data: Payload | undefined;
}

/**
 * What outlasts a power cut beside the flash. Each zone's list of blocks and its mark of a finish stand for the
 * firmware's small journal, whose programs are not modelled. Write pointers are found again from the flash.
 */
interface Records {
  shape: string;
  chains: Chain[];
  finished: Uint8Array;
  /** Only behind capacitors. */
  tails: Map<number, Tail> | undefined;
}

const recordsOf = new WeakMap<Nand, Records>();
const NO_PAYLOAD: Payload = new Uint32Array(0);

/**
 * The data of zones, each written in order. It knows nothing of states and limits. Sectors count from a zone's start.
 * @hidden It is the device's own, and the drive's.
 */
export class ZoneStore {
  readonly layer: SuperblockLayer;
  /** @deprecated Use `layer`. */
  readonly medium: SuperblockLayer;
  readonly blocks: ZoneBlocks;
  /** Written, and not yet handed to the flash. */
  sectorsInRam = 0;
  /** Units that were programmed for the first time, since the start was over. */
  hostUnits = 0;
  private readonly chains: Chain[];
  private readonly finished: Uint8Array;
  private readonly tails: Map<number, Tail>;
  private readonly unitSectors: number;
  private readonly programSectors: number;
  private readonly capacity: number;

  constructor(nand: Nand, shape: ZoneShape, zones: number, powerProtected: boolean) {
    const name = JSON.stringify([shape, zones]);
    const saved = recordsOf.get(nand);
    if (saved && saved.shape !== name) throw new FtlConfigError('this NAND already holds zones of another shape');
    if (powerProtected) nand.protectPrograms();
    this.layer = this.medium = new SuperblockLayer(nand, shape.layout);
    this.unitSectors = this.layer.geometry.sectorsPerPage;
    this.programSectors = this.unitSectors * shape.layout.unitsPerProgram;
    this.capacity = (shape.capacityBytes / shape.layout.unitBytes) * this.unitSectors;
    this.chains = Array.from({ length: zones }, (_, zone) => this.scan(saved?.chains[zone].blocks ?? []));
    this.finished = saved?.finished ?? new Uint8Array(zones);
    this.tails = saved?.tails ?? new Map();
    const { chains, finished } = this;
    recordsOf.set(nand, { shape: name, chains, finished, tails: powerProtected ? this.tails : undefined });
    this.blocks = new ZoneBlocks(nand, this.layer, shape.blocksPerZone, chains);
    for (const [zone, { end }] of this.tails) this.sectorsInRam += end - chains[zone].sectors;
    for (const zone of this.tails.keys()) if (this.sectorsUntilProgram(zone) === 0) this.commit(zone);
    this.hostUnits = 0;
  }

  written(zone: number): number {
    return this.tails.get(zone)?.end ?? this.chains[zone].sectors;
  }

  stored(zone: number): number {
    return this.chains[zone].sectors;
  }

  isFull(zone: number): boolean {
    return this.finished[zone] === 1 || this.written(zone) === this.capacity;
  }

  /** How many more sectors set off the zone's next program. */
  sectorsUntilProgram(zone: number): number {
    const { sectors } = this.chains[zone];
    const start = sectors - (sectors % this.unitSectors);
    return Math.min(start + this.programSectors, this.capacity) - this.written(zone);
  }

  /** Whether the zone's next write goes on in a unit that must first be read from flash. */
  readsBack(zone: number): boolean {
    return this.stored(zone) % this.unitSectors !== 0 && !this.tails.has(zone);
  }

  /** The zones with sectors in RAM, the one that has waited longest first. */
  waiting(): number[] {
    return [...this.tails.keys()];
  }

  /** Returns undefined for an unwritten unit. One that is not `paid` for takes no flash read. */
  read(zone: number, unit: number, paid: boolean): Payload | undefined {
    const { layer, unitSectors } = this;
    const sector = unit * unitSectors;
    const tail = this.tails.get(zone);
    if (sector >= (tail?.end ?? this.chains[zone].sectors)) return undefined;
    if (tail && sector >= tail.start) {
      return tail.data?.slice(sector - tail.start, sector - tail.start + unitSectors) ?? NO_PAYLOAD;
    }
    const location = this.chains[zone].locate(unit);
    return paid ? layer.read(location) : (layer.payloadOf(location) ?? NO_PAYLOAD);
  }

  add(zone: number, count: number, data: Payload | undefined): void {
    for (let done = 0; done < count; ) {
      const tail = this.tails.get(zone) ?? this.newTail(zone);
      const room = this.sectorsUntilProgram(zone);
      const taken = Math.min(room, count - done);
      if (data) tail.data?.set(data.subarray(done, done + taken), tail.end - tail.start);
      tail.end += taken;
      done += taken;
      this.sectorsInRam += taken;
      if (taken === room) this.commit(zone);
    }
  }

  /** Programs what the zone has in RAM, padded if need be. A unit's OOB word says how far its data reaches. */
  commit(zone: number): void {
    const { layer, unitSectors } = this;
    const tail = this.tails.get(zone);
    if (!tail) return;
    const { start, end, data } = tail;
    const location = this.blocks.program(zone, (first, block) => {
      for (let at = 0, to = first; start + at < end; at += unitSectors) {
        layer.program(to++, Math.min(end, start + at + unitSectors), data?.subarray(at, at + unitSectors));
      }
      layer.pad(block);
    });
    const chain = this.chains[zone];
    chain.note(start / unitSectors, location);
    this.hostUnits += Math.ceil(end / unitSectors) - Math.ceil(chain.sectors / unitSectors);
    this.dropTail(zone);
    chain.sectors = end;
  }

  finish(zone: number): void {
    this.commit(zone);
    this.finished[zone] = 1;
  }

  /** Pads a finished zone by one program. Returns false if it needs none. */
  pad(zone: number): boolean {
    const { layer, blocks } = this;
    if (!this.finished[zone] || this.stored(zone) === 0) return false;
    if (blocks.unitsUsedBy(zone) * this.unitSectors >= this.capacity) return false;
    blocks.program(zone, (_location, block) => layer.padTo(block, layer.writePointOf(block) + 1));
    return true;
  }

  reset(zone: number): void {
    this.dropTail(zone);
    this.finished[zone] = 0;
    this.blocks.replace(zone, new Chain());
  }

  private newTail(zone: number): Tail {
    const { layer, unitSectors } = this;
    const chain = this.chains[zone];
    const start = chain.sectors - (chain.sectors % unitSectors);
    const data = layer.keepsPayloads ? new Uint32Array(this.programSectors) : undefined;
    const begun = this.readsBack(zone) ? layer.read(chain.locate(start / unitSectors)) : undefined;
    if (begun) data?.set(begun);
    const tail = { start, end: chain.sectors, data };
    this.tails.set(zone, tail);
    return tail;
  }

  private dropTail(zone: number): void {
    this.sectorsInRam -= this.written(zone) - this.stored(zone);
    this.tails.delete(zone);
  }

  /** Finds a zone's data from the OOB words of its blocks. */
  private scan(blocks: number[]): Chain {
    const { layer } = this;
    const { unitsPerBlock } = layer.layout;
    const chain = new Chain(blocks.filter((block) => layer.writePointOf(block) > 0 && !layer.isBad(block)));
    for (const block of chain.blocks) {
      for (let location = block * unitsPerBlock; location < (block + 1) * unitsPerBlock; location++) {
        const reached = layer.spareOf(location);
        if (reached <= 0) continue;
        chain.note(Math.ceil(reached / this.unitSectors) - 1, location);
        chain.sectors = reached;
      }
    }
    return chain;
  }
}
