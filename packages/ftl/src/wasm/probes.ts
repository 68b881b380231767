// What the fuzzer adds to a module: a counter in each basic block, a check of each access to memory, and our own malloc.
// It is done to the binary, so that any build gets it. All of it calls one function of the host's, through a new table.
import type { Binary } from './binary.js';
import type { Access, Body } from './body.js';
import {
  type Code,
  ExportKind,
  exported,
  flat,
  getGlobal,
  getLocal,
  i32,
  joined,
  MAGIC,
  mutableGlobal,
  named,
  Op,
  readNumber,
  SectionId,
  section,
  setGlobal,
  setLocal,
  sized,
  Type,
  teeLocal,
  unsigned,
} from './encode.js';
import { GUARD_FUNCTIONS, GUARD_GLOBALS, spendOnBytes } from './guards.js';
import { REDZONE_BYTE } from './heap.js';
import type { Changes, Patch } from './rewrite.js';
import type { SourceMap } from './source-map.js';

/** The first argument of the host's function, which takes three more. */
export const Hook = {
  block: 0,
  read: 1,
  write: 2,
  copy: 3,
  fill: 4,
  malloc: 5,
  free: 6,
  calloc: 7,
  realloc: 8,
  alignedAlloc: 9,
  posixMemalign: 10,
  usableSize: 11,
} as const;

/** WASI's allocator by each of its names, with its number of parameters. */
const ALLOCATOR: [name: RegExp, hook: number, parameters: number][] = [
  [/^(dl|__libc_)?malloc$/, Hook.malloc, 1],
  [/^(dl|__libc_)?free$/, Hook.free, 1],
  [/^(dl|__libc_)?calloc$/, Hook.calloc, 2],
  [/^(dl)?realloc$/, Hook.realloc, 2],
  [/^aligned_alloc$/, Hook.alignedAlloc, 2],
  [/^(dl)?posix_memalign$/, Hook.posixMemalign, 3],
  [/^(dl)?malloc_usable_size$/, Hook.usableSize, 1],
];
const HOOK_TYPE = [Type.function, 4, Type.i32, Type.i32, Type.i32, Type.i32, 1, Type.i32];
/** Each function gets these locals. A stored value waits in the one of its type. */
const LOCALS = [Type.i32, Type.i32, Type.i32, Type.i64, Type.f32, Type.f64];
const MEMORY_COPY = [0xfc, 0x0a, 0, 0];
const MEMORY_FILL = [0xfc, 0x0b, 0];

/** A table holds only WebAssembly's functions. This module makes one of the host's, by importing and exporting it. */
export const BRIDGE = joined([
  MAGIC,
  section(SectionId.type, [[1], HOOK_TYPE]),
  section(SectionId.import, [[1], named('host'), named('hook'), [ExportKind.function, 0]]),
  section(SectionId.export, [[1], named('hook'), [ExportKind.function, 0]]),
]);

export interface Probes extends Changes {
  /** The position of each basic block that has a counter, by its number. */
  blocks: number[];
}

export function probesFor(bytes: Uint8Array, binary: Binary, sources: SourceMap): Probes {
  const names = [...binary.functionNames.values()];
  // An allocator of the FTL's own does not grow the memory through sbrk, and is left alone.
  const hasHeap = names.includes('sbrk') && names.some((name) => /^(dl)?malloc$/.test(name));
  const blocks = binary.bodies.flatMap((body) => (sources.isOwn(body) ? body.blocks.map(({ at }) => at) : []));
  const numbers = new Map(blocks.map((at, number) => [at, number]));
  const hookType = binary.types + GUARD_FUNCTIONS;
  const counterOf = (number: number): number => binary.globals + GUARD_GLOBALS.length + number;
  const hook = (kind: number, ...given: Code): Code => [
    i32(kind),
    [0, 1, 2].map((index) => given[index] ?? i32(0)),
    [i32(0), Op.callIndirect, unsigned(hookType), unsigned(binary.tables)],
  ];

  /** The counter holds the runs until the host is next told, which answers with the next such number. */
  function count(number: number, spare: number): Code {
    const counter = counterOf(number);
    return [
      [getGlobal(counter), i32(1), Op.sub, teeLocal(spare), setGlobal(counter), getLocal(spare), Op.eqz],
      [Op.if, Type.none, hook(Hook.block, i32(number)), setGlobal(counter), Op.end],
    ];
  }

  /** The host is asked only about a byte that looks like a redzone, so no table of the heap is needed in the module. */
  function check({ kind, offset, size, type }: Access, first: number): Code {
    if (kind === 'copy' || kind === 'fill') {
      const operands = [getLocal(first), getLocal(first + 1), getLocal(first + 2)];
      return [
        setLocal(first + 2),
        setLocal(first + 1),
        setLocal(first),
        hook(Hook[kind], ...operands),
        Op.drop,
        operands,
      ];
    }
    const value = first + LOCALS.lastIndexOf(type as (typeof LOCALS)[number]);
    // A load may be widened past its object, and a store may not.
    const tested = kind === 'read' ? offset : offset + size - 1;
    const address = [getLocal(first), i32(offset), Op.add];
    return [
      kind === 'write' ? setLocal(value) : [],
      [teeLocal(first), Op.load8, 0, unsigned(tested), i32(REDZONE_BYTE), Op.eq],
      [Op.if, Type.none, hook(Hook[kind], address, i32(kind === 'read' ? 1 : size)), Op.drop, Op.end],
      getLocal(first),
      kind === 'write' ? getLocal(value) : [],
    ];
  }

  /** The whole of a function of C's library, if we have one for it. */
  function replacement({ index, type }: Body): Code | undefined {
    const name = binary.functionNames.get(index) ?? '';
    const given = (type.split('->')[0].match(/i32/g) ?? []).map((_, at) => getLocal(at));
    const [, kind] = ALLOCATOR.find(([pattern, , count]) => pattern.test(name) && count === given.length) ?? [];
    if (kind !== undefined && hasHeap) return [hook(kind, ...given), type.endsWith('void') ? Op.drop : []];
    if (!/^mem(cpy|move|set)$/.test(name) || type !== '(i32, i32, i32) -> i32') return undefined;
    const checked = hasHeap ? [hook(name === 'memset' ? Hook.fill : Hook.copy, ...given), Op.drop] : [];
    return [checked, spendOnBytes(binary, given[2]), given, name === 'memset' ? MEMORY_FILL : MEMORY_COPY, given[0]];
  }

  function patchesFor(body: Body): Patch[] {
    const whole = replacement(body);
    if (whole) return [{ at: body.start, end: body.end, code: flat(0, whole, Op.end) }];
    const isOwn = sources.isOwn(body);
    // C's library reads strings by whole words, and so past their ends.
    const checksReads = (isOwn && binary.custom.has('.debug_line')) || sources.nameOf(body.index) === 'memcmp';
    const accesses = hasHeap ? body.accesses.filter(({ kind }) => kind !== 'read' || checksReads) : [];
    const [groups, afterCount] = readNumber(bytes, body.start);
    const declarations = flat(unsigned(groups + LOCALS.length), [...bytes.subarray(afterCount, body.firstOperator)]);
    return [
      { at: body.start, end: body.firstOperator, code: [...declarations, ...LOCALS.flatMap((type) => [1, type])] },
      ...(isOwn ? body.blocks : []).map(({ at }) => ({
        at,
        code: flat(count(numbers.get(at) as number, body.locals)),
      })),
      ...accesses.map((access) => ({ at: access.at, code: flat(check(access, body.locals)) })),
    ];
  }

  const reset = blocks.map((_, number) => flat(i32(1), setGlobal(counterOf(number))));
  return {
    blocks,
    patchesFor,
    entries: {
      type: [HOOK_TYPE, [Type.function, 0, 0]],
      function: [unsigned(hookType + 1)],
      table: [[Type.funcref, 0, 1]],
      global: blocks.map(() => mutableGlobal(Type.i32, i32(1))),
      export: [
        exported('hooks', ExportKind.table, binary.tables),
        exported(
          'resetCounters',
          ExportKind.function,
          binary.importedFunctions + binary.bodies.length + GUARD_FUNCTIONS,
        ),
      ],
      code: [sized([[0], ...reset, [Op.end]])],
    },
  };
}
