// Puts a file system on a part of a drive, and sends file operations through it.
import { type Warn, WorkloadError } from '../errors.js';
import type { Space } from '../generators/generator.js';
import type { RequestBatch } from '../request.js';
import { bytesOf, formatBytes } from '../units.js';
import { FileSystem } from './file-system.js';
import { Hints } from './hints.js';
import { InPlace } from './in-place.js';
import { BLOCK_BYTES, blocksFor } from './inode.js';
import { type Layout, NoSpace } from './layout.js';
import { Log, type Segments } from './log.js';
import type { FileOperation } from './operation.js';
import type { FileSystemSettings } from './options.js';
import { RequestQueue } from './request-queue.js';

/** F2FS's 2 MiB. A small space gets smaller ones, and a vast one larger, like F2FS's sections, to bound memory. */
const SEGMENT_BLOCKS = 512;
const LEAST_SEGMENTS = 8;
const MOST_SEGMENTS = 2 ** 16;
/** As mke2fs sizes it, roughly: a 64th of the space, up to 128 MiB. */
const JOURNAL = { share: 1 / 64, mostBlocks: 2 ** 15 };
const MOST_DEFAULT_CACHE = '4GiB';
/** An endless workload that makes no request in this many operations is taken to make no more. */
export const MOST_IDLE_OPERATIONS = 2 ** 24;

/** One walk through a source of file operations. */
export interface Walk {
  readonly seed: Space['seed'];
  /** What the space can store, and how much of that files may fill without crowding the file system. */
  readonly capacityBytes: number;
  readonly roomBytes: number;
  readonly warn: Warn;
  /** Ends the walk at once if so many bytes cannot fit, where finding that out by trying would be slow. */
  needs(bytes: number): void;
  /** The source sets this to the share that it has produced, if it knows. */
  progress: number;
}

/** For operations that are walked with no file system under them. */
export function walkAlone(warn: Warn, seed: Space['seed'] = 1, capacityBytes: number = 0): Walk {
  return { seed, capacityBytes, roomBytes: capacityBytes, warn, needs: () => {}, progress: Number.NaN };
}

/** An application model, a user's generator or a strace log. */
export interface FileSource {
  name: string;
  hasTimes: boolean;
  /** A recording is finite, and was not scaled to the drive. */
  isRecorded: boolean;
  /** Of a recording that is put on a drive: the blocks that it will turn out to have had there from the start. */
  oldBlocks?: number;
  /** It must refuse impossible options at once, before it is iterated. */
  operations(walk: Walk): Iterable<FileOperation>;
}

type Area = Pick<Space, 'seed' | 'startBytes' | 'sizeBytes' | 'zones' | 'startsEmpty'>;

/** With no drive, a file system has all the room that it could want. */
export const ANYWHERE: Area = { seed: 1, startBytes: 0, sizeBytes: 2 ** 50 };

function segmentsOf({ startBytes, sizeBytes, zones }: Area): Segments & { startBytes: number } {
  if (!zones) {
    const blocks = Math.floor(sizeBytes / BLOCK_BYTES);
    const smallBlocks = Math.min(SEGMENT_BLOCKS, 2 ** Math.max(0, Math.floor(Math.log2(blocks / 256))));
    const vastBlocks = sizeBytes === ANYWHERE.sizeBytes ? 1 : 2 ** Math.ceil(Math.log2(blocks / MOST_SEGMENTS));
    const strideBlocks = Math.max(smallBlocks, vastBlocks);
    const count = Math.floor(blocks / strideBlocks);
    return { startBytes, count, strideBlocks, capacityBlocks: strideBlocks, maxOpen: count };
  }
  if (zones.sizeBytes % BLOCK_BYTES !== 0 || zones.capacityBytes % BLOCK_BYTES !== 0)
    throw new WorkloadError(
      "a file system needs zones whose size and capacity are multiples of 4 KiB, its block's size",
    );
  const { maxOpen = Number.POSITIVE_INFINITY } = zones;
  if (maxOpen < 2) throw new WorkloadError('each log needs two open zones: one to write, and one for its cleaner');
  const first = Math.ceil(startBytes / zones.sizeBytes);
  const isActive = (zone: number): boolean =>
    zones.isUsed(zone) && !zones.isFull?.(zone) && zones.writtenBytes(zone) < zones.capacityBytes;
  return {
    startBytes: first * zones.sizeBytes,
    count: Math.ceil((startBytes + sizeBytes) / zones.sizeBytes) - first,
    strideBlocks: zones.sizeBytes / BLOCK_BYTES,
    capacityBlocks: zones.capacityBytes / BLOCK_BYTES,
    maxOpen,
    isUsed: (segment) => zones.isUsed(first + segment),
    isActive: Number.isFinite(maxOpen) ? (segment) => isActive(first + segment) : undefined,
  };
}

function layOut(
  { layout, discard }: FileSystemSettings,
  area: Area,
  warn: Warn,
): { layout: Layout; queue: RequestQueue; blocks: number } {
  if (area.zones && layout === 'in-place')
    throw new WorkloadError('files.layout: a zoned drive cannot be written in place; use `log`');
  if (!area.zones && layout !== 'log') {
    const queue = new RequestQueue(area.startBytes);
    const blocks = Math.floor(area.sizeBytes / BLOCK_BYTES);
    return { layout: new InPlace(blocks, discard, queue), queue, blocks };
  }
  const segments = segmentsOf(area);
  if (segments.count < LEAST_SEGMENTS) {
    throw new WorkloadError(
      `a log needs ${LEAST_SEGMENTS} ${area.zones ? 'zones' : 'segments'}, and the address range has ${segments.count}`,
    );
  }
  const queue = new RequestQueue(segments.startBytes);
  return { layout: new Log(segments, discard, queue, warn), queue, blocks: segments.count * segments.capacityBlocks };
}

function blocksOf(key: 'cache' | 'journal', size: string | number | false): number {
  if (size === false) return 0;
  if (bytesOf(size) > 0) return blocksFor(bytesOf(size));
  throw new WorkloadError(`files.${key}: it must be more than 0; false turns it off`);
}

/** Refuses impossible settings at once. Walking the result throws NoSpace if the files do not fit. */
export function mount(
  source: FileSource,
  settings: FileSystemSettings,
  area: Area,
  warn: Warn,
): Generator<RequestBatch, Layout> {
  const { layout, queue, blocks } = layOut(settings, area, warn);
  const commitBlocks = blocksOf('journal', settings.journal);
  const ringBlocks = Math.min(JOURNAL.mostBlocks, Math.floor(JOURNAL.share * blocks));
  const journalBlocks = commitBlocks && Math.max(commitBlocks, ringBlocks);
  const mostCachePages = blocksOf('cache', MOST_DEFAULT_CACHE);
  const defaultPages = source.isRecorded ? mostCachePages : Math.min(mostCachePages, Math.ceil(blocks / 16));
  const cachePages = settings.cache === undefined ? defaultPages : blocksOf('cache', settings.cache);
  const hints = new Hints(settings.hints);
  const walk: Walk = {
    seed: area.seed,
    capacityBytes: blocks * BLOCK_BYTES,
    roomBytes: Math.max(0, layout.roomBlocks - journalBlocks) * BLOCK_BYTES,
    warn,
    needs(bytes) {
      if (bytes > blocks * BLOCK_BYTES) throw new NoSpace();
    },
    progress: Number.NaN,
  };
  const operations = source.operations(walk);

  function* ready(): Generator<RequestBatch> {
    for (const batch of queue.ready) {
      batch.progress = walk.progress;
      yield batch;
    }
    queue.recycle();
  }

  return (function* () {
    const { hasTimes, isRecorded } = source;
    const oldBlocks = isRecorded ? source.oldBlocks : 0;
    const files = new FileSystem({
      layout,
      queue,
      hints,
      cachePages,
      commitBlocks,
      journalBlocks,
      hasTimes,
      oldBlocks,
    });
    let idle = 0;
    try {
      for (const operation of operations) {
        files.apply(operation);
        if (queue.ready.length > 0) {
          yield* ready();
          idle = 0;
        } else if (++idle > MOST_IDLE_OPERATIONS && Number.isNaN(walk.progress) && !isRecorded) {
          warn(
            `${source.name} was stopped early, as next to nothing reached the drive: the page cache of ${formatBytes(cachePages * BLOCK_BYTES)} serves it all.`,
          );
          break;
        }
      }
      files.unmount();
      queue.close();
      walk.progress = 1;
      yield* ready();
      return layout;
    } finally {
      hints.report(warn);
      if (area.startsEmpty && layout.oldBlocks > 0) {
        warn(
          `${source.name} starts with data in its files, but the drive starts empty: reads of it cost nothing, and GC need not move it. Use \`precondition: fill\`.`,
        );
      }
    }
  })();
}

/** Walks a recording once, to learn how much of a drive its old data takes. */
export function oldBlocksOf(source: FileSource, settings: FileSystemSettings): number {
  const batches = mount(source, settings, ANYWHERE, () => {});
  try {
    for (;;) {
      const { done, value } = batches.next();
      if (done) return value.oldBlocks;
    }
  } catch (error) {
    throw error instanceof NoSpace ? tooLarge(source.name) : error;
  }
}

export const tooLarge = (name: string): WorkloadError =>
  new WorkloadError(`${name}: its files are larger than the limit, ${formatBytes(ANYWHERE.sizeBytes)}`);
