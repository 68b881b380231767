import type { Random } from '../../random.js';
import { Permutation } from '../permutation.js';
import { BlockMap } from './block-map.js';
import { NONE } from './distributions.js';
import type { FileLayout, Layout } from './layout.js';

/** How far a pass has got in one file. Offsets are from the file's start, and `side` is the index of a direction. */
export class Cursor {
  /** Each direction goes on from its own last request. */
  readonly starts = [NONE, NONE];
  readonly ends: number[];
  /** The start of the region, or of the present strided zone. */
  private originBytes: number;
  private readonly blocks: number;
  private readonly order: Permutation | undefined;
  private ordered = 0;
  private map: BlockMap | undefined;

  constructor(
    readonly file: FileLayout,
    private readonly layout: Layout,
    private readonly random: () => Random,
  ) {
    this.originBytes = file.startBytes;
    this.ends = [file.startBytes, file.startBytes];
    this.blocks = Math.max(1, ...file.blocks);
    this.order = layout.randomMap === 'permutation' ? new Permutation(this.blocks, random()) : undefined;
  }

  /** The same sweep again, with the random numbers that come next. */
  rewind(): void {
    this.originBytes = this.file.startBytes;
    this.restartZone();
  }

  /** The bytes that a request at this offset may have. Strided zones run on to the file's end. */
  roomAt(offsetBytes: number, side: number): number {
    const { file, layout } = this;
    const { least, most } = layout.directions[side].sizes;
    const endBytes = file.startBytes + file.regionBytes;
    return (layout.strided && least === most ? file.fileBytes : endBytes) - offsetBytes;
  }

  /** Before a request of a strided job, which has moved `zoneBytes` in its zone. Returns whether it began another zone. */
  stride(side: number, zoneBytes: number): boolean {
    const { sizeBytes, rangeBytes, skipBytes } = this.layout.strided as NonNullable<Layout['strided']>;
    const movesOn = zoneBytes >= sizeBytes;
    if (movesOn) this.originBytes += rangeBytes + skipBytes;
    if (this.originBytes >= this.file.fileBytes) this.originBytes = this.file.startBytes;
    if (this.ends[side] >= this.originBytes + rangeBytes) this.ends[side] = this.originBytes;
    if (movesOn || zoneBytes % rangeBytes === 0) this.restartZone();
    return movesOn;
  }

  /** Sends one direction back to the start, if it has reached the end. */
  wrap(side: number): void {
    if (this.ends[side] >= this.file.startBytes + this.file.regionBytes) this.ends[side] = this.originBytes;
  }

  /** Where the last request began. */
  same(side: number): number {
    return this.starts[side] === NONE ? this.originBytes : this.starts[side];
  }

  /** After the last request and the gap. */
  following(side: number): number {
    const { originBytes, layout } = this;
    const { regionBytes, fileBytes } = this.file;
    const { skipBytes } = layout;
    if (this.ends[side] >= fileBytes) return NONE;
    let next = this.ends[side] - originBytes;
    if (next === 0 && originBytes > 0 && skipBytes < 0) next = regionBytes - originBytes;
    if (next !== 0 && skipBytes !== 0) {
      next += skipBytes;
      // A gap that leads off the file wraps within the pass. fio then adds the region's start twice.
      if (next < 0 || next >= fileBytes) next = skipBytes > 0 ? originBytes : regionBytes + skipBytes;
    }
    const fits = this.roomAt(originBytes + next, side) >= layout.directions[side].sizes.least;
    return next >= 0 && next < regionBytes && fits ? originBytes + next : NONE;
  }

  drawn(side: number): number {
    const { file, layout } = this;
    const blocks = file.blocks[side];
    if (blocks < 1) return NONE;
    let block: number;
    if (this.order) block = this.ordered < this.blocks ? this.order.at(this.ordered++) % blocks : NONE;
    else block = file.draws[side]?.(this.random()) ?? this.random().below(blocks);
    if (layout.randomMap === 'next-free') {
      this.map ??= new BlockMap(this.blocks);
      block = this.map.freeFrom(block);
    }
    return block === NONE || block >= blocks ? NONE : this.originBytes + block * layout.directions[side].alignBytes;
  }

  /** Enters a drawn request in the random map. Returns its length, cut short at a block that the pass has been to. */
  take(side: number, offsetBytes: number, lengthBytes: number): number {
    if (!this.map) return lengthBytes;
    const { least } = this.layout.directions[side].sizes;
    const taken = this.map.take(Math.floor((offsetBytes - this.originBytes) / least), Math.ceil(lengthBytes / least));
    return Math.min(lengthBytes, taken * least);
  }

  private restartZone(): void {
    this.starts.fill(NONE);
    this.ends.fill(this.originBytes);
    this.map = undefined;
    this.ordered = 0;
  }
}
