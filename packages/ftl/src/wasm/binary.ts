// Reads what the contract's check, the guards and the probes need to know of a valid module.
import type * as Parser from 'wasmparser';
import { type Body, BodyReader } from './body.js';
import { Op, readNumber, SectionId } from './encode.js';

// The parser declares these as `const enum`, which cannot be imported.
const State = {
  error: -1,
  section: 3,
  type: 11,
  import: 12,
  function: 13,
  table: 14,
  memory: 15,
  global: 39,
  export: 17,
  name: 19,
  initial: 26,
  body: 28,
  operator: 30,
  offset: 45,
  data: 37,
};
const Names = { functions: 1, globals: 7 };
const KINDS = ['function', 'table', 'memory', 'global', 'tag'];
const TYPES: Record<number, string> = { '-1': 'i32', '-2': 'i64', '-3': 'f32', '-4': 'f64' };

export interface Section {
  id: number;
  /** Of its contents. */
  start: number;
  end: number;
}

export interface Binary {
  sections: Section[];
  /** `type` is a function's signature, such as `(i32, i32) -> i32`, or else the kind of thing. */
  imports: { module: string; name: string; type: string }[];
  exports: Map<string, string>;
  /** The custom sections, by name. */
  custom: Map<string, Uint8Array>;
  bodies: Body[];
  importedFunctions: number;
  functionNames: Map<number, string>;
  memories: { pages: number; shared: boolean }[];
  types: number;
  tables: number;
  globals: number;
  /** C's stack: the global that points into it, and its value at the start. */
  stack: { global: number; top: number } | undefined;
  /** Whether its memory and its stack pointer are all its state, as in C. */
  isPlain: boolean;
  /** The end of the bytes that the module's file puts in its memory. */
  dataEnd: number;
  /** Addresses that are certain to be static data, or just past it. */
  staticAddresses: Set<number>;
}

/** Where each section's contents lie, which the parser does not tell. */
export function sectionsOf(bytes: Uint8Array): Section[] {
  const sections: Section[] = [];
  for (let at = 8; at < bytes.length; ) {
    const [size, start] = readNumber(bytes, at + 1);
    sections.push({ id: bytes[at], start, end: start + size });
    at = start + size;
  }
  return sections;
}

function customSections(bytes: Uint8Array, sections: readonly Section[]): Map<string, Uint8Array> {
  const custom = sections.filter(({ id }) => id === SectionId.custom);
  return new Map(
    custom.map(({ start, end }) => {
      const [length, name] = readNumber(bytes, start);
      return [textOf(bytes.subarray(name, name + length)), bytes.subarray(name + length, end)];
    }),
  );
}

class Reader {
  private readonly found: Binary;
  private readonly types: string[] = [];
  private readonly functionTypes: string[] = [];
  /** The starting value of each global that could be a stack pointer. */
  private readonly pointers = new Map<number, number>();
  private isPointer = false;
  private namedStack: number | undefined;
  private dataOffset = 0;
  private nextBody: number;
  private readonly code = new BodyReader();

  constructor(private readonly bytes: Uint8Array) {
    const sections = sectionsOf(bytes);
    const code = sections.find(({ id }) => id === SectionId.code);
    this.nextBody = code ? readNumber(bytes, code.start)[1] : 0;
    this.found = {
      sections,
      imports: [],
      exports: new Map(),
      custom: customSections(bytes, sections),
      bodies: [],
      importedFunctions: 0,
      types: 0,
      tables: 0,
      functionNames: new Map(),
      memories: [],
      globals: 0,
      stack: undefined,
      isPlain: sections.every(({ id }) => id !== SectionId.start),
      dataEnd: 0,
      staticAddresses: this.code.staticAddresses,
    };
  }

  read(parser: Parser.BinaryReader): Binary {
    parser.setData(this.bytes.buffer as ArrayBuffer, 0, this.bytes.length);
    for (let before = 0; parser.read(); before = parser.position) {
      const state: number = parser.state;
      if (state === State.error) throw parser.error;
      if (state === State.body) this.beginBody(parser.result as Parser.IFunctionInformation, parser.position);
      else if (state === State.operator)
        this.code.operator(parser.result as Parser.IOperatorInformation, before, parser.position);
      else if (state === State.section) this.skipUnlessNeeded(parser);
      else this.declaration(state, parser.result);
    }
    const global = this.namedStack ?? (this.code.lowersFirstGlobal ? 0 : -1);
    const top = this.pointers.get(global);
    const stack = top === undefined ? undefined : { global, top };
    const sets = this.found.bodies.flatMap(({ sites }) => sites.filter(({ kind }) => kind === 'set'));
    const isPlain =
      this.found.isPlain && !this.code.hasLastingEffects && sets.every((set) => set.global === stack?.global);
    return { ...this.found, types: this.types.length, stack, isPlain };
  }

  private skipUnlessNeeded(parser: Parser.BinaryReader): void {
    const { id, name } = parser.result as Parser.ISectionInformation;
    if (Number(id) === 0 && textOf(name) !== 'name') parser.skipSection();
  }

  private declaration(state: number, result: unknown): void {
    const { found, types, functionTypes } = this;
    if (state === State.type) {
      const { params = [], returns = [] } = result as Parser.ITypeEntry;
      const list = (each: Parser.Type[]): string => each.map(({ code }) => TYPES[code] ?? 'other').join(', ');
      types.push(`(${list(params)}) -> ${list(returns) || 'void'}`);
    } else if (state === State.import) {
      const { module, field, kind, funcTypeIndex = 0 } = result as Parser.IImportEntry;
      const type = Number(kind) === 0 ? types[funcTypeIndex] : KINDS[kind];
      if (Number(kind) === 0) found.importedFunctions = functionTypes.push(type);
      found.imports.push({ module: textOf(module), name: textOf(field), type });
    } else if (state === State.function) {
      functionTypes.push(types[(result as Parser.IFunctionEntry).typeIndex]);
    } else if (state === State.table) {
      found.tables++;
    } else if (state === State.memory) {
      const { limits, shared } = result as Parser.IMemoryType;
      found.memories.push({ pages: limits.initial, shared });
    } else if (state === State.global) {
      const { contentType, mutability } = (result as Parser.IGlobalVariable).type;
      this.isPointer = mutability === 1 && TYPES[contentType.code] === 'i32';
      found.globals++;
    } else if (state === State.initial || state === State.offset) {
      const { code, literal } = result as Parser.IOperatorInformation;
      if (Number(code) !== Op.const) return;
      this.dataOffset = Number(literal) >>> 0;
      if (this.isPointer) this.pointers.set(found.globals - 1, this.dataOffset);
      this.isPointer = false;
    } else if (state === State.export) {
      const { field, kind, index } = result as Parser.IExportEntry;
      found.exports.set(textOf(field), Number(kind) === 0 ? functionTypes[index] : KINDS[kind]);
    } else if (state === State.data) {
      const end = this.dataOffset + (result as Parser.IDataSegmentBody).data.length;
      found.dataEnd = Math.max(found.dataEnd, end);
      found.staticAddresses.add(end);
    } else if (state === State.name) this.names(result as Parser.IFunctionNameEntry);
  }

  private names({ type, names = [] }: Parser.IFunctionNameEntry): void {
    for (const { index, name } of names) {
      if (Number(type) === Names.functions) this.found.functionNames.set(index, textOf(name));
      if (Number(type) === Names.globals && textOf(name) === '__stack_pointer') this.namedStack = index;
    }
  }

  private beginBody({ locals }: Parser.IFunctionInformation, firstOperator: number): void {
    const [size, start] = readNumber(this.bytes, this.nextBody);
    const index = this.found.importedFunctions + this.found.bodies.length;
    const type = this.functionTypes[index];
    const parameters = type.split('->')[0].match(/\w+/g)?.length ?? 0;
    const count = locals.reduce((sum, each) => sum + each.count, parameters);
    this.nextBody = start + size;
    this.found.bodies.push(this.code.begin({ index, type, locals: count, start, firstOperator, end: start + size }));
  }
}

const textOf = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);

export async function readBinary(bytes: Uint8Array): Promise<Binary> {
  const loaded = await import('wasmparser');
  // A bundler and Node disagree on where a CommonJS module's exports go.
  const { BinaryReader } = 'BinaryReader' in loaded ? loaded : (loaded as { default: typeof Parser }).default;
  return new Reader(new Uint8Array(bytes)).read(new BinaryReader());
}
