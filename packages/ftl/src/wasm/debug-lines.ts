// Reads DWARF's table of lines, versions 2 to 5, as clang writes it for WebAssembly. The libraries that do this are
// whole debuggers.
import { readNumber } from './encode.js';

export interface SourceLine {
  file: string;
  line: number;
}

/** The code from `address` to the next row's. Line 0 is code of no line. */
export interface Row extends SourceLine {
  address: number;
}

const Standard = { extended: 0, copy: 1, advancePc: 2, advanceLine: 3, setFile: 4, constAddPc: 8, fixedAdvancePc: 9 };
const Extended = { endSequence: 1, setAddress: 2 };
const Content = { path: 1, directory: 2 };
const Form = { string: 0x08, strp: 0x0e, lineStrp: 0x1f, udata: 0x0f };
const FORM_BYTES: Record<number, number> = { 11: 1, 5: 2, 6: 4, 7: 8, 30: 16 };
/** The linker gives the functions that it dropped an address of about this. */
const DROPPED = 0xffff_0000;

class Cursor {
  constructor(
    readonly bytes: Uint8Array,
    public at: number = 0,
  ) {}

  fixed(size: number): number {
    if (this.at + size > this.bytes.length) throw new RangeError('the table of lines ends early');
    let value = 0;
    for (let index = 0; index < size; index++) value += this.bytes[this.at++] * 256 ** index;
    return value;
  }

  unsigned(): number {
    const [value, next] = readNumber(this.bytes, this.at);
    this.at = next;
    return value;
  }

  signed(): number {
    const start = this.at;
    const value = this.unsigned();
    return this.bytes[this.at - 1] & 0x40 ? value - 128 ** (this.at - start) : value;
  }

  text(): string {
    const start = this.at;
    while (this.fixed(1) !== 0);
    return new TextDecoder().decode(this.bytes.subarray(start, this.at - 1));
  }
}

type Sections = ReadonlyMap<string, Uint8Array>;

const pathOf = (folder: string | undefined, name: string): string =>
  !folder || /^([A-Za-z]:)?[\\/]/.test(name) ? name : `${folder}/${name}`;

/** Up to version 4, where files and folders are counted from 1. */
function oldFiles(cursor: Cursor): string[] {
  const [folders, files] = [[''], ['']];
  for (let name = cursor.text(); name; name = cursor.text()) folders.push(name);
  for (let name = cursor.text(); name; name = cursor.text()) {
    const [folder] = [cursor.unsigned(), cursor.unsigned(), cursor.unsigned()];
    files.push(pathOf(folders[folder], name));
  }
  return files;
}

function entries(cursor: Cursor, sections: Sections, folders: readonly string[]): string[] {
  const formats = Array.from({ length: cursor.fixed(1) }, () => [cursor.unsigned(), cursor.unsigned()]);
  const field = (form: number): string | number => {
    if (form === Form.string) return cursor.text();
    if (form !== Form.strp && form !== Form.lineStrp)
      return form === Form.udata ? cursor.unsigned() : cursor.fixed(FORM_BYTES[form]);
    const strings = sections.get(form === Form.strp ? '.debug_str' : '.debug_line_str') as Uint8Array;
    return new Cursor(strings, cursor.fixed(4)).text();
  };
  return Array.from({ length: Math.min(cursor.unsigned(), cursor.bytes.length) }, () => {
    const fields = new Map(formats.map(([content, form]) => [content, field(form)]));
    return pathOf(folders[Number(fields.get(Content.directory))], String(fields.get(Content.path)));
  });
}

function readUnit(cursor: Cursor, sections: Sections, rows: Row[]): void {
  const end = cursor.fixed(4) + cursor.at;
  const version = cursor.fixed(2);
  if (version >= 5) cursor.fixed(2);
  const programAt = cursor.fixed(4) + cursor.at;
  const step = cursor.fixed(1);
  cursor.fixed(version >= 4 ? 2 : 1);
  const [lineBase, lineRange, opcodeBase] = [(cursor.fixed(1) << 24) >> 24, cursor.fixed(1), cursor.fixed(1)];
  const operands = [0, ...Array.from({ length: opcodeBase - 1 }, () => cursor.fixed(1))];
  const files = version >= 5 ? entries(cursor, sections, entries(cursor, sections, [])) : oldFiles(cursor);
  let [address, file, line] = [0, 1, 1];
  let isLive = false;
  const emit = (number: number): void => {
    if (isLive) rows.push({ address, file: files[file] ?? '', line: number });
  };
  for (cursor.at = programAt; cursor.at < end; ) {
    const opcode = cursor.fixed(1);
    if (opcode >= opcodeBase) {
      address += step * Math.floor((opcode - opcodeBase) / lineRange);
      line += lineBase + ((opcode - opcodeBase) % lineRange);
      emit(line);
    } else if (opcode === Standard.extended) {
      const next = cursor.unsigned() + cursor.at;
      const kind = cursor.fixed(1);
      if (kind === Extended.setAddress) {
        address = cursor.fixed(next - cursor.at);
        isLive = address > 0 && address < DROPPED;
      } else if (kind === Extended.endSequence) {
        emit(0);
        [file, line] = [1, 1];
      }
      cursor.at = Math.max(next, cursor.at);
    } else if (opcode === Standard.copy) emit(line);
    else if (opcode === Standard.advancePc) address += step * cursor.unsigned();
    else if (opcode === Standard.advanceLine) line += cursor.signed();
    else if (opcode === Standard.setFile) file = cursor.unsigned();
    else if (opcode === Standard.constAddPc) address += step * Math.floor((255 - opcodeBase) / lineRange);
    else if (opcode === Standard.fixedAdvancePc) address += cursor.fixed(2);
    else for (let left = operands[opcode]; left > 0; left--) cursor.unsigned();
  }
}

/** In order of address, which counts from the start of the code section. A table that cannot be read gives no rows. */
export function readLines(sections: Sections): Row[] {
  const cursor = new Cursor(sections.get('.debug_line') ?? new Uint8Array(0));
  const rows: Row[] = [];
  try {
    while (cursor.at < cursor.bytes.length) readUnit(cursor, sections, rows);
  } catch {
    return [];
  }
  return rows.sort((a, b) => a.address - b.address);
}
