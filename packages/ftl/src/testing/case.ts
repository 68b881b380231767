import * as z from 'zod';
import type { Scheme } from '../ftl.js';
import { blocksNeeded } from '../schemes.js';

const whole = z.int().min(0);
const sectors = { sector: whole, count: z.int().min(1) };

const operationSchema = z.discriminatedUnion('op', [
  z.strictObject({ op: z.literal('write'), ...sectors, stream: z.int32().min(0).optional() }),
  z.strictObject({ op: z.enum(['read', 'trim']), ...sectors }),
  /** Background work, and a merge of all log blocks, for FTLs that offer them. */
  z.strictObject({ op: z.enum(['idle', 'mergeAll']) }),
  /** Power fails after that many more flash operations, and `again` after that many erases or programs of recovery. */
  z.strictObject({ op: z.literal('cut'), after: whole, again: whole.optional() }),
]);

const small = z.int().min(1).max(4096);
const driveSchema = z.strictObject({
  channels: small,
  diesPerChannel: small,
  blocksPerDie: small,
  pagesPerBlock: small,
  sectorsPerPage: small,
  logicalPages: z.int().min(1),
  programOrder: z.enum(['sequential', 'any']),
});

const MAX_SECTORS = 2 ** 24;

export const fuzzCaseSchema = z
  .object({
    /** For the FTL's own random choices. */
    seed: z.int(),
    drive: driveSchema,
    options: z.record(z.string(), z.unknown()),
    operations: z.array(operationSchema),
  })
  .refine(
    ({ drive }) =>
      drive.channels * drive.diesPerChannel * drive.blocksPerDie * drive.pagesPerBlock * drive.sectorsPerPage <=
      MAX_SECTORS,
    { path: ['drive'], message: `a fuzz case has at most ${MAX_SECTORS} sectors` },
  )
  .refine(
    ({ drive, operations }) =>
      operations.every((each) => !('sector' in each) || each.sector + each.count <= sectorsOf(drive)),
    { path: ['operations'], message: 'an operation lies outside the drive' },
  );

export type Operation = z.output<typeof operationSchema>;
export type FuzzDrive = z.output<typeof driveSchema>;
/** All that decides a run, as plain data. */
export type FuzzCase = z.output<typeof fuzzCaseSchema>;

export function sectorsOf({ logicalPages, sectorsPerPage }: FuzzDrive): number {
  return logicalPages * sectorsPerPage;
}

/** A scheme that does not say what it needs gets plenty: running out of blocks must be its fault, not the drive's. */
export function leastBlocks(
  scheme: Scheme,
  drive: Omit<FuzzDrive, 'blocksPerDie'>,
  options: FuzzCase['options'],
): number {
  const { channels, diesPerChannel, pagesPerBlock, sectorsPerPage, logicalPages } = drive;
  const shape = { logicalPages, dies: channels * diesPerChannel, pagesPerBlock, pageBytes: 512 * sectorsPerPage };
  const needed = blocksNeeded(scheme, shape, options);
  return scheme.blocksNeeded ? needed : 2 * needed;
}

export function describeOperation(operation: Operation, sectorsPerPage: number): string {
  if (operation.op === 'cut') {
    const again =
      operation.again === undefined ? '' : `, and again in recovery after ${operation.again} erase(s) or program(s)`;
    return `power will fail after ${operation.after} flash operation(s)${again}`;
  }
  if (!('sector' in operation)) return operation.op === 'idle' ? 'the drive is idle' : 'merge all log blocks';
  const { op, sector, count } = operation;
  const span = (unit: string, first: number, last: number): string =>
    first === last ? `${unit} ${first}` : `${unit}s ${first}-${last}`;
  const pages = span('page', Math.floor(sector / sectorsPerPage), Math.floor((sector + count - 1) / sectorsPerPage));
  const wholePages = sector % sectorsPerPage === 0 && count % sectorsPerPage === 0;
  const stream = op === 'write' && operation.stream ? ` in stream ${operation.stream}` : '';
  return `${op} ${wholePages ? pages : `${span('sector', sector, sector + count - 1)} (${pages})`}${stream}`;
}
