import * as z from 'zod';
import { dftl } from './dftl/dftl.js';
import { FtlConfigError } from './errors.js';
import type { DriveShape, Fault, Ftl, FtlContext, Scheme } from './ftl.js';
import { bast } from './hybrid/bast.js';
import { block } from './hybrid/block.js';
import { fast } from './hybrid/fast.js';
import { sbfast } from './hybrid/sbfast.js';
import { multistream } from './page/multistream.js';
import { page } from './page/page.js';
import { type ChipPages, type Layout, layoutFor } from './superblock/layout.js';

export const schemes: readonly Scheme[] = [page, multistream, dftl, block, bast, fast, sbfast];

type Options = Record<string, unknown>;

/** Without a scheme's own word: its data, one block to write in and one to collect into. */
const ASSUMED_SPARE_BLOCKS = 2;

export function schemeOf(scheme: string | Scheme): Scheme {
  if (typeof scheme !== 'string') return scheme;
  const found = schemes.find(({ name }) => name === scheme);
  if (found) return found;
  throw new FtlConfigError(`there is no scheme "${scheme}"; there are: ${schemes.map(({ name }) => name).join(', ')}`);
}

/** The schema of all the `ftl` keys that a scheme takes. Undefined if it takes any, and checks them itself. */
export function optionsOf(nameOrScheme: string | Scheme): z.ZodType<Options> | undefined {
  return schemeOf(nameOrScheme).options;
}

export function resolveOptions(scheme: Scheme, options: Options): Options {
  const parsed = scheme.options?.safeParse(options);
  if (!parsed) return options;
  if (parsed.success) return parsed.data;
  throw new FtlConfigError(`options of ${scheme.name}:\n${z.prettifyError(parsed.error)}`);
}

/** The faults that a scheme may be given. */
export function faultsOf(nameOrScheme: string | Scheme): readonly Fault[] {
  const scheme = schemeOf(nameOrScheme);
  return scheme.faults ?? (scheme.recover ? ['torn'] : []);
}

/** How a scheme will see a chip. Its logical pages have `unitBytes`. */
export function layoutOf(nameOrScheme: string | Scheme, chip: ChipPages, options: Options = {}): Layout {
  const scheme = schemeOf(nameOrScheme);
  checkChip(scheme, chip);
  return (
    scheme.layout?.(chip, resolveOptions(scheme, options)) ?? layoutFor({ ...chip, planes: 1, pagesPerWordLine: 1 })
  );
}

/** The most host pages that can wait in RAM at once. A write buffer that holds their room must be larger. */
export function mostPagesInRam(nameOrScheme: string | Scheme, drive: DriveShape, options: Options = {}): number {
  const scheme = schemeOf(nameOrScheme);
  return scheme.mostPagesInRam?.(drive, resolveOptions(scheme, options)) ?? 0;
}

/** A user's scheme in JavaScript may call the NAND's multi-plane operations itself. */
function checkChip(scheme: Scheme, { planes = 1, pagesPerWordLine = 1 }: ChipPages): void {
  if (scheme.multiPlane ?? (scheme.layout || !scheme.capacity)) return;
  const many = Object.entries({ planes, pagesPerWordLine }).filter(([, value]) => value > 1);
  if (many.length === 0) return;
  const has = many.map(([name, value]) => `${name}: ${value}`).join(' and ');
  throw new FtlConfigError(
    `${scheme.name} programs one page at a time, and the drive has ${has}; set ${many.length > 1 ? 'both' : 'that'} to 1, or use page or multistream`,
  );
}

/** The fewest blocks per die that a scheme accepts. */
export function blocksNeeded(nameOrScheme: string | Scheme, drive: DriveShape, options: Options = {}): number {
  const scheme = schemeOf(nameOrScheme);
  checkChip(scheme, drive);
  return (
    scheme.blocksNeeded?.(drive, resolveOptions(scheme, options)) ??
    Math.ceil(drive.logicalPages / drive.dies / drive.pagesPerBlock) + ASSUMED_SPARE_BLOCKS + (drive.maxBadBlocks ?? 0)
  );
}

function checkDrive(
  scheme: Scheme,
  { nand, logicalPages, placement, powerProtected }: FtlContext,
  options: Options,
): void {
  if (!Number.isInteger(logicalPages) || logicalPages < 1) {
    throw new FtlConfigError(`logicalPages is ${logicalPages}; it must be a whole number, 1 or more`);
  }
  checkChip(scheme, nand.geometry);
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

/** An FTL written for an earlier release calls its layer `medium`. */
function withAlias(ftl: Ftl): Ftl {
  return ftl?.medium && !ftl.layer ? Object.assign(ftl, { layer: ftl.medium }) : ftl;
}

/** Builds an FTL on an erased NAND, after checking its options and that the drive has the spare it needs. */
export function createFtl(nameOrScheme: string | Scheme, context: FtlContext, options: Options = {}): Ftl {
  const scheme = schemeOf(nameOrScheme);
  checkDrive(scheme, context, options);
  if (scheme.readsSerials !== false) context.nand.keepSerials();
  return withAlias(scheme.create(context, resolveOptions(scheme, options)));
}

/** Rebuilds an FTL after a power cut. The NAND must have been created with `serials: true`. */
export function recoverFtl(nameOrScheme: string | Scheme, context: FtlContext, options: Options = {}): Ftl {
  const scheme = schemeOf(nameOrScheme);
  if (!scheme.recover) throw new FtlConfigError(`${scheme.name} offers no recovery`);
  checkDrive(scheme, context, options);
  return withAlias(scheme.recover(context, resolveOptions(scheme, options)));
}
