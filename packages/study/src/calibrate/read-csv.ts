import { suggest } from '@flashlab/drive/internal';
import { bytesOf, csvRows, sizeSchema } from '@flashlab/workload';
import { InputError } from '../errors.js';
import { PATTERNS, type Pattern, type Point, readsOnly } from './points.js';

const NEEDED = ['pattern', 'bytes', 'depth', 'iops'];
const COLUMNS = [...NEEDED, 'writer_mib_s', 'mean_us', 'p99_us', 'read_percent', 'drive'];
const FIO_NAMES: Record<string, Pattern> = { read: 'seqread', write: 'seqwrite' };

/** A spreadsheet may group thousands, or have a decimal comma. */
function numberIn(given: string, decimalComma: boolean): number {
  const cell = given.replace(/(?<=\d)[\s'’](?=\d{3}\b)/g, '');
  const grouped = /^\d{1,3}(,\d{3})+(\.\d+)?$/.test(cell);
  const plain = decimalComma ? cell.replace(',', '.') : grouped ? cell.replaceAll(',', '') : cell;
  return /^(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(plain) ? Number(plain) : Number.NaN;
}

function pointOf(row: Map<string, string>, decimalComma: boolean, place: string): Point {
  const refuse = (column: string, expected: string): never => {
    throw new InputError(`${place}: ${column} "${(row.get(column) ?? '').slice(0, 40)}" is not ${expected}`);
  };
  const optional = (column: string): number | null => {
    const cell = row.get(column) ?? '';
    const value = /^(|-|n\/?a)$/i.test(cell) ? 0 : numberIn(cell, decimalComma);
    return value < 1e10 ? value || null : refuse(column, 'a number from 0 to ten billion');
  };
  // Semicolons come from places where either mark may group thousands.
  if (decimalComma && /^[1-9]\d{0,2}[.,]\d{3}$/.test(row.get('iops') ?? ''))
    refuse('iops', 'clearly a fraction or grouped thousands; save the file without grouping');
  const name = (row.get('pattern') ?? '').toLowerCase();
  const pattern =
    PATTERNS.find((each) => each === name || each === FIO_NAMES[name]) ??
    refuse('pattern', `known. ${suggest(name, PATTERNS)}`);
  const size = sizeSchema.safeParse(numberIn(row.get('bytes') ?? '', decimalComma) || row.get('bytes'));
  const percent = pattern === 'randrw' ? (optional('read_percent') ?? 100) : undefined;
  const point: Point = {
    pattern,
    bytes: size.success ? bytesOf(size.data) : refuse('bytes', 'a size such as 4096'),
    depth: optional('depth') ?? refuse('depth', 'a whole number above 0'),
    writerMibPerSecond: optional('writer_mib_s') ?? 0,
    ...(percent && {
      readRatio: percent < 100 ? percent / 100 : refuse('read_percent', 'between 0 and 100, as randrw needs'),
    }),
    measured: {
      iops: optional('iops') ?? refuse('iops', 'a number above 0'),
      meanUs: optional('mean_us'),
      p99Us: optional('p99_us'),
    },
  };
  if (point.writerMibPerSecond > 0 && !readsOnly(point))
    refuse('writer_mib_s', '0, as it must be unless the pattern only reads');
  return point;
}

const isHeader = (line: string): boolean => /pattern/i.test(line) && /iops/i.test(line);

/** A row for each point, under a header. Each comes with its place in the file. */
export function csvPoints(path: string, text: string, warn: (sentence: string) => void): [Point, string][] {
  const titles = text.split(/\r\n?|\n/).find((line) => !/^\s*#/.test(line) && isHeader(line)) ?? '';
  const separator = titles.includes(';') ? 'semicolon' : titles.includes('\t') ? 'tab' : 'comma';
  const lines = csvRows(text, separator)
    .filter(({ isComment, cells }) => !isComment && !/^sep=/.test(cells[0]))
    .map(({ line, cells, width }) => ({ cells, width, place: `${path}:${line}` }));
  const headerAt = lines.findIndex(({ cells }) => isHeader(cells.join()));
  const [header = { cells: [], place: path }, ...rows] = lines.slice(Math.max(0, headerAt));
  const names = header.cells.map((name) => name.toLowerCase().replace(/[\s-]+/g, '_'));
  const missing = NEEDED.filter((name) => !names.includes(name));
  if (missing.length > 0) {
    throw new InputError(
      `${header.place}: has no column ${missing.join(', ')}. Expected fio's output, as JSON or text, or a CSV with the header pattern,bytes,depth,writer_mib_s,iops,mean_us,p99_us`,
    );
  }
  const twice = names.find((name, at) => COLUMNS.includes(name) && names.indexOf(name) < at);
  if (twice) throw new InputError(`${header.place}: the column "${twice}" comes twice`);
  for (const name of names.filter((each) => each !== '' && !COLUMNS.includes(each))) {
    // Without a misspelt column of the load, a row would be another workload.
    const advice = suggest(name, COLUMNS);
    if (/^(writ|read|rwmix)/.test(name) || /^Did you mean "(writer|read)/.test(advice))
      throw new InputError(`${header.place}: the column "${name}" is unknown. ${advice}`);
    warn(`${header.place}: the column "${name}" was not read. ${advice}`);
  }
  const decimalComma = separator === 'semicolon';
  const drives = new Set<string | undefined>();
  return rows.map(({ cells, width, place }) => {
    if (cells.length > names.length || width < names.length)
      throw new InputError(`${place}: has ${width} cells, and the header ${names.length}`);
    const row = new Map(names.map((name, at) => [name, cells[at] ?? '']));
    if (drives.add(row.get('drive')).size > 1)
      throw new InputError(`${place}: is of another drive than the rows above it; keep one drive's rows`);
    return [pointOf(row, decimalComma, place), place];
  });
}
