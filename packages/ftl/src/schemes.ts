import { CHIP_FAULTS, type ChipFault, type Nand } from '@flashlab/nand';
import * as z from 'zod';
import { dftl } from './dftl/dftl.js';
import { FtlConfigError } from './errors.js';
import type { ChipShape, DriveShape, Fault, Ftl, FtlContext, Scheme } from './ftl.js';
import { bast } from './hybrid/bast.js';
import { block } from './hybrid/block.js';
import { fast } from './hybrid/fast.js';
import { sbfast } from './hybrid/sbfast.js';
import { multistream } from './page/multistream.js';
import { page } from './page/page.js';
import { assumedBlocks, nandSeenOn, onLayer } from './plain/on-layer.js';
import { isPlain, layerKeysOf, type PlainOptions, plainOptions, withLayerKeys } from './plain/options.js';
import { programsWordLines } from './plain/probe.js';
import { type ChipPages, type Layout, layoutFor } from './superblock/layout.js';
import { layerHasWork, layerLayout } from './superblock/options.js';

export const schemes: readonly Scheme[] = [page, multistream, dftl, block, bast, fast, sbfast];

type Options = Record<string, unknown>;

export function schemeOf(scheme: string | Scheme): Scheme {
  if (typeof scheme !== 'string') return scheme;
  const found = schemes.find(({ name }) => name === scheme);
  if (found) return found;
  throw new FtlConfigError(`there is no scheme "${scheme}"; there are: ${schemes.map(({ name }) => name).join(', ')}`);
}

/** The schema of all the `ftl` keys that a scheme takes: its own, and those of the superblock layer if it is plain. */
export function optionsOf(nameOrScheme: string | Scheme): z.ZodType<Options> | undefined {
  return withLayerKeys(schemeOf(nameOrScheme));
}

function parsed<Parsed>({ name }: Scheme, schema: z.ZodType<Parsed> | undefined, options: Options): Parsed {
  const result = schema?.safeParse(options);
  if (!result) return options as Parsed;
  if (result.success) return result.data;
  throw new FtlConfigError(`options of ${name}:\n${z.prettifyError(result.error)}`);
}

export const resolveOptions = (scheme: Scheme, options: Options): Options => parsed(scheme, optionsOf(scheme), options);

const only = (options: Options, keeps: (key: string) => boolean): Options =>
  Object.fromEntries(Object.entries(options).filter(([key]) => keeps(key)));

/** What the scheme's own methods are given. */
function ownOptions(scheme: Scheme, options: Options): Options {
  const keys = scheme.options ? layerKeysOf(scheme) : [];
  return parsed(scheme, scheme.options, keys.length > 0 ? only(options, (key) => !keys.includes(key)) : options);
}

function layerSettings(scheme: Scheme, options: Options): PlainOptions {
  const keys = layerKeysOf(scheme);
  const given = only(options, (key) => keys.includes(key) && options[key] !== undefined);
  return Object.keys(given).length > 0 ? parsed(scheme, plainOptions, given) : {};
}

/** Whether it is known to program a page at a time. Firmware, which has a `capacity`, can do nothing else. */
const isDeclaredPlain = (scheme: Scheme): boolean => scheme.multiPlane === false || scheme.capacity !== undefined;

/** The scheme as it runs on this chip: on the superblock layer if it needs that, else as it is. */
function onChip(scheme: Scheme, chip: ChipPages, options: Options): Scheme {
  if (!isPlain(scheme)) return scheme;
  const { planes = 1, pagesPerWordLine = 1 } = chip;
  const settings = layerSettings(scheme, options);
  const isAsked = Object.values(settings).some(Boolean);
  if (!isAsked && planes * pagesPerWordLine === 1) return scheme;
  if (!isDeclaredPlain(scheme) && planes * pagesPerWordLine > 1) {
    // A chip of single pages can also be programmed one plane at a time.
    if (!isAsked && pagesPerWordLine === 1) return scheme;
    if (programsWordLines(scheme, chip, () => ownOptions(scheme, options))) return scheme;
  }
  return layerHasWork(layerLayout(chip, settings), settings) ? onLayer(scheme, settings) : scheme;
}

const isChipFault = (fault: string): fault is ChipFault => CHIP_FAULTS.some((each) => each === fault);

/** The faults that a scheme is given by default. */
export function faultsOf(nameOrScheme: string | Scheme): readonly Fault[] {
  const scheme = schemeOf(nameOrScheme);
  return scheme.faults?.filter((fault): fault is Fault => !isChipFault(fault)) ?? (scheme.recover ? ['torn'] : []);
}

/** The faults of real chips that a scheme declares. */
export function chipFaultsOf(nameOrScheme: string | Scheme): ChipFault[] {
  return schemeOf(nameOrScheme).faults?.filter(isChipFault) ?? [];
}

/** How a scheme will see a chip. Its logical pages have `unitBytes`. */
export function layoutOf(nameOrScheme: string | Scheme, chip: ChipPages, options: Options = {}): Layout {
  const scheme = schemeOf(nameOrScheme);
  const layout = onChip(scheme, chip, options).layout?.(chip, ownOptions(scheme, options));
  const unitBytes = layout ? undefined : scheme.unitBytes?.(chip.pageBytes, ownOptions(scheme, options));
  return layout ?? layoutFor({ ...chip, planes: 1, pagesPerWordLine: 1 }, unitBytes);
}

/** The most host pages that can wait in RAM at once. A write buffer that holds their room must be larger. */
export function mostPagesInRam(nameOrScheme: string | Scheme, drive: DriveShape, options: Options = {}): number {
  const scheme = schemeOf(nameOrScheme);
  return onChip(scheme, drive, options).mostPagesInRam?.(drive, ownOptions(scheme, options)) ?? 0;
}

/** The fewest blocks per die that a scheme accepts. */
export function blocksNeeded(nameOrScheme: string | Scheme, drive: DriveShape, options: Options = {}): number {
  const scheme = schemeOf(nameOrScheme);
  return onChip(scheme, drive, options).blocksNeeded?.(drive, ownOptions(scheme, options)) ?? assumedBlocks(drive);
}

/** The most logical pages that a scheme with a `capacity` takes on a chip, or 0. Undefined for any other scheme. */
export function capacityOf(nameOrScheme: string | Scheme, chip: ChipShape, options: Options = {}): number | undefined {
  const scheme = schemeOf(nameOrScheme);
  return onChip(scheme, chip, options).capacity?.(chip, ownOptions(scheme, options));
}

/** The scheme's lines to show under a failure on this NAND, if it offers any. */
export function evidenceOf(scheme: Scheme, nand: Nand): string[] | undefined {
  return scheme.evidence?.(nandSeenOn(nand));
}

function checkDrive(scheme: Scheme, context: FtlContext, options: Options): void {
  const { nand, logicalPages, placement, powerProtected } = context;
  if (!Number.isInteger(logicalPages) || logicalPages < 1) {
    throw new FtlConfigError(`logicalPages is ${logicalPages}; it must be a whole number, 1 or more`);
  }
  // Such a scheme refuses a drive itself, with what would fit.
  if (scheme.capacity) return;
  const { dies, pagesPerBlock, pageBytes, planes, pagesPerWordLine, blocksPerDie } = nand.geometry;
  const needed = blocksNeeded(
    scheme,
    { logicalPages, dies, pagesPerBlock, pageBytes, planes, pagesPerWordLine, placement, powerProtected },
    options,
  );
  if (blocksPerDie < needed) {
    throw new FtlConfigError(
      `${scheme.name} needs ${needed} blocks per die for ${logicalPages} logical pages, and the drive has ${blocksPerDie}`,
    );
  }
}

/** Says why keys of the layer had no effect, or why planes may go unused. */
function warnOfLayer(scheme: Scheme, running: Scheme, { nand, warn }: FtlContext, options: Options): void {
  if (!warn || !isPlain(scheme)) return;
  const { planes, pagesPerWordLine } = nand.geometry;
  const settings = layerSettings(scheme, options);
  if (running === scheme && planes * pagesPerWordLine > 1) {
    warn(
      Object.values(settings).some(Boolean) || pagesPerWordLine > 1
        ? `${scheme.name} programs word lines itself, so it has no superblock layer, and no key of that has any effect. It should declare \`multiPlane: true\`.`
        : `${scheme.name} was given the chip's planes as they are. If it declares \`multiPlane: false\`, the superblock layer programs them together for it.`,
    );
  } else if (settings.openBlocks && layerLayout(nand.geometry, settings).unitsPerProgram === 1) {
    warn('ftl.openBlocks had no effect: it needs planes, word lines or a mapping unit below the page.');
  }
}

/** An FTL written for an earlier release calls its layer `medium`. */
function withAlias(ftl: Ftl): Ftl {
  return ftl?.medium && !ftl.layer ? Object.assign(ftl, { layer: ftl.medium }) : ftl;
}

/** Builds an FTL on an erased NAND, after checking its options and that the drive has the blocks it needs. */
export function createFtl(nameOrScheme: string | Scheme, context: FtlContext, options: Options = {}): Ftl {
  const scheme = schemeOf(nameOrScheme);
  checkDrive(scheme, context, options);
  const running = onChip(scheme, context.nand.geometry, options);
  warnOfLayer(scheme, running, context, options);
  if (running.readsSerials !== false) context.nand.keepSerials();
  return withAlias(running.create(context, ownOptions(scheme, options)));
}

/** Rebuilds an FTL after a power cut. The NAND must have been created with `serials: true`. */
export function recoverFtl(nameOrScheme: string | Scheme, context: FtlContext, options: Options = {}): Ftl {
  const scheme = schemeOf(nameOrScheme);
  if (!scheme.recover) throw new FtlConfigError(`${scheme.name} offers no recovery`);
  checkDrive(scheme, context, options);
  const running = onChip(scheme, context.nand.geometry, options);
  return withAlias(running.recover?.(context, ownOptions(scheme, options)) as Ftl);
}
