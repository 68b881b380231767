// A log-structured layout, as in F2FS. Each stream has a head of its own, and so have
// the journal and the cleaner. Cleaning is greedy, and waits until space runs out. Freed holes are never written in place.
import type { Warn } from '../errors.js';
import { Op, Origin } from '../request.js';
import type { Inode } from './inode.js';
import { type Layout, NoSpace } from './layout.js';
import type { RequestQueue } from './request-queue.js';

/** How the space is divided. On a zoned drive, a segment is a zone. */
export interface Segments {
  count: number;
  /** From one's start to the next, and how much of that can be written. */
  strideBlocks: number;
  capacityBlocks: number;
  /** How many may be partly written at a time. */
  maxOpen: number;
  /** Only zones have this: whether one must be reset before its first use. */
  isUsed?: (segment: number) => boolean;
  /** Only zones with a limit have this: whether an earlier workload left one partly written, so that it counts. */
  isActive?: ((segment: number) => boolean) | undefined;
}

/** One is kept for the cleaner to write to. */
const RESERVE_SEGMENTS = 1;
/** The cleaner looks at no more candidates than this, as F2FS's does. */
const MOST_CANDIDATES = 4096;
/** The four lifetimes and the journal. */
const USUAL_HEADS = 5;
/** A log that is fuller than this does little but clean. */
const MOST_UTILISATION = 0.85;
const JOURNAL_HEAD = -1;

class Segment {
  writtenBlocks = 0;
  liveBlocks = 0;
  isOpen = false;
  /** What was written to it, in order. The files' own maps tell what of that is still live. */
  summary: { file: Inode; first: number; count: number }[] = [];

  constructor(
    readonly address: number,
    public needsReset: boolean,
  ) {}
}

interface Head {
  segment: Segment | undefined;
}

export class Log implements Layout {
  readonly roomBlocks: number;
  oldBlocks = 0;
  /** Those that have been used. The rest of the space follows them. */
  private readonly segments: Segment[] = [];
  private readonly free: Segment[] = [];
  /** What `format` kept for old data. */
  private readonly kept: Segment[] = [];
  private readonly heads = new Map<number, Head>();
  private readonly mostHeads: number;
  private readonly cleaner: Head = { segment: undefined };
  private readonly adopted: Head = { segment: undefined };
  private candidate = 0;

  constructor(
    private readonly shape: Segments,
    private readonly discards: boolean,
    private readonly queue: RequestQueue,
    private readonly warn: Warn,
  ) {
    this.mostHeads = Math.max(1, Math.min(shape.maxOpen - 1, Math.floor(shape.count / 4)));
    // The cleaner's head and the last segment of old data are partly filled too.
    const setAside = Math.min(this.mostHeads, USUAL_HEADS) + RESERVE_SEGMENTS + 2;
    this.roomBlocks = Math.floor(MOST_UTILISATION * Math.max(0, shape.count - setAside) * shape.capacityBlocks);
  }

  format(oldBlocks: number): void {
    const { count, strideBlocks, capacityBlocks, isUsed, isActive } = this.shape;
    while (this.kept.length * capacityBlocks < oldBlocks) this.kept.push(this.unusedSegment());
    const used = this.segments.length;
    if (this.discards && !isUsed) this.queue.trim(used * strideBlocks, (count - used) * strideBlocks, 0);
    for (let segment = 0; isActive && segment < count; segment++) {
      if (isActive(segment)) this.queue.zone(segment < used ? Op.finish : Op.reset, segment * strideBlocks);
    }
  }

  adopt(file: Inode, first: number, end: number): void {
    this.oldBlocks += end - first;
    for (let block = first; block < end; ) block += this.place(this.adopted, file, block, end - block);
  }

  /** A log cannot know where a block will go. */
  reserve(): void {}

  write(file: Inode, first: number, end: number, origin: number): boolean {
    this.release(file, first, end);
    const head = this.headFor(origin === Origin.journal ? JOURNAL_HEAD : file.stream);
    this.append(head, file, first, end, file.stream, origin);
    return true;
  }

  release(file: Inode, first: number, end: number): void {
    file.extents.remove(first, end, this.invalidate);
  }

  private readonly invalidate = (address: number, count: number): void => {
    const { strideBlocks } = this.shape;
    for (let at = address; at < address + count; ) {
      const segment = this.segments[Math.floor(at / strideBlocks)];
      const blocks = Math.min(address + count, segment.address + strideBlocks) - at;
      segment.liveBlocks -= blocks;
      if (segment.liveBlocks === 0 && !segment.isOpen) this.reclaim(segment);
      at += blocks;
    }
  };

  private headFor(key: number): Head {
    const { heads, mostHeads } = this;
    let head = heads.get(key);
    if (head) return head;
    if (heads.size === mostHeads)
      this.warn(`The log has room for only ${mostHeads} head(s), so some streams share their segments.`);
    head = heads.size < mostHeads ? { segment: undefined } : [...heads.values()][heads.size % mostHeads];
    heads.set(key, head);
    return head;
  }

  private append(head: Head, file: Inode, first: number, end: number, stream: number, origin: number): void {
    for (let block = first; block < end; ) {
      const segment = head.segment ?? this.open(head);
      const address = segment.address + segment.writtenBlocks;
      const count = this.place(head, file, block, end - block);
      this.queue.write(address, count, stream, origin);
      block += count;
    }
  }

  /** Puts as many of the blocks at the head as its segment has room for, and returns how many. */
  private place(head: Head, file: Inode, first: number, most: number): number {
    const segment = head.segment ?? this.open(head);
    const count = Math.min(most, this.shape.capacityBlocks - segment.writtenBlocks);
    file.extents.insert(first, count, segment.address + segment.writtenBlocks);
    segment.summary.push({ file, first, count });
    segment.writtenBlocks += count;
    segment.liveBlocks += count;
    if (segment.writtenBlocks === this.shape.capacityBlocks) {
      segment.isOpen = false;
      head.segment = undefined;
    }
    return count;
  }

  private open(head: Head): Segment {
    const { segments, free, shape } = this;
    // Old data goes where nothing has been trimmed, or reads of it would cost the drive nothing.
    const isOld = head === this.adopted;
    let segment = isOld ? this.kept.shift() : undefined;
    if (!segment) {
      while (head !== this.cleaner && free.length + shape.count - segments.length <= RESERVE_SEGMENTS) this.clean();
      segment = (isOld && segments.length < shape.count ? undefined : free.shift()) ?? this.unusedSegment();
    }
    if (segment.needsReset && !isOld) this.queue.zone(Op.reset, segment.address);
    segment.needsReset = shape.isUsed !== undefined;
    segment.isOpen = true;
    head.segment = segment;
    return segment;
  }

  private unusedSegment(): Segment {
    const { segments, shape } = this;
    if (segments.length === shape.count) throw new NoSpace();
    const segment = new Segment(segments.length * shape.strideBlocks, shape.isUsed?.(segments.length) ?? false);
    segments.push(segment);
    return segment;
  }

  private reclaim(segment: Segment): void {
    if (this.discards && segment.needsReset) this.queue.zone(Op.reset, segment.address);
    else if (this.discards) this.queue.trim(segment.address, segment.writtenBlocks, segment.summary[0].file.stream);
    if (this.discards) segment.needsReset = false;
    segment.writtenBlocks = 0;
    segment.summary = [];
    this.free.push(segment);
  }

  /** Moves the live blocks of the emptiest segment to the cleaner's head. They have outlived the rest, so they are cold. */
  private clean(): void {
    const victim = this.victim();
    let address = victim.address;
    for (const { file, first, count } of victim.summary) {
      for (let block = first; block < first + count; ) {
        const blocks = file.extents.find(block, first + count - block);
        if (file.extents.address === address) {
          this.queue.read(address, blocks, file.stream, Origin.cleaner);
          file.extents.remove(block, block + blocks, () => {});
          this.append(this.cleaner, file, block, block + blocks, 0, Origin.cleaner);
        }
        block += blocks;
        address += blocks;
      }
    }
    victim.liveBlocks = 0;
    this.reclaim(victim);
  }

  private victim(): Segment {
    const { segments } = this;
    let best: Segment | undefined;
    let least = this.shape.capacityBlocks;
    for (let seen = 0; seen < segments.length && (seen < MOST_CANDIDATES || !best); seen++) {
      this.candidate = (this.candidate + 1) % segments.length;
      const segment = segments[this.candidate];
      if (segment.isOpen || segment.liveBlocks === 0 || segment.liveBlocks >= least) continue;
      best = segment;
      least = segment.liveBlocks;
    }
    if (!best) throw new NoSpace();
    return best;
  }
}
