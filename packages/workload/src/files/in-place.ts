// Files in extents that are overwritten where they lie, as in ext4 and XFS. There are no block groups.
import { ExtentMap, HOLE } from './extents.js';
import type { Inode } from './inode.js';
import { type Layout, NoSpace } from './layout.js';
import type { RequestQueue } from './request-queue.js';

/** A longer write is content with an extent of 8 MiB, which is the most that ext4 asks its allocator for. */
const LONG_ENOUGH_BLOCKS = 2048;

class FreeSpace {
  /** No block from here on has ever been used. */
  unusedFrom = 0;
  /** How many blocks the last `take` got. */
  taken = 0;
  /** The extents that were freed, in order of address. */
  private readonly starts: number[] = [];
  private readonly lengths: number[] = [];

  constructor(readonly blocks: number) {}

  /** Up to `count` blocks from the lowest extent that is long enough, or else from the longest. */
  take(count: number): number {
    const { starts, lengths } = this;
    const enough = Math.min(count, LONG_ENOUGH_BLOCKS);
    let best = 0;
    for (let index = 1; index < lengths.length && lengths[best] < enough; index++) {
      if (lengths[index] > lengths[best]) best = index;
    }
    const length = lengths[best] ?? 0;
    if (length < enough && this.blocks - this.unusedFrom > length) return this.takeUnused(count);
    if (length === 0) throw new NoSpace();
    const address = starts[best];
    this.taken = Math.min(count, length);
    starts[best] += this.taken;
    lengths[best] -= this.taken;
    if (lengths[best] === 0) this.drop(best);
    return address;
  }

  takeUnused(count: number): number {
    if (this.unusedFrom === this.blocks) return this.take(count);
    this.taken = Math.min(count, this.blocks - this.unusedFrom);
    this.unusedFrom += this.taken;
    return this.unusedFrom - this.taken;
  }

  give(address: number, count: number): void {
    const { starts, lengths } = this;
    let at = 0;
    for (let high = starts.length; at < high; ) {
      const middle = (at + high) >> 1;
      if (starts[middle] < address) at = middle + 1;
      else high = middle;
    }
    const joinsNext = at < starts.length && starts[at] === address + count;
    if (at > 0 && starts[at - 1] + lengths[at - 1] === address) {
      lengths[at - 1] += count + (joinsNext ? lengths[at] : 0);
      if (joinsNext) this.drop(at);
    } else if (joinsNext) {
      starts[at] = address;
      lengths[at] += count;
    } else {
      starts.splice(at, 0, address);
      lengths.splice(at, 0, count);
    }
  }

  private drop(index: number): void {
    this.starts.splice(index, 1);
    this.lengths.splice(index, 1);
  }
}

export class InPlace implements Layout {
  oldBlocks = 0;
  private readonly free: FreeSpace;
  /** What `format` kept for old data. */
  private readonly kept = { next: 0, end: 0 };

  constructor(
    readonly roomBlocks: number,
    private readonly discards: boolean,
    private readonly queue: RequestQueue,
  ) {
    this.free = new FreeSpace(roomBlocks);
  }

  format(oldBlocks: number): void {
    this.kept.next = this.free.unusedFrom;
    this.kept.end = this.free.unusedFrom = Math.min(this.free.blocks, this.kept.next + oldBlocks);
    if (this.discards) this.queue.trim(this.free.unusedFrom, this.free.blocks - this.free.unusedFrom, 0);
  }

  /** Freed space has been trimmed, and a read of it would cost the drive nothing, so unused space comes first. */
  adopt({ extents }: Inode, first: number, end: number): void {
    const { kept } = this;
    const count = Math.min(end - first, kept.end - kept.next);
    if (count > 0) extents.insert(first, count, kept.next);
    kept.next += count;
    this.oldBlocks += end - first;
    for (let block = first + count; block < end; block += this.free.taken) {
      const address = this.free.takeUnused(end - block);
      extents.insert(block, this.free.taken, address);
    }
  }

  reserve(file: Inode, first: number, end: number): void {
    if (file.hasUnknownSize) return;
    file.reserved ??= new ExtentMap();
    const { extents, reserved } = file;
    for (let block = first; block < end; ) {
      let count = reserved.find(block, extents.find(block, end - block));
      if (extents.address === HOLE && reserved.address === HOLE) {
        const address = this.free.take(count);
        count = this.free.taken;
        reserved.insert(block, count, address);
      }
      block += count;
    }
  }

  write(file: Inode, first: number, end: number, origin: number): boolean {
    const { extents, reserved } = file;
    let grew = false;
    for (let block = first; block < end; ) {
      let count = extents.find(block, end - block);
      let { address } = extents;
      if (address === HOLE && file.hasUnknownSize) {
        this.adopt(file, block, block + count);
        continue;
      }
      if (address === HOLE) {
        if (reserved) {
          count = reserved.find(block, count);
          address = reserved.address;
          reserved.remove(block, block + count, () => {});
        }
        if (address === HOLE) {
          address = this.free.take(count);
          count = this.free.taken;
        }
        extents.insert(block, count, address);
        grew = true;
      }
      this.queue.write(address, count, file.stream, origin);
      block += count;
    }
    return grew;
  }

  release(file: Inode, first: number, end: number): void {
    const freed = (address: number, count: number): void => {
      this.free.give(address, count);
      if (this.discards) this.queue.trim(address, count, file.stream);
    };
    file.extents.remove(first, end, freed);
    file.reserved?.remove(first, end, freed);
  }
}
