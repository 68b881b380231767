// An idealised file system. Blocks are allocated only as they are written out. Directories, inodes and bitmaps cost
// nothing but the journal's commits, and those come only with a sync.
import { Origin } from '../request.js';
import { HOLE } from './extents.js';
import type { Hints } from './hints.js';
import { BLOCK_BYTES, blocksFor, FOLIO_PAGES, Inode } from './inode.js';
import type { Layout } from './layout.js';
import type { FileOperation, Lifetime } from './operation.js';
import { type Backing, PageCache } from './page-cache.js';
import type { RequestQueue } from './request-queue.js';

const END = Number.POSITIVE_INFINITY;
/** The name by which a pattern can give the journal a stream. */
const JOURNAL_NAME = '.journal';

export interface Mount {
  layout: Layout;
  queue: RequestQueue;
  hints: Hints;
  /** 0 for direct I/O. */
  cachePages: number;
  /** Of one commit, and of the ring; 0 for no journal. */
  commitBlocks: number;
  journalBlocks: number;
  hasTimes: boolean;
  /** On a drive, what the first files leave free is trimmed, but for this much old data that is to turn up later. */
  oldBlocks: number | undefined;
}

export class FileSystem implements Backing {
  private readonly files = new Map<string, Inode>();
  private readonly layout: Layout;
  private readonly queue: RequestQueue;
  private readonly cache: PageCache | undefined;
  private readonly journal = new Inode();
  private journalHead = 0;
  /** The running transaction, which has every change of metadata since the last commit. */
  private transaction = 0;
  private hasChanges = false;
  private needsFormat: boolean;

  constructor(private readonly mount: Mount) {
    const { layout, queue, cachePages, hasTimes, journalBlocks, hints } = mount;
    this.layout = layout;
    this.queue = queue;
    this.cache = cachePages > 0 ? new PageCache(cachePages, hasTimes, this, queue) : undefined;
    this.needsFormat = mount.oldBlocks !== undefined;
    if (journalBlocks === 0) return;
    this.journal.stream = hints.byLifetime('short') ?? hints.byName(JOURNAL_NAME) ?? 0;
    layout.reserve(this.journal, 0, journalBlocks);
  }

  apply(operation: FileOperation): void {
    if (this.mount.hasTimes) this.advance(operation.timeNs ?? 0);
    if (this.needsFormat && (operation.op !== 'exists' || this.mount.oldBlocks)) {
      this.needsFormat = false;
      this.layout.format(this.mount.oldBlocks as number);
    }
    switch (operation.op) {
      case 'write': {
        const { file, offsetBytes, lengthBytes, userBytes = Number.NaN, direct } = operation;
        if (lengthBytes > 0) this.write(this.open(file), offsetBytes, lengthBytes, userBytes, direct);
        break;
      }
      case 'read': {
        const { file, offsetBytes, lengthBytes, direct } = operation;
        if (lengthBytes > 0) this.read(this.open(file), offsetBytes, lengthBytes, direct);
        break;
      }
      case 'sync':
        this.sync(operation.file, operation.dataOnly);
        break;
      case 'create':
        this.delete(operation.file);
        this.changed(this.add(operation.file, new Inode(), operation.hint));
        break;
      case 'delete':
        this.delete(operation.file);
        break;
      case 'exists':
        this.exists(this.open(operation.file, operation.hint), operation.lengthBytes);
        break;
      case 'hint': {
        const file = this.open(operation.file);
        file.stream = this.mount.hints.byLifetime(operation.hint) ?? file.stream;
        break;
      }
      case 'rename':
        this.rename(operation.file, operation.to);
        break;
      case 'truncate':
        this.truncate(this.open(operation.file), operation.lengthBytes);
        break;
      default:
        this.changeRange(operation.op, this.open(operation.file), operation.offsetBytes, operation.lengthBytes);
    }
  }

  /** At the end, whatever is still dirty is written. */
  unmount(): void {
    this.cache?.writeBackAll();
  }

  load(file: Inode, first: number, end: number): void {
    const { extents, stream } = file;
    if (file.hasUnknownSize) this.adopt(file, first, end);
    for (let block = first; block < end; ) {
      const count = extents.find(block, end - block);
      if (extents.address !== HOLE) this.queue.read(extents.address, count, stream, Origin.file);
      block += count;
    }
  }

  store(file: Inode, first: number, end: number): void {
    if (this.layout.write(file, first, end, Origin.file)) this.changed(file);
  }

  private advance(timeNs: number): void {
    if (timeNs <= this.queue.nowNs) return;
    this.cache?.advance(timeNs);
    this.queue.nowNs = timeNs;
  }

  private open(name: string, hint?: Lifetime): Inode {
    return this.files.get(name) ?? this.add(name, new Inode(true), hint);
  }

  private add(name: string, file: Inode, hint: Lifetime | undefined): Inode {
    const { hints } = this.mount;
    file.stream = hints.byLifetime(hint) ?? hints.byName(name) ?? 0;
    this.files.set(name, file);
    return file;
  }

  private exists(file: Inode, sizeBytes: number): void {
    const end = blocksFor(sizeBytes);
    this.adopt(file, file.knownBlocks, end);
    file.knownBlocks = Math.max(file.knownBlocks, end);
    file.sizeBytes = Math.max(file.sizeBytes, sizeBytes);
    file.hasUnknownSize = false;
  }

  private adopt(file: Inode, first: number, end: number): void {
    for (let block = first; block < end; ) {
      const count = file.extents.find(block, end - block);
      if (file.extents.address === HOLE) this.layout.adopt(file, block, block + count);
      block += count;
    }
  }

  private write(file: Inode, offsetBytes: number, lengthBytes: number, userBytes: number, direct?: boolean): void {
    const { cache } = this;
    const endBytes = offsetBytes + lengthBytes;
    const first = Math.floor(offsetBytes / BLOCK_BYTES);
    const end = blocksFor(endBytes);
    if (file.hasUnknownSize) file.sizeBytes = Math.max(file.sizeBytes, end * BLOCK_BYTES);
    if (cache && !direct) {
      // The rest of a page that is written in part must be read first.
      const { sizeBytes } = file;
      if (offsetBytes > first * BLOCK_BYTES && sizeBytes > first * BLOCK_BYTES) cache.read(file, first, first + 1);
      if (endBytes < Math.min(end * BLOCK_BYTES, sizeBytes)) cache.read(file, end - 1, end);
      cache.write(file, first, end, lengthBytes, userBytes);
    } else {
      cache?.writeBack(file, first, end);
      cache?.drop(file, first, end);
      this.queue.share(userBytes, lengthBytes, end - first);
      this.store(file, first, end);
    }
    file.touchedIn = this.transaction;
    if (endBytes <= file.sizeBytes) return;
    file.sizeBytes = endBytes;
    this.changed(file);
  }

  private read(file: Inode, offsetBytes: number, lengthBytes: number, direct?: boolean): void {
    const { cache } = this;
    const endBytes = offsetBytes + lengthBytes;
    const first = Math.floor(offsetBytes / BLOCK_BYTES);
    let end = blocksFor(endBytes);
    if (file.hasUnknownSize) file.sizeBytes = Math.max(file.sizeBytes, endBytes);
    this.queue.work.bytesRead += lengthBytes;
    if (!cache || direct) {
      cache?.writeBack(file, first, end);
      this.load(file, first, end);
      return;
    }
    // A read that goes on from the last one, and misses, reads ahead.
    if (offsetBytes === file.readToBytes && !cache.holds(file, end - 1))
      end = Math.max(end, Math.min(first + FOLIO_PAGES, blocksFor(file.sizeBytes)));
    file.readToBytes = endBytes;
    cache.read(file, first, end);
  }

  /** A name that is no file's is a directory's. */
  private sync(name: string | undefined, dataOnly: boolean | undefined): void {
    const file = name === undefined ? undefined : this.files.get(name);
    if (file) this.cache?.writeBack(file);
    else if (name === undefined) this.cache?.writeBackAll();
    const { transaction } = this;
    if (file ? file.changedIn === transaction || (!dataOnly && file.touchedIn === transaction) : this.hasChanges)
      this.commit();
    this.queue.work.syncs++;
    this.queue.flush();
  }

  private changed(file: Inode): void {
    file.changedIn = this.transaction;
    this.hasChanges = true;
  }

  private commit(): void {
    const { commitBlocks, journalBlocks } = this.mount;
    this.transaction++;
    this.hasChanges = false;
    if (commitBlocks === 0) return;
    if (this.journalHead + commitBlocks > journalBlocks) this.journalHead = 0;
    this.layout.write(this.journal, this.journalHead, this.journalHead + commitBlocks, Origin.journal);
    this.journalHead += commitBlocks;
  }

  private truncate(file: Inode, sizeBytes: number): void {
    // What is cut from a file of unknown size is not known either, but what remains has data.
    if (file.hasUnknownSize) this.exists(file, sizeBytes);
    this.release(file, blocksFor(sizeBytes), END);
    file.sizeBytes = sizeBytes;
    file.knownBlocks = blocksFor(sizeBytes);
  }

  private changeRange(op: string, file: Inode, offsetBytes: number, lengthBytes: number): void {
    const [first, end] = [offsetBytes / BLOCK_BYTES, (offsetBytes + lengthBytes) / BLOCK_BYTES];
    if (op === 'writeback') this.cache?.writeBack(file, Math.floor(first), Math.ceil(end));
    else if (op === 'deallocate') this.release(file, Math.ceil(first), Math.floor(end));
    else {
      this.layout.reserve(file, Math.floor(first), Math.ceil(end));
      this.changed(file);
    }
  }

  private release(file: Inode, first: number, end: number): void {
    if (first < end) this.cache?.drop(file, first, end);
    this.layout.release(file, first, end);
    this.changed(file);
  }

  private rename(from: string, to: string): void {
    if (from === to) return;
    const file = this.open(from);
    this.delete(to);
    this.files.delete(from);
    this.files.set(to, file);
    file.stream = this.mount.hints.byName(to) ?? file.stream;
    this.changed(file);
  }

  private delete(name: string): void {
    const file = this.files.get(name);
    this.hasChanges = true;
    if (!file) return;
    this.files.delete(name);
    this.release(file, 0, END);
  }
}
