// BCC's biosnoop and perf-tools' iosnoop print a row as each request completes. A process's name may hold blanks, so
// the columns after it are counted from the end.
import { SECTOR_BYTES } from '../../request.js';
import type { Collector } from '../collector.js';
import { BadRow, CLOCK, Fields, Meanings, refuse, TIME_UNITS } from '../fields.js';
import { matches, NUMBER, type Sample, type TextFormat } from '../format.js';
import type { Rows } from '../rows.js';
import { rwbsOf } from '../rwbs.js';
import { addEvent } from './block-events.js';
import { noteLosses } from './event-lines.js';

interface Tool {
  name: string;
  summary: string;
  /** The heads of its columns of op, device and sector. BYTES follows them. */
  heads: { op: string; device: string; sector: string };
  /** The last five fields of a row, when no option adds columns. */
  tail: RegExp[];
  /** From the sector's column. */
  opAt: number;
  deviceAt: number;
}

const RWBS = /^[RWDFN][A-Z]{0,4}$/i;
const DIGITS = /^\d+$/;
const BANNER = /^(tracing|ending tracing|attaching|detaching|\^C|\[?\.\.\.)/i;
const COMPLETIONS = 'its times are those at which requests completed, not arrived.';

/** What the options of the tool have made of its rows. */
interface Shape {
  hasTimes: boolean;
  /** The number of columns after the sector. */
  afterSector: number;
  /** Whether `-P` has put its letter after the length. */
  hasPattern: boolean;
  /** Whether any of the first rows names its disk. On some kernels none does. */
  namesDisks: boolean;
}

const NO_DISK = '?';
/** biosnoop leaves the disk blank when it does not know it, and then the PID stands in its place. */
const UNKNOWN_DISK = /^(\d+|\?|<unknown>)$/i;
/** A length of seven digits or more leaves no blank before the letter of `-P`. */
const LENGTH_AND_PATTERN = /^(\d{7,})([SR?])$/i;
const PATTERN = /^[SR?]$/i;

const separated = (fields: readonly string[]): string[] =>
  fields.flatMap((field, at) => (at > 4 && LENGTH_AND_PATTERN.exec(field)?.slice(1)) || field);

function rowReader(tool: Tool, shape: Shape, rows: Rows, collector: Collector): () => void {
  const { hasTimes, afterSector, hasPattern, namesDisks } = shape;
  const fields = new Fields(rows);
  const kinds = new Meanings(rows, (text) => rwbsOf(text) ?? refuse('type', text, 'names no operation'));
  const devices = new Meanings(rows, (text) =>
    UNKNOWN_DISK.test(text) ? NO_DISK : text.toLowerCase().replace(',', ':'),
  );
  const readRow = (): void => {
    const [, joinedLength] =
      (hasPattern && LENGTH_AND_PATTERN.exec(rows.text(Math.max(0, rows.count + 1 - afterSector)))) || [];
    const sector = rows.count - 1 - afterSector + (joinedLength ? 1 : 0);
    if (sector < 3) throw new BadRow(`has ${rows.count} field(s), which is too few`);
    const { flush, op } = kinds.of(sector + tool.opAt);
    const lengthBytes = joinedLength ? Number(joinedLength) : fields.whole(sector + 1, 'length');
    const offsetBytes = lengthBytes > 0 ? fields.whole(sector, 'sector') * SECTOR_BYTES : Number.NaN;
    if (hasTimes) fields.time(0, TIME_UNITS.s);
    collector.stamp(fields.seconds, fields.nanoseconds);
    const device = devices.of(sector + tool.deviceAt);
    if (device === NO_DISK && (namesDisks || lengthBytes % SECTOR_BYTES !== 0))
      collector.leaveOut('with no disk, which are commands such as a poll of a CD drive');
    else if (lengthBytes === 0 && !flush && op >= 0) collector.leaveOut('of length 0, which may be flushes');
    else addEvent(collector, { device, flush, op, offsetBytes, lengthBytes });
  };
  return () => {
    try {
      readRow();
    } catch (error) {
      const line = rows.wholeText();
      if (!(error instanceof BadRow) || !(BANNER.test(line) || noteLosses(line, collector))) throw error;
    }
  };
}

/** The head of the first column, or one that a row without a header would have. */
function firstHead({ header, rows: [row = []] }: Sample): string {
  if (header) return header[0].toUpperCase();
  const stamps = row.slice(0, 2).filter((field) => /^\d+\.\d+$/.test(field) || CLOCK.test(field));
  return ['COMM', 'TIME', 'STARTS'][stamps.length];
}

function snoop(tool: Tool): TextFormat {
  const { name, summary, heads, tail } = tool;
  const upper = (fields: readonly string[]): string[] => fields.map((field) => field.toUpperCase());
  /** Options add columns before the last one. */
  const afterSectorIn = (fields: readonly string[]): number | undefined =>
    [2, 3, 4].find((after) => {
      const all = separated(fields);
      const isAdded = (field: string): boolean => PATTERN.test(field) || /^\d+\.\d+$/.test(field);
      const added = all.splice(all.length + 1 - after, after - 2);
      return all.length >= 7 && added.every(isAdded) && matches(all.slice(-5), tail);
    });
  return {
    name,
    summary,
    takes: [],
    separator: 'blanks',
    isHeader: (fields) => ['COMM', 'BYTES', ...Object.values(heads)].every((head) => upper(fields).includes(head)),
    fits: (fields) => afterSectorIn(fields) !== undefined,
    prepare(sample) {
      const { header } = sample;
      const texts = sample.rows.map(separated);
      const afterSector = header
        ? header.length - 1 - upper(header).indexOf(heads.sector)
        : (afterSectorIn(texts[0] ?? []) ?? 2);
      const hasPattern = header ? upper(header).includes('P') : PATTERN.test(texts[0]?.at(1 - afterSector) ?? '');
      const namesDisks = texts.some(
        (fields) =>
          afterSectorIn(fields) !== undefined &&
          !UNKNOWN_DISK.test(fields.at(tool.deviceAt - 1 - afterSector) ?? NO_DISK),
      );
      const first = firstHead(sample);
      const hasTimes = first !== 'COMM';
      return {
        hasTimes,
        hasVolumes: true,
        notes: hasTimes && first !== 'STARTS' ? [COMPLETIONS] : [],
        start: (rows, collector) => rowReader(tool, { hasTimes, afterSector, hasPattern, namesDisks }, rows, collector),
      };
    },
  };
}

export const biosnoop = snoop({
  name: 'biosnoop',
  summary: "BCC's biosnoop: TIME(s) COMM PID DISK T SECTOR BYTES LAT(ms)",
  heads: { op: 'T', device: 'DISK', sector: 'SECTOR' },
  tail: [/^([a-z][\w-]+|<unknown>)$/i, RWBS, DIGITS, DIGITS, /^\d+\.\d+$/],
  opAt: -1,
  deviceAt: -2,
});

export const iosnoop = snoop({
  name: 'iosnoop',
  summary: "perf-tools' iosnoop: [STARTs ENDs] COMM PID TYPE DEV BLOCK BYTES LATms",
  heads: { op: 'TYPE', device: 'DEV', sector: 'BLOCK' },
  tail: [RWBS, /^\d+,\d+$/, DIGITS, DIGITS, NUMBER],
  opAt: -2,
  deviceAt: -1,
});
