import { NONE } from '../blocks/linked-lists.js';
import { unlessReadOnly } from '../errors.js';
import { FAULTS, type FtlContext, type Scheme } from '../ftl.js';
import { type LayerOptions, layerLayout } from '../superblock/options.js';
import { fifoWaf, greedyWaf } from './gc/theory.js';
import { mount } from './mount.js';
import type { PageOptions } from './options.js';
import { PageMappedFtl, type PageParts } from './page-mapped-ftl.js';
import type { Streams } from './placement/placement.js';
import { recoverLocations } from './recovery.js';
import { mostPagesInRam, pageMappedBlocksNeeded } from './sizing.js';

/** What the schemes with their whole map in RAM have in common. */
export function inRamScheme<Options extends PageOptions & LayerOptions>(
  streamsOf: (options: Options) => Streams,
  partsOf: (options: Options) => PageParts = () => ({}),
): Omit<Scheme<Options>, 'name'> {
  const create = (context: FtlContext, options: Options): PageMappedFtl => {
    const ftl = new PageMappedFtl(context, mount(context, options), options, partsOf(options));
    ftl.logs.checkEnoughBlocks(true);
    return ftl;
  };
  return {
    pageMapped: true,
    readsSerials: false,
    faults: FAULTS,
    layout: layerLayout,
    mostPagesInRam: (drive, options) => mostPagesInRam(drive, streamsOf(options), options),
    blocksNeeded: (drive, options) => pageMappedBlocksNeeded(drive, streamsOf(options), options),
    // A copy of the scheme that creates another FTL must not inherit the promise.
    keepsToOneDie({ allocation }) {
      return this.create === create && allocation !== 'dynamic';
    },
    create,
    recover(context: FtlContext, options: Options): PageMappedFtl {
      const mounted = mount(context, options);
      const locations = recoverLocations(mounted, context.logicalPages);
      const ftl = new PageMappedFtl(context, mounted, options, partsOf(options));
      ftl.adopt(locations);
      ftl.logs.checkEnoughBlocks(false);
      unlessReadOnly(() => ftl.logs.secure(NONE));
      return ftl;
    },
  };
}

/** The closed forms are for one log, and know of no blocks that are kept free. */
export function oneLogWaf(
  { spareFactor, pagesPerBlock }: { spareFactor: number; pagesPerBlock: number },
  { gc, reserveBlocks = 1, idleGcBlocks, gcSteps }: PageOptions,
): number | undefined {
  if (reserveBlocks > 1 || idleGcBlocks > 0 || gcSteps) return undefined;
  if (gc === 'greedy') return greedyWaf(spareFactor, pagesPerBlock);
  return gc === 'fifo' ? fifoWaf(spareFactor) : undefined;
}
