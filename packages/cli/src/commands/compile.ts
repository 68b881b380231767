import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { InputError } from '@flashlab/drive';
import { loadFirmware } from '@flashlab/ftl';
import { checkWritable, headerPath, statOf, writeOutput } from '@flashlab/study/files';
import type { Command } from 'commander';
import { print, tell } from '../output/print.js';
import { collect } from './flags.js';

const INSTALL =
  'On Debian or Ubuntu: apt-get install clang lld wasi-libc libclang-rt-dev-wasm32. Elsewhere install wasi-sdk, and name its bin/clang with --clang.';

/** What clang says when a part of it is missing, and what to do. */
const MISSING: [RegExp, string][] = [
  [
    /-lc\+\+|'[a-z_]+' file not found/,
    'C++ needs its library: apt-get install libc++-dev-wasm32 libc++abi-14-dev-wasm32 (with the version of your clang).',
  ],
  [
    /wasm-ld"? (doesn't exist|not found)|unable to execute|crt1-reactor|libclang_rt|unable to find library -lc|'(bits\/[\w-]+|std(io|lib)|string|assert)\.h' file not found|No available targets/i,
    `clang cannot build for WebAssembly here. ${INSTALL}`,
  ],
];

const FLAGS = [
  '-mexec-model=reactor',
  // A plain -O2 would also run any wasm-opt on the PATH, which drops the functions' names. Findings need those.
  '-Xclang',
  '-O2',
  '-fno-inline',
  '-gline-tables-only',
  `-Wl,-z,stack-size=${2 ** 18}`,
];
/** WASI's C++ library has no exceptions. */
const CXX_FLAGS = ['-fno-exceptions', '-lc++', '-lc++abi'];
const CXX_SOURCE = /\.(cc|cpp|cxx|c\+\+|C)$/;

/** wasi-sdk has only the first since its version 34, and Debian's clang 14 only the second. */
const TARGETS = ['wasm32-wasip1', 'wasm32-wasi'];
/** What clang's sanitizer may call. flashlab provides them, and names the check that failed. */
const CHECKS = `add_overflow sub_overflow mul_overflow negate_overflow divrem_overflow shift_out_of_bounds out_of_bounds
  local_out_of_bounds type_mismatch alignment_assumption builtin_unreachable missing_return vla_bound_not_positive
  float_cast_overflow load_invalid_value invalid_builtin function_type_mismatch implicit_conversion nonnull_arg
  nonnull_return nullability_arg nullability_return pointer_overflow`.split(/\s+/);
const COVERAGE_FLAG =
  /^(-fsanitize-coverage=|-fprofile-(instr-generate|arcs)|-fcoverage-mapping|-ftest-coverage|--coverage$)/;
/** A trap would not say which check failed. */
const TRAP_FLAG = /^-fsanitize-(trap|undefined-trap-on-error)/;

function clangSays(clang: string, args: readonly string[], input?: string): { ok: boolean; stderr: string } {
  const { error, status, stderr } = spawnSync(clang, args, { encoding: 'utf8', maxBuffer: 2 ** 28, input });
  if ((error as NodeJS.ErrnoException | undefined)?.code === 'ENOENT')
    throw new InputError(`${clang} was not found. ${INSTALL}`);
  if (error && status === null) throw new InputError(`${clang} did not run: ${error.message}`);
  return { ok: status === 0, stderr };
}

/** The first for which clang can build a module with C's library. */
function targetFor(clang: string, own: readonly string[], output: string): string {
  const places = own.filter(
    (flag, at) => /^(--sysroot|-resource-dir)/.test(flag) || /^(--sysroot|-resource-dir)$/.test(own[at - 1]),
  );
  const builds = (target: string): boolean =>
    clangSays(clang, [`--target=${target}`, FLAGS[0], ...places, '-x', 'c', '-', '-o', output], '#include <stdlib.h>')
      .ok;
  return TARGETS.find(builds) ?? TARGETS[TARGETS.length - 1];
}

/** The user's flags for clang, less those whose work flashlab does itself. */
function adapted(given: readonly string[], folder: string): string[] {
  if (given.some((flag) => COVERAGE_FLAG.test(flag)))
    tell("clang's coverage flags were left out: `flashlab fuzz` measures coverage without them.");
  if (given.some((flag) => /^-fsanitize=.*\baddress\b/.test(flag)))
    throw new InputError(
      'clang has no AddressSanitizer for WASI. `flashlab fuzz` checks the heap itself, and its --native replays a case under the real one.',
    );
  const flags = given.filter((flag) => !COVERAGE_FLAG.test(flag) && !TRAP_FLAG.test(flag));
  if (!flags.some((flag) => flag.startsWith('-fsanitize='))) return flags;
  const list = join(folder, 'checks.txt');
  writeFileSync(
    list,
    CHECKS.map((name) => `__ubsan_handle_${name}_minimal\n__ubsan_handle_${name}_minimal_abort\n`).join(''),
  );
  return [...flags, '-fsanitize-minimal-runtime', '-Xlinker', `--allow-undefined-file=${list}`];
}

/** Returns the module. clang's own messages go to standard error. */
function runClang(clang: string, args: readonly string[], own: readonly string[]): Uint8Array {
  const folder = mkdtempSync(join(tmpdir(), 'flashlab-'));
  try {
    const output = join(folder, 'ftl.wasm');
    const target = `--target=${targetFor(clang, own, join(folder, 'trial.wasm'))}`;
    const { ok, stderr } = clangSays(clang, [target, ...args, ...adapted(own, folder), '-o', output]);
    if (stderr) tell(stderr.trimEnd());
    if (ok && statOf(output)) return readFileSync(output);
    throw new InputError(MISSING.find(([pattern]) => pattern.test(stderr))?.[1] ?? 'clang built no module');
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export function define(command: Command, args: readonly string[]): void {
  command
    .usage('[options] <sources...> [-- clang flags]')
    .argument('[sources...]', 'the C or C++ files of the FTL and its adapter')
    .option('-o, --output <file>', 'the module to write', 'ftl.wasm')
    .option('-I, --include <folder>', 'look for headers there too; may be repeated', collect)
    .option('-D, --define <name[=value]>', 'define a macro; may be repeated', collect)
    .option('--clang <program>', 'the compiler to run', 'clang')
    .option('--header', 'print the path of flashlab.h, and compile nothing');
  command.action(async (operands: string[], { output, include = [], define: macros = [], clang, header }) => {
    if (header) return print(headerPath());
    const extra = args.includes('--') ? args.slice(args.indexOf('--') + 1) : [];
    const sources = operands.slice(0, operands.length - extra.length);
    if (sources.length === 0)
      throw new InputError('name the files to compile: flashlab compile adapter.c ftl.c -o ftl.wasm');
    for (const source of sources) {
      if (!statOf(source)?.isFile())
        throw new InputError(`${source}: ${statOf(source) ? 'is not a file' : 'no such file'}`);
    }
    if (output !== '-' && !/\.wasm$/i.test(output))
      throw new InputError(`-o ${output}: a module's name must end in .wasm`);
    checkWritable(output, sources);
    const module = runClang(
      clang,
      [
        ...FLAGS,
        ...[dirname(headerPath()), ...include].flatMap((folder) => ['-I', folder]),
        ...(macros as string[]).map((macro) => `-D${macro}`),
        // To clang, a name that starts with @ is a file of further flags.
        ...sources.map((source) => (/^[@-]/.test(source) ? `./${source}` : source)),
        ...(sources.some((source) => CXX_SOURCE.test(source)) ? CXX_FLAGS : []),
      ],
      extra,
    );
    await loadFirmware(module, output);
    await writeOutput(
      output,
      (async function* () {
        yield module;
      })(),
    );
    if (output !== '-') tell(`Wrote ${output}. Next: flashlab fuzz --module ${output}`);
  });
}
