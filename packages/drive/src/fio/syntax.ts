import { InputError } from '../errors.js';
import { beside, readIncluded } from './node.js';
import { ALIASES } from './vocabulary.js';

/** One line of a job file. A bare option has no value. */
export interface Setting {
  name: string;
  value: string | undefined;
  /** The file and line. */
  place: string;
  /** The number of the section that it stands in. Some options count only for their own section, and those below. */
  section: number;
}

export interface Section {
  name: string;
  place: string;
  /** Those of the global sections above it, then its own. */
  settings: Setting[];
}

const MOST_INCLUDES = 200;

const withoutComment = (line: string): string => line.replace(/[;#].*/, '').trim();

/** A scenario is a set of keys, so it never starts with a name in brackets. */
export function isJobFile(path: string, text: string): boolean {
  const first = text.split(/[\r\n]/).find((line) => withoutComment(line) !== '') ?? '';
  return /\.fio$/i.test(path) || /^\[[^[\]{},"]+\]$/.test(withoutComment(first));
}

export const canonical = (name: string): string => (Object.hasOwn(ALIASES, name) ? ALIASES[name] : name);

interface Line {
  text: string;
  place: string;
}

/** @param included gathers the paths of the files that it includes */
function* linesOf(path: string, text: string, included: string[]): Generator<Line> {
  for (const [index, raw] of text.split(/\r\n?|\n/).entries()) {
    const line = { text: withoutComment(raw), place: `${path === '-' ? 'stdin' : path}:${index + 1}` };
    const [, name] = /^include\s+(.+)/.exec(line.text) ?? [];
    if (name === undefined) {
      if (line.text !== '') yield line;
      continue;
    }
    const other = beside(path, name);
    const otherText = readIncluded(other);
    if (otherText === undefined) throw new InputError(`${line.place}: there is no file ${name} to include`);
    if (included.push(other) > MOST_INCLUDES) throw new InputError(`${line.place}: ${name} includes itself`);
    yield* linesOf(other, otherText, included);
  }
}

/** The jobs of a file. A global section counts for the jobs below it. */
export function sectionsOf(path: string, text: string, included: string[] = []): Section[] {
  const jobs: Section[] = [];
  const globals: Setting[] = [];
  let settings: Setting[] | undefined;
  let section = 0;
  for (const { text: line, place } of linesOf(path, text, included)) {
    const [, title] = /^\[(.+)\]$/.exec(line) ?? [];
    if (title !== undefined) section++;
    if (title?.startsWith('global')) settings = globals;
    else if (title !== undefined) {
      settings = [...globals];
      jobs.push({ name: title, place, settings });
    } else {
      const [, name, value] = /^([\w-]+)\s*(?:=\s*(.*))?$/.exec(line) ?? [];
      if (name === undefined) throw new InputError(`${place}: expected [a job's name], an option, or option=value`);
      if (!settings) throw new InputError(`${place}: ${name} stands before the first [section]`);
      settings.push({ name: canonical(name), value, place, section });
    }
  }
  if (jobs.length === 0) throw new InputError(`${path}: has no job; a job starts with its name, such as [reader]`);
  return jobs;
}
