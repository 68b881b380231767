import { CHIP_FAULTS, type ChipFault, CUT_EFFECTS, type DatasheetOptions } from '@flashlab/nand';
import * as z from 'zod';
import { FtlConfigError } from '../../errors.js';
import { FAULTS, type Fault } from '../../ftl.js';

const whole = z.int().min(0);
const sectors = { sector: whole, count: z.int().min(1) };

/** The recovery is checked only after so many further steps, so that one of those is the FTL's first call. */
const late = whole.optional();

const stepSchemas = [
  z.strictObject({
    op: z.literal('write'),
    ...sectors,
    stream: z.int32().min(0).optional(),
    /** Contents that an FTL may misjudge. Such a write covers whole pages. */
    data: z.enum(['zeros', 'ones', 'repeated', 'record']).optional(),
  }),
  /** `decay` makes the flash page that holds the first of these sectors unreadable. */
  z.strictObject({ op: z.enum(['read', 'trim', 'decay']), ...sectors }),
  /** Background work, a merge of all log blocks and a flush, for FTLs that offer them. */
  z.strictObject({ op: z.enum(['idle', 'mergeAll', 'flush']) }),
  /** A flush, then a power cycle. */
  z.strictObject({ op: z.literal('restart'), late }),
  /** Time passes, and the pages that cuts left weak can be read no more. */
  z.strictObject({ op: z.literal('fade') }),
  /** Power fails after that many more flash operations, and `again` after that many erases or programs of recovery. */
  z.strictObject({
    op: z.literal('cut'),
    after: whole,
    again: whole.optional(),
    /** It comes between two operations, and tears nothing. */
    clean: z.boolean().optional(),
    /** `after` counts only these, and the cut meets one of them. */
    of: z.enum(['program', 'erase']).optional(),
    /** The count starts at the next erase of a block that has gone unerased through so many erases of others. */
    rested: whole.optional(),
    /** As a case's first operation: it counts from before the FTL is created. */
    early: z.boolean().optional(),
    /** What it leaves on a real chip, and which pages and bytes that strikes. */
    effects: z.array(z.enum(CUT_EFFECTS)).optional(),
    pattern: whole.max(2 ** 20).optional(),
    late,
  }),
  /** A block goes bad in a program or an erase, after that many more of them. */
  z.strictObject({
    op: z.literal('fail'),
    of: z.enum(['program', 'erase']),
    after: whole,
    /** So many further blocks follow it, each after `gap` programs and erases that succeed. */
    more: whole.optional(),
    gap: whole.optional(),
  }),
  /** For a zoned drive. A write goes to the zone's write pointer and any other command to its start, or `skew` sectors off. */
  z.strictObject({
    op: z.literal('zone'),
    command: z.enum(['write', 'append', 'open', 'close', 'finish', 'reset']),
    zone: whole,
    skew: z.int().optional(),
    sectors: z
      .int()
      .min(1)
      .max(2 ** 26)
      .optional(),
  }),
] as const;
const stepSchema = z.discriminatedUnion('op', stepSchemas);

const MAX_TIMES = 2 ** 27;

const operationSchema = z.discriminatedUnion('op', [
  ...stepSchemas,
  /** Each round's addresses lie `stride` sectors after the last round's, and wrap at the end of the drive. */
  z.strictObject({
    op: z.literal('repeat'),
    times: z.int().min(1).max(MAX_TIMES),
    stride: whole.optional(),
    operations: z.array(stepSchema).min(1),
  }),
]);

const upTo = (most: number): z.ZodInt => z.int().min(1).max(most);
export const driveSchema = z.strictObject({
  channels: upTo(4096),
  diesPerChannel: upTo(4096),
  blocksPerDie: upTo(2 ** 24),
  pagesPerBlock: upTo(2 ** 16),
  sectorsPerPage: upTo(4096),
  logicalPages: z.int().min(1),
  programOrder: z.enum(['sequential', 'any']),
  planes: upTo(64).optional(),
  pagesPerWordLine: upTo(64).optional(),
  /** The size of a logical page, where the FTL maps less than a flash page. */
  sectorsPerUnit: upTo(4096).optional(),
  spareBytes: whole.max(2 ** 16).optional(),
  powerProtected: z.boolean().optional(),
  /** From the factory and grown, together. */
  maxBadBlocks: whole.optional(),
  /** The serial number of the first program. */
  firstSerial: whole.optional(),
  /** The rest is the NAND's datasheet. */
  chipFaults: z.array(z.enum(CHIP_FAULTS)).optional(),
  pairDistance: upTo(2 ** 15).optional(),
  bitflipsEvery: upTo(2 ** 20).optional(),
  disturbReads: upTo(2 ** 24).optional(),
  partialPrograms: upTo(255).optional(),
});

export const MAX_SECTORS = 2 ** 26;

export const fuzzCaseSchema = z
  .object({
    /** For the FTL's own random choices. */
    seed: z.int(),
    drive: driveSchema,
    /** Marked at the factory. */
    badBlocks: z.array(z.int().min(1)).optional(),
    durableTrims: z.boolean().optional(),
    /** The byte that firmware finds in its stack and heap at power-on. Default: 0. */
    garbage: whole.max(255).optional(),
    options: z.record(z.string(), z.unknown()),
    operations: z.array(operationSchema),
  })
  .refine(({ drive }) => Math.max(pagesOf(drive) * drive.sectorsPerPage, sectorsOf(drive)) <= MAX_SECTORS, {
    path: ['drive'],
    message: `a fuzz case has at most ${MAX_SECTORS} sectors`,
  })
  .refine(
    ({ drive, operations }) =>
      operations.flatMap(bodyOf).every((each) => !('sector' in each) || each.sector + each.count <= sectorsOf(drive)),
    { path: ['operations'], message: 'an operation lies outside the drive' },
  );

export type Operation = z.output<typeof operationSchema>;
/** Any operation but a repeat. */
export type Step = z.output<typeof stepSchema>;
export type Cut = Extract<Step, { op: 'cut' }>;
export type Fail = Extract<Step, { op: 'fail' }>;
export type ZoneStep = Extract<Step, { op: 'zone' }>;
export type Request = Extract<Step, { sector: number }>;
/** A command that names no sectors. */
export type HostStep = Extract<Step, { op: 'idle' | 'mergeAll' | 'flush' | 'zone' }>;
export type Repeat = Extract<Operation, { op: 'repeat' }>;
export type FuzzDrive = z.output<typeof driveSchema>;
/** All that decides a run, as plain data. */
export type FuzzCase = z.output<typeof fuzzCaseSchema>;
export type Setup = Omit<FuzzCase, 'operations'>;

export const diesOf = (drive: Pick<FuzzDrive, 'channels' | 'diesPerChannel'>): number =>
  drive.channels * drive.diesPerChannel;
export const blocksOf = (drive: FuzzDrive): number => diesOf(drive) * drive.blocksPerDie;
export const pagesOf = (drive: FuzzDrive): number => blocksOf(drive) * drive.pagesPerBlock;
/** The sectors of a logical page. */
export const unitOf = (drive: Pick<FuzzDrive, 'sectorsPerPage' | 'sectorsPerUnit'>): number =>
  drive.sectorsPerUnit ?? drive.sectorsPerPage;
export const sectorsOf = (drive: FuzzDrive): number => drive.logicalPages * unitOf(drive);

export const bodyOf = (operation: Operation): Step[] =>
  operation.op === 'repeat' ? operation.operations : [operation];
export const timesOf = (operation: Operation): number => (operation.op === 'repeat' ? operation.times : 1);

/** How many operations are carried out, with every round of every repeat. */
export function stepsOf(operations: readonly Operation[]): number {
  return operations.reduce((sum, each) => sum + timesOf(each) * bodyOf(each).length, 0);
}

/** A step of an operation as it is in one round, counted from 0. */
export function inRound(step: Step, operation: Operation, round: number, driveSectors: number): Step {
  if (operation.op !== 'repeat' || !operation.stride || !('sector' in step)) return step;
  const sector = (step.sector + round * (operation.stride % driveSectors)) % driveSectors;
  return { ...step, sector, count: Math.min(step.count, driveSectors - sector) };
}

/** A case that does not fit its drive or its FTL, which is no finding. */
export class CaseError extends FtlConfigError {}

export function datasheetOf(drive: Omit<FuzzDrive, 'blocksPerDie'>): DatasheetOptions {
  const { chipFaults: faults, pairDistance, bitflipsEvery, disturbReads, partialPrograms } = drive;
  return { faults, pairDistance, bitflipsEvery, disturbReads, partialPrograms };
}

/** The case with each step replaced by any number of others. */
export function mapSteps(from: FuzzCase, change: (step: Step) => Step[]): FuzzCase {
  const operations = from.operations.flatMap((each): Operation[] => {
    if (each.op !== 'repeat') return change(each);
    const body = each.operations.flatMap(change);
    return body.length > 0 ? [{ ...each, operations: body }] : [];
  });
  return { ...from, operations };
}

export type FuzzFault = Fault | ChipFault;
export const ALL_FAULTS: readonly FuzzFault[] = [...FAULTS, ...CHIP_FAULTS];

export function faultOf(step: Step): FuzzFault | undefined {
  if (step.op === 'cut') return step.clean ? 'cut' : 'torn';
  if (step.op === 'fail') return 'grown-bad-blocks';
  if (step.op === 'decay') return 'unreadable';
  return step.op === 'restart' ? 'restart' : undefined;
}

/** The kinds of fault that a case injects. */
export function faultsIn({ operations, drive, badBlocks = [] }: FuzzCase): FuzzFault[] {
  const steps = operations.flatMap(bodyOf);
  const present = new Set(steps.flatMap((step) => [faultOf(step), ...((step.op === 'cut' && step.effects) || [])]));
  if (badBlocks.length > 0) present.add('bad-blocks');
  for (const fault of drive.chipFaults ?? []) if (fault === 'bit-flips' || fault === 'read-disturb') present.add(fault);
  return ALL_FAULTS.filter((fault) => present.has(fault));
}
