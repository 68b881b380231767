import { WorkloadError } from '../errors.js';
import { NUMBER, type TextFormat } from './format.js';
import type { ReaderOptions } from './options.js';
import { Rows, SEPARATORS, type Separator } from './rows.js';

const SAMPLE_ROWS = 200;

interface Line {
  number: number;
  fields: string[];
  isComment: boolean;
}

export interface Recognition {
  format: TextFormat;
  separator: Separator;
  header: string[] | undefined;
  rows: string[][];
  /** The lines before this one are titles and the header. */
  firstLine: number;
  numbered: boolean;
  notes: string[];
}

function sampleLines(opening: Uint8Array, separator: Separator, numbered: boolean): Line[] {
  const rows = new Rows([opening][Symbol.iterator](), separator, numbered, opening.length + 1);
  const lines: Line[] = [];
  for (let kept = 0; kept < SAMPLE_ROWS && rows.next(); ) {
    // Of the comments, only one that opens the file can be a header.
    if (rows.isComment && kept > 0) continue;
    const fields = rows.texts();
    // pandas numbers the columns that have no names.
    const isComment = rows.isComment || (kept === 0 && /^,?0,1,2,3,4(,5(,6(,7(,8)?)?)?)?$/.test(fields.join()));
    lines.push({ number: rows.line, fields, isComment });
    if (!isComment) kept++;
  }
  return lines;
}

const numbersIn = ({ fields }: Line): number => fields.filter((field) => NUMBER.test(field)).length;

/** A damaged first row must be an error like any other, and not pass for a title. */
const looksLikeData = (line: Line): boolean =>
  !line.isComment && numbersIn(line) >= 2 && (NUMBER.test(line.fields[0]) || numbersIn(line) > line.fields.length / 2);

function tryFormat(
  format: TextFormat,
  separator: Separator,
  lines: readonly Line[],
  options: ReaderOptions,
  guessing: boolean,
): Omit<Recognition, 'numbered'> & { score: number; fitting: number } {
  const fitting = new Set(lines.filter((line) => !line.isComment && format.fits(line.fields, separator, options)));
  const fits = (line: Line): boolean => fitting.has(line);
  const firstData = lines.findIndex((line) => fits(line) || looksLikeData(line));
  const above = firstData < 0 ? lines : lines.slice(0, firstData);
  const header = above.find(({ fields }) => format.isHeader(fields, options));
  const rows = lines.filter((line) => (header ? line.number > header.number && !line.isComment : fits(line)));
  const firstLine = header ? header.number + 1 : (lines[firstData]?.number ?? 1);
  const mayMatter = ({ isComment, fields }: Line): boolean =>
    !isComment &&
    !format.separator &&
    (NUMBER.test(fields[0]) || (guessing && fields.length === rows[0]?.fields.length));
  const title = header ? undefined : above.find(mayMatter);
  const texts = rows.map(({ fields }) => fields);
  const declined =
    guessing && (header ? format.declines?.(header.fields, texts) : format.declinesRows?.(texts, separator));
  // Blanks swallow an empty field where tabs keep it, so rows as wide as the header speak for a separator.
  const pointsFor = (line: Line): number => {
    const asWide = line.fields.length === header?.fields.length && line.fields.length > 1;
    return header && separator === 'blanks' && !asWide ? 0 : Number(asWide) + Number(fits(line));
  };
  return {
    format,
    separator,
    header: header?.fields,
    rows: texts,
    firstLine,
    fitting: rows.filter(fits).length,
    notes: title ? [`line ${title.number} was taken for a title.`] : [],
    score: declined ? 0 : rows.reduce((points, line) => points + pointsFor(line), header ? 2 * SAMPLE_ROWS : 0),
  };
}

/** Whether the rows open with whole numbers that rise, as `cat -n`, pandas and R write them. */
function mayBeNumbered(lines: readonly Line[], { columns = {} }: ReaderOptions): boolean {
  // Columns that the user has counted stay where they are.
  if (Object.values(columns).some((column) => typeof column === 'number')) return false;
  const numbers = lines.flatMap(({ fields, isComment }) =>
    isComment ? [] : (/^\d+(?=[:\s]|$)/.exec(fields[0]) ?? []),
  );
  const rise = numbers.every((number, index) => index === 0 || Number(number) > Number(numbers[index - 1]));
  return numbers.length > 0 && rise && Number(numbers[0]) < 1e9;
}

/** `7 419` could be grouped thousands, but not if the next row has `8 419`. */
function countsInFirstField(rows: readonly string[][]): boolean {
  const counts = rows.map(([first]) => Number(/^(\d+) (?!000)\d/.exec(first)?.[1]));
  return counts.length > 1 && counts.every((count, index) => count === counts[0] + index);
}

/** Finds the format and separator under which the opening of a file makes most sense. A header settles it. */
export function recognise(opening: Uint8Array, formats: readonly TextFormat[], options: ReaderOptions): Recognition {
  const only = options.separator ?? (formats.length === 1 ? formats[0].separator : undefined);
  const separators = only ? [only] : (Object.keys(SEPARATORS) as Separator[]);
  const samples = separators.map((separator) => sampleLines(opening, separator, false));
  const first = samples[0].find(({ isComment }) => !isComment);
  if (!first) throw new WorkloadError('has no requests');
  const tryAll = (separator: Separator, lines: readonly Line[], numbered: boolean) =>
    formats
      .filter((format) => formats.length === 1 || (format.separator ?? separator) === separator)
      .map((format) => ({ ...tryFormat(format, separator, lines, options, formats.length > 1), numbered }));
  const tries = separators.flatMap((separator, index) => tryAll(separator, samples[index], false));
  const withoutNumbers = separators.flatMap((separator, index) =>
    mayBeNumbered(samples[index], options) ? tryAll(separator, sampleLines(opening, separator, true), true) : [],
  );
  const leaderOf = (all: typeof tries) => all.reduce((leader, each) => (each.score > leader.score ? each : leader));
  const plain = leaderOf(tries);
  const best = leaderOf([{ ...plain, score: 0 }, ...withoutNumbers]);
  // Times rise too, so a file that makes sense with its first column keeps it.
  const isBetter = best.score - plain.score > best.rows.length / 2 && plain.fitting < best.rows.length / 2;
  if (best.score > 0 && (isBetter || (best.score >= plain.score && countsInFirstField(plain.rows))))
    return { ...best, notes: [...best.notes, 'the number that opens each row was taken for a row number.'] };
  if (plain.score > 0) return plain;
  if (formats.length === 1) {
    // The user named the format, so its reader can say what is wrong with the first row.
    const widths = samples.map((lines) => lines.find(looksLikeData)?.fields.length ?? 0);
    return tries[widths.indexOf(Math.max(...widths))];
  }
  if (opening.includes(0))
    throw new WorkloadError(
      'is binary, and from neither blktrace nor vscsiStats. A trace.dat or perf.data must be printed first, by `trace-cmd report` or `perf script`',
    );
  const shown = JSON.stringify(first.fields.join(',').slice(0, 80));
  throw new WorkloadError(
    `line ${first.number}, ${shown}, and those after it are in no known format; a header needs at least op, offset and length. Name a format with \`format\`, or describe the file with \`columns\``,
  );
}
