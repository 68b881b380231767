import * as z from 'zod';
import { TIME_UNITS, type TimeUnit } from '../read/fields.js';
import { unitBytes } from '../read/layout.js';
import { NO_RUN, OP_NAMES, Op, type RequestBatch, SECTOR_BYTES } from '../request.js';
import { sizeSchema } from '../units.js';

/** What a file is to hold. */
export interface Contents {
  hasTimes: boolean;
  hasVolumes: boolean;
  target: string;
}

/** An entry of the writer table. */
export interface Writer {
  name: string;
  summary: string;
  aliases?: readonly string[];
  carries: { trims?: true; flushes?: true; zones?: true; labels?: true; volumes?: true; empty?: true; noTimes?: true };
  /** The grain of its times, offsets and lengths. */
  grain: { timeNs: number; offsetBytes: number; lengthBytes: number };
  opening?(contents: Contents): string;
  line(batch: RequestBatch, index: number, contents: Contents): string;
  closing?(contents: Contents, lastNs: number): string;
  /** For a format whose units the user may choose. */
  inUnits?(units: ColumnUnits): Pick<Writer, 'grain' | 'line'>;
}

/** Nanoseconds in a larger unit, with no rounding. */
function decimal(timeNs: number, digits: number): string {
  const text = String(timeNs).padStart(digits + 1, '0');
  return `${text.slice(0, -digits)}.${text.slice(-digits)}`;
}

const addressUnit = z.union(
  [z.enum(['bytes', 'sectors']), sizeSchema],
  'expected bytes, sectors, or a size such as 4KiB',
);

export const unitsSchema = z.strictObject({
  time: z.enum(Object.keys(TIME_UNITS) as TimeUnit[]).optional(),
  offset: addressUnit.optional(),
  length: addressUnit.optional(),
  read: z.literal([0, 1]).optional(),
});

/** Of the five columns: the units of the time, offset and length, and the digit for a read. */
export type ColumnUnits = z.input<typeof unitsSchema>;

/** `time device offset length op`. Simulators that read these columns differ in every unit. */
function fiveColumns(usual: ColumnUnits): Pick<Writer, 'grain' | 'line' | 'inUnits'> {
  const { time = 'ns', offset = 'sectors', length = 'sectors', read = 1 } = usual;
  const [digits, offsetUnit, lengthUnit] = [TIME_UNITS[time], unitBytes(offset), unitBytes(length)];
  return {
    grain: { timeNs: 1, offsetBytes: offsetUnit, lengthBytes: lengthUnit },
    line: ({ timeNs, volume, offsetBytes, lengthBytes, op }, i) =>
      `${digits > 0 ? decimal(timeNs[i], digits) : timeNs[i]} ${volume[i]} ${offsetBytes[i] / offsetUnit} ${lengthBytes[i] / lengthUnit} ${op[i] === Op.read ? read : 1 - read}\n`,
    inUnits: (units) => fiveColumns({ ...usual, ...units }),
  };
}

const FIO_ACTIONS = ['read', 'write', 'trim', 'sync'];
/** fio takes a stamp of 0 for none. */
const fioStamp = (timeNs: number, { hasTimes }: Contents): string => (hasTimes ? `${timeNs / 1000 + 1} ` : '');

export const WRITERS: readonly Writer[] = [
  {
    name: 'native',
    aliases: ['csv'],
    summary: 'carries everything',
    carries: { trims: true, flushes: true, zones: true, labels: true, volumes: true, empty: true, noTimes: true },
    grain: { timeNs: 1, offsetBytes: 1, lengthBytes: 1 },
    opening: ({ hasVolumes }) => `time_ns,op,offset,length,stream,run${hasVolumes ? ',volume' : ''}\n`,
    line: ({ timeNs, op, offsetBytes, lengthBytes, stream, run, volume }, i, { hasTimes, hasVolumes }) =>
      `${hasTimes ? timeNs[i] : ''},${OP_NAMES[op[i]]},${offsetBytes[i]},${lengthBytes[i]},${stream[i]},${run[i] === NO_RUN ? '' : run[i]}${hasVolumes ? `,${volume[i]}` : ''}\n`,
  },
  {
    name: 'mqsim',
    aliases: ['ssdsim'],
    summary: 'reads and writes of whole sectors',
    // MQSim never serves a request with no sectors.
    carries: { volumes: true },
    ...fiveColumns({ time: 'ns' }),
  },
  {
    name: 'disksim',
    summary: 'reads and writes of whole sectors',
    carries: { volumes: true, empty: true },
    ...fiveColumns({ time: 'ms' }),
  },
  {
    name: 'msr',
    summary: 'reads and writes, timed to 100 ns',
    carries: { volumes: true, empty: true },
    grain: { timeNs: 100, offsetBytes: 1, lengthBytes: 1 },
    // Stamps count from 1601. The leading digits put the trace in 2006, and keep the sum out of floating point.
    line: ({ timeNs, volume, op, offsetBytes, lengthBytes }, i) =>
      `128${String(timeNs[i] / 100).padStart(15, '0')},flashlab,${volume[i]},${op[i] === Op.read ? 'Read' : 'Write'},${offsetBytes[i]},${lengthBytes[i]},0\n`,
  },
  {
    name: 'spc',
    summary: 'reads and writes that start on a sector',
    carries: { volumes: true, empty: true },
    grain: { timeNs: 1, offsetBytes: SECTOR_BYTES, lengthBytes: 1 },
    line: ({ timeNs, volume, op, offsetBytes, lengthBytes }, i) =>
      `${volume[i]},${offsetBytes[i] / SECTOR_BYTES},${lengthBytes[i]},${op[i] === Op.read ? 'r' : 'w'},${decimal(timeNs[i], 9)}\n`,
  },
  {
    name: 'fio',
    aliases: ['iolog', 'fio-iolog'],
    summary: 'an iolog for one file: version 3 with times (to 1 us), else version 2',
    carries: { trims: true, flushes: true, noTimes: true },
    grain: { timeNs: 1000, offsetBytes: 1, lengthBytes: 1 },
    opening(contents) {
      const file = `${fioStamp(0, contents)}${contents.target}`;
      return `fio version ${contents.hasTimes ? 3 : 2} iolog\n${file} add\n${file} open\n`;
    },
    line: ({ timeNs, op, offsetBytes, lengthBytes }, i, contents) =>
      `${fioStamp(timeNs[i], contents)}${contents.target} ${FIO_ACTIONS[op[i]]} ${op[i] === Op.flush ? '0 0' : `${offsetBytes[i]} ${lengthBytes[i]}`}\n`,
    closing: (contents, lastNs) => `${fioStamp(lastNs, contents)}${contents.target} close\n`,
  },
];
