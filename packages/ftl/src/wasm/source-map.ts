// From positions in a module's code to functions and lines of its source.
import type { FunctionCoverage } from '../test-port.js';
import type { Binary } from './binary.js';
import type { Body } from './body.js';
import { type Row, readLines, type SourceLine } from './debug-lines.js';
import { SectionId } from './encode.js';
import { printable } from './evidence.js';

/** C's library and flashlab.h, which are never the place to look. */
const LIBRARY_NAME =
  /^(__|_initialize$|flashlab_(version|buffer|data_end)$|std::|operator (new|delete)|(dl)?((m|c|re)alloc|free)$|(abort|_?[eE]xit|sbrk|mem(cpy|move|set|cmp|chr)|str(n?len|cpy|cmp|chr))$)/;
const LIBRARY_FILE = /(^|[\\/])(libc-(top|bottom)-half|dlmalloc|compiler-rt|libcxx(abi)?|c\+\+)[\\/]/;
const CXX_PARAMETERS = /\([^()]*\)( const)?$/;

export interface Frame extends Partial<SourceLine> {
  name: string;
  isLibrary: boolean;
}

/** With the whole path, or with only the file's name. */
export function frameText({ name, file, line }: Frame, short: boolean = false): string {
  return file && line ? `${name} (${printable(short ? file.replace(/.*[\\/]/, '') : file)}:${line})` : name;
}

export class SourceMap {
  private readonly rows: Row[];
  private readonly codeStart: number;

  constructor(private readonly binary: Binary) {
    this.rows = readLines(binary.custom);
    this.codeStart = binary.sections.find(({ id }) => id === SectionId.code)?.start ?? 0;
  }

  nameOf(index: number): string {
    return printable(this.binary.functionNames.get(index) ?? `function ${index}`).replace(CXX_PARAMETERS, '');
  }

  /** Whether its author wrote it. In a module with lines, that is known by them. */
  isOwn(body: Body): boolean {
    if (LIBRARY_NAME.test(this.nameOf(body.index))) return false;
    const [first] = this.rowsIn(body.start, body.end);
    return first ? !LIBRARY_FILE.test(first.file) : this.rows.length === 0;
  }

  /** @param position in the module's file */
  frameAt(index: number, position: number | undefined): Frame {
    const body = this.binary.bodies[index - this.binary.importedFunctions];
    const name = this.nameOf(index);
    if (!body || !this.isOwn(body)) return { name, isLibrary: true };
    // Code that the optimiser merged has no line, and the last one before it comes closest.
    const row = position === undefined ? undefined : this.rowsIn(body.start, position + 1).at(-1);
    return { name, isLibrary: false, file: row?.file, line: row?.line };
  }

  /** @param reached the positions of the basic blocks that ran */
  coverage(reached: ReadonlySet<number>): FunctionCoverage[] {
    // The size of a sector is asked before any run, where nothing is counted.
    const own = this.binary.bodies.filter((body) => this.isOwn(body) && this.nameOf(body.index) !== 'ftl_sector_bytes');
    return own.map(({ index, start, end, blocks }) => {
      const [first] = this.rowsIn(start, end);
      const linesOf = (some: Body['blocks']): number[] =>
        some.flatMap((block) =>
          this.rowsIn(block.at, block.end).flatMap((row) => (row.file === first.file ? row.line : [])),
        );
      const ran = blocks.filter(({ at }) => reached.has(at));
      const hit = new Set(linesOf(ran));
      const lines = [...new Set(linesOf(blocks))].sort((a, b) => a - b);
      return {
        name: this.nameOf(index),
        ...(first && { file: printable(first.file), line: first.line }),
        reached: ran.length > 0,
        lines,
        missedLines: lines.filter((line) => !hit.has(line)),
      };
    });
  }

  /** The rows with a line that cover any code from `start` up to `end`. */
  private rowsIn(start: number, end: number): Row[] {
    const { rows, codeStart } = this;
    let [low, high] = [0, rows.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (rows[middle].address <= start - codeStart) low = middle + 1;
      else high = middle;
    }
    const found: Row[] = [];
    for (let at = Math.max(0, low - 1); at < rows.length && rows[at].address < end - codeStart; at++) {
      if (rows[at].line > 0) found.push(rows[at]);
    }
    return found;
  }
}
