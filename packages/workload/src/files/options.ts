import * as z from 'zod';
import { sizeSchema } from '../units.js';

const sizeOrOff = z.union([z.literal(false), sizeSchema], 'expected a size such as 64MiB, or false');

export const fileSystemSchema = z.strictObject({
  layout: z
    .enum(['in-place', 'log'])
    .optional()
    .describe('in-place: extents, as in ext4; log: as in F2FS. Default: in-place, or log on a zoned drive'),
  discard: z.boolean().default(true).describe('trim freed space, or reset a freed zone at once'),
  journal: sizeOrOff.default('12KiB').describe('what a sync of changed metadata writes to the journal, or false'),
  cache: sizeOrOff
    .optional()
    .describe("the page cache's size, or false for direct I/O. Default: a sixteenth of the space, at most 4GiB"),
  hints: z
    .union(
      [z.enum(['application', 'none']), z.record(z.string().min(1), z.int32().min(0))],
      'expected application, none, or stream ids by patterns of names, such as {"*.log": 1}',
    )
    .default('application')
    .describe('how files get stream ids: application, none, or by patterns of names, such as {"*.log": 1}'),
});

/** The keys under a workload's `files`. */
export type FileSystemOptions = z.input<typeof fileSystemSchema>;
export type FileSystemSettings = z.output<typeof fileSystemSchema>;
