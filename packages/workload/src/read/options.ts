import * as z from 'zod';
import { fileSystemSchema } from '../files/options.js';
import { OP_NAMES, type OpName } from '../request.js';
import { sizeSchema } from '../units.js';
import { TIME_UNITS, type TimeUnit } from './fields.js';
import { MAX_FIELDS, SEPARATORS, type Separator } from './rows.js';

const column = z.union([z.int().min(1).max(MAX_FIELDS), z.string()], 'expected a column number from 1, or a name');
const label = z.union([z.string(), z.number()]);
const codes = z.union([label, z.array(label)]).optional();
const codesByOp = Object.fromEntries([...OP_NAMES, 'skip'].map((op) => [op, codes])) as Record<
  OpName | 'skip',
  typeof codes
>;
const addressUnit = z.union(
  [z.enum(['bytes', 'sectors']), sizeSchema],
  'expected bytes, sectors, or a size such as 4KiB',
);
const bit = z.int().min(0).max(30);

/** Every option but `format`, whose choices come from the table of formats. */
export const readerFields = {
  columns: z
    .strictObject({
      time: column,
      op: column,
      offset: column,
      length: column,
      volume: column,
      stream: column,
      run: column,
    })
    .partial()
    .optional()
    .describe('your own columns, by number from 1 or by name: offset=1,length=3,op=4,time=5'),
  separator: z
    .enum(Object.keys(SEPARATORS) as Separator[])
    .optional()
    .describe('default: found from the file'),
  timeUnit: z
    .enum(Object.keys(TIME_UNITS) as TimeUnit[])
    .optional()
    .describe("default: the format's"),
  offsetUnit: addressUnit.optional().describe('bytes, sectors, or a size such as 4KiB'),
  lengthUnit: addressUnit.optional().describe('bytes, sectors, or a size such as 4KiB'),
  opCodes: z.strictObject(codesByOp).optional().describe('what the op column holds: read=0,write=1'),
  readBit: bit.optional().describe('the op column holds flags, and this bit marks a read'),
  writeBit: bit.optional().describe('the op column holds flags, and this bit marks a write'),
  action: z
    .enum(['D', 'Q', 'C'])
    .optional()
    .describe('blkparse, blktrace and ftrace: count issues, queueings or completions'),
  volumes: z.array(label).min(1).optional().describe('read only these volumes'),
  mergeVolumes: z.boolean().optional().describe('put all volumes in one address space, as MQSim does'),
  members: z.array(label).min(1).optional().describe('the files to read from a tar or zip archive; * and ? are wild'),
  directory: z.string().min(1).optional().describe('strace: follow only the files under this directory'),
  fileSystem: fileSystemSchema.optional(),
  skipBadLines: z.boolean().default(false).describe('skip and count lines that cannot be read'),
};

export type ReaderOptions = z.output<z.ZodObject<typeof readerFields>>;

/** The options that describe columns. A format with a grammar of its own takes none of them. */
export const COLUMN_OPTIONS = [
  'columns',
  'timeUnit',
  'offsetUnit',
  'lengthUnit',
  'opCodes',
  'readBit',
  'writeBit',
] as const;
