// Turns a file's bytes into a program that is known to keep to include/flashlab.h, or refuses them by name.
import { FtlConfigError } from '../errors.js';
import { type Binary, readBinary } from './binary.js';
import { type Compiled, engine } from './engine.js';
import { guardsFor } from './guards.js';
import { probesFor } from './probes.js';
import { type Rewritten, rewrite } from './rewrite.js';
import { SourceMap } from './source-map.js';

export const WASI = 'wasi_snapshot_preview1';
/** A check of clang's -fsanitize that has failed, by the name of the function that it calls. */
export const SANITIZER_CHECK = /^__ubsan_handle_(\w+?)(_v\d)?(_minimal)?(_abort)?$/;

const takes = (count: number, result: string = 'i32'): string =>
  `(${Array(count).fill('i32').join(', ')}) -> ${result}`;

const NAND_CALLS = new Map(
  Object.entries({
    read: takes(5),
    program: takes(3),
    erase: takes(1),
    is_erased: takes(1),
    is_bad: takes(1),
    mark_bad: takes(1, 'void'),
  }),
);
const FROM_HEADER = { flashlab_version: takes(0), flashlab_buffer: takes(0) };
const REQUIRED = { ftl_capacity: takes(1), ftl_open: takes(2), ftl_read: takes(2), ftl_write: takes(3) };
const OPTIONAL = {
  ftl_sector_bytes: takes(1),
  ftl_trim: takes(1),
  ftl_flush: takes(0),
  ftl_idle: takes(0),
  ftl_error_text: takes(1),
  flashlab_data_end: takes(0),
  _initialize: takes(0, 'void'),
};

export type ExportName = keyof typeof FROM_HEADER | keyof typeof REQUIRED | keyof typeof OPTIONAL;

/** The module as it is run. */
export interface Build extends Pick<Rewritten, 'originOf'> {
  compiled: Compiled;
}

export interface Program extends Binary {
  name: string;
  sources: SourceMap;
  guarded: Build;
  /** With the fuzzer's probes too. It is made when first asked for. */
  probed(): Build & { blocks: number[] };
}

function faultOfExports({ exports, memories }: Binary): string | undefined {
  const missing = (names: object): string =>
    Object.keys(names)
      .filter((name) => !exports.has(name))
      .join(', ');
  if (missing(FROM_HEADER)) {
    const all = missing({ ...REQUIRED, ...FROM_HEADER });
    return `does not export ${all}; include flashlab.h in the file that defines the ftl_ functions`;
  }
  if (missing(REQUIRED)) return `does not export ${missing(REQUIRED)}, which flashlab.h requires`;
  for (const [name, type] of Object.entries({ ...FROM_HEADER, ...REQUIRED, ...OPTIONAL })) {
    const found = exports.get(name) ?? type;
    if (found !== type) return `exports ${name} as ${found}, and flashlab.h declares ${type}`;
  }
  if (exports.has('_start'))
    return 'is a program with a main(); build it with `flashlab compile`, or -mexec-model=reactor';
  if (exports.get('memory') !== 'memory' || memories.length !== 1)
    return 'must define one memory, and export it as `memory`';
  return memories[0].shared ? 'has a shared memory; build it without threads' : undefined;
}

function faultOfImports({ imports }: Binary): string | undefined {
  const offered = ({ module, name, type }: Binary['imports'][number]): boolean =>
    module === WASI || SANITIZER_CHECK.test(name)
      ? type.startsWith('(')
      : module === 'flashlab' && NAND_CALLS.has(name);
  const unknown = imports.filter((each) => !offered(each)).map(({ module, name }) => `${module}.${name}`);
  if (unknown.length > 0) return `imports ${unknown.join(', ')}, which flashlab does not provide`;
  const wrong = imports.find(({ module, name, type }) => module === 'flashlab' && NAND_CALLS.get(name) !== type);
  return (
    wrong && `imports flashlab_${wrong.name} as ${wrong.type}, and flashlab.h declares ${NAND_CALLS.get(wrong.name)}`
  );
}

export async function prepareProgram(bytes: Uint8Array, name: string): Promise<Program> {
  const refuse = (why: string): never => {
    throw new FtlConfigError(`${name}: ${why}`);
  };
  const because = (what: string) => (error: Error) =>
    refuse(`${what}: ${error.message.replace(/^WebAssembly\S+ /, '')}`);
  if (String.fromCharCode(...bytes.subarray(0, 4)) !== '\0asm') {
    refuse('is not a WebAssembly module; `flashlab compile` makes one from C');
  }
  await engine.compile(bytes).catch(because('is damaged'));
  const binary = await readBinary(bytes).catch(because('uses a part of WebAssembly that flashlab cannot guard'));
  const fault = faultOfImports(binary) ?? faultOfExports(binary);
  if (fault) refuse(fault);
  const sources = new SourceMap(binary);
  const guards = guardsFor(binary);
  const guarded = rewrite(bytes, binary, [guards]);
  const compiled = await engine.compile(guarded.bytes).catch(because('cannot be guarded'));
  let probed: ReturnType<Program['probed']> | undefined;
  const withProbes = (): ReturnType<Program['probed']> => {
    const probes = probesFor(bytes, binary, sources);
    const { bytes: code, originOf } = rewrite(bytes, binary, [guards, probes]);
    try {
      return { compiled: new engine.Module(code), originOf, blocks: probes.blocks };
    } catch (error) {
      return because('cannot be instrumented')(error as Error);
    }
  };
  return {
    ...binary,
    name,
    sources,
    guarded: { compiled, originOf: guarded.originOf },
    probed() {
      probed ??= withProbes();
      return probed;
    },
  };
}
