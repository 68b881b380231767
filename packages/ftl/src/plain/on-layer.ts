// Makes a scheme for planes, word lines, mapping units and superblocks out of one that knows only single pages.
import { MAX_PAGES, type Nand } from '@flashlab/nand';
import { FtlConfigError } from '../errors.js';
import type { ChipShape, DriveShape, Ftl, FtlContext, Scheme } from '../ftl.js';
import { type ChipPages, type Layout, layoutFor } from '../superblock/layout.js';
import { layerLayout, metadataShareOf } from '../superblock/options.js';
import { BackedLayer } from './backed-layer.js';
import { layeredFtl } from './layered-ftl.js';
import type { PlainOptions } from './options.js';
import { PlainNand } from './plain-nand.js';

type Options = Record<string, unknown>;

/** Without a scheme's own word: its data, one block to write in and one to collect into. */
const ASSUMED_SPARE_BLOCKS = 2;
const OPEN_BLOCKS = { perDie: 2, least: 4 };

const plainNands = new WeakMap<Nand, PlainNand>();

/** What the FTL on this chip was given as its NAND. */
export const nandSeenOn = (chip: Nand): Nand => (plainNands.get(chip) as unknown as Nand | undefined) ?? chip;

export const assumedBlocks = ({ logicalPages, dies, pagesPerBlock, maxBadBlocks = 0 }: DriveShape): number =>
  Math.ceil(logicalPages / dies / pagesPerBlock) + ASSUMED_SPARE_BLOCKS + maxBadBlocks;

/** A drive's shape as the FTL will see it. */
function seenThrough<Shape extends ChipPages & { spareBytes?: number }>(layout: Layout, shape: Shape) {
  return {
    ...shape,
    dies: layout.dies,
    pagesPerBlock: layout.unitsPerBlock,
    pageBytes: layout.unitBytes,
    spareBytes: Math.floor((shape.spareBytes ?? shape.pageBytes / 32) / layout.unitsPerPage),
    planes: 1,
    pagesPerWordLine: 1,
    programOrder: 'sequential' as const,
  };
}

/** Firmware may take only blocks up to some size. Its superblocks then span as many dies as it allows. */
function widestLayout(scheme: Scheme, chip: ChipPages, settings: PlainOptions, options: Options): Layout {
  const whole = layerLayout(chip, settings);
  const takes = (layout: Layout): boolean => {
    const { dies, pagesPerBlock, pageBytes } = chip;
    const shape = seenThrough(layout, { dies, pagesPerBlock, pageBytes, maxBadBlocks: 0 });
    for (let blocksPerDie = 4; blocksPerDie * layout.dies * layout.unitsPerBlock <= MAX_PAGES; blocksPerDie *= 2) {
      try {
        if (Number(scheme.capacity?.({ ...shape, blocksPerDie }, options)) > 0) return true;
      } catch {
        // Nobody meant to use this drive. If it fails on the real one too, that is reported.
      }
    }
    return false;
  };
  for (let dies = whole.stripeDies; scheme.capacity && whole.stripeDies > 1 && dies >= 1; dies--) {
    const layout = chip.dies % dies === 0 && layoutFor(chip, whole.unitBytes, dies);
    if (layout && takes(layout)) return layout;
  }
  return whole;
}

/** A scheme's refusals speak of the NAND that it sees, so they get a sentence on what that is. */
function explained<Result>({ unitBytes, unitsPerBlock, stripeDies, planes }: Layout, ask: () => Result): Result {
  try {
    return ask();
  } catch (error) {
    if (!(error instanceof FtlConfigError)) throw error;
    throw new FtlConfigError(
      `${error.message}. It runs on the superblock layer, where a page is a unit of ${unitBytes} bytes, and a block has ${unitsPerBlock} of them on ${planes} plane(s) of ${stripeDies} die(s); ftl.mappingUnit, ftl.superblocks and device.scale change that`,
    );
  }
}

function checkChip({ name }: Scheme, chip: Nand, recovering: boolean, isKnown: boolean): void {
  const { faults, partialPrograms } = chip.datasheet;
  const flaws = [...faults, ...(partialPrograms > 1 ? ['partialPrograms'] : [])];
  if (flaws.length > 0) {
    throw new FtlConfigError(
      `${name} runs on the superblock layer here, which does not pass on a chip's ${flaws.join(', ')}; leave that out, or use a drive of single pages`,
    );
  }
  if (recovering && !chip.keepsVersions) {
    throw new FtlConfigError('this NAND kept nothing to recover from; create it with `serials: true`');
  }
  if (recovering && !isKnown && chip.counts.programs > 0) {
    throw new FtlConfigError(`on the superblock layer, ${name} recovers only on the NAND that it was created on`);
  }
}

export function onLayer(scheme: Scheme, settings: PlainOptions): Scheme {
  if (scheme.programOrder === 'any' && !scheme.alsoInOrder) {
    throw new FtlConfigError(
      `${scheme.name} programs a block's pages in any order (programOrder: any), but planes, word lines, mapping units and superblocks are programmed in order; use a drive with none of them`,
    );
  }

  function layout(chip: ChipPages, options: Options): Layout {
    const widest = widestLayout(scheme, chip, settings, options);
    const own = scheme.unitBytes?.(widest.unitBytes, options) ?? widest.unitBytes;
    if (own === widest.unitBytes) return widest;
    throw new FtlConfigError(
      `${scheme.name} has sectors of ${own} bytes, and the superblock layer has units of ${widest.unitBytes}; set ftl.mappingUnit to ${own}`,
    );
  }

  function openBlocksOf(drive: DriveShape, options: Options): number {
    const seen = seenThrough(layout(drive, options), drive);
    const usual = Math.max(OPEN_BLOCKS.least, OPEN_BLOCKS.perDie * seen.dies);
    return settings.openBlocks ?? scheme.openBlocks?.(seen, options) ?? usual;
  }

  function start(method: 'create' | 'recover', context: FtlContext, options: Options): Ftl {
    const { nand: chip, logicalPages, powerProtected, placement, warn } = context;
    const chosen = layout(chip.geometry, options);
    let nand = method === 'recover' ? plainNands.get(chip) : undefined;
    checkChip(scheme, chip, method === 'recover', nand !== undefined);
    if (nand) nand.layer.powerOn();
    else {
      const openBlocks = openBlocksOf({ ...chip.geometry, logicalPages, powerProtected, placement }, options);
      const metadata = metadataShareOf(settings);
      nand = new PlainNand(chip, new BackedLayer(chip, chosen, { metadata, powerProtected, openBlocks }));
      plainNands.set(chip, nand);
    }
    if (scheme.readsSerials !== false) nand.keepSerials();
    if (settings.superblocks && chosen.dies > 1) {
      warn?.(
        `${scheme.name} declines blocks as large as a superblock of all ${chip.geometry.dies} dies, so each spans ${chosen.stripeDies}.`,
      );
    }
    if (scheme.programOrder === 'any') {
      warn?.(`Superblocks are programmed in order, so ${scheme.name} keeps to programOrder: sequential.`);
    }
    const plain = { ...context, nand: nand as unknown as Nand };
    const inner = explained(chosen, () => scheme[method]?.(plain, options) as Ftl);
    // Whoever asked says what is wrong with anything else.
    const isFtl = [inner?.read, inner?.write, inner?.trim].every((each) => typeof each === 'function');
    return isFtl ? layeredFtl(inner, nand, context) : inner;
  }

  function capacity(chip: ChipShape, options: Options): number {
    const chosen = layout(chip, options);
    const blocksPerDie = Math.floor(chip.blocksPerDie / chosen.planes);
    return scheme.capacity?.({ ...seenThrough(chosen, chip), blocksPerDie }, options) as number;
  }

  return {
    name: scheme.name,
    readsSerials: false,
    layout,
    capacity: scheme.capacity && capacity,
    blocksNeeded(drive, options) {
      const chosen = layout(drive, options);
      const seen = seenThrough(chosen, drive);
      const blocks = explained(chosen, () => scheme.blocksNeeded?.(seen, options) ?? assumedBlocks(seen));
      return typeof blocks === 'number' ? Math.ceil(blocks) * chosen.planes : blocks;
    },
    mostPagesInRam: (drive, options) => openBlocksOf(drive, options) * (layout(drive, options).unitsPerProgram - 1),
    create: (context, options) => start('create', context, options),
    recover: (context, options) => start('recover', context, options),
  };
}
