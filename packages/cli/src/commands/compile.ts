import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { InputError } from '@flashlab/drive';
import { loadFirmware } from '@flashlab/ftl';
import { checkWritable, statOf, writeOutput } from '@flashlab/study/files';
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
  '--target=wasm32-wasi',
  '-mexec-model=reactor',
  // A plain -O2 would also run any wasm-opt on the PATH, which drops the functions' names. Findings need those.
  ...['-Xclang', '-O2', '-fno-inline'],
  '-Wl,--strip-debug',
  `-Wl,-z,stack-size=${2 ** 18}`,
];
/** WASI's C++ library has no exceptions. */
const CXX_FLAGS = ['-fno-exceptions', '-lc++', '-lc++abi'];
const CXX_SOURCE = /\.(cc|cpp|cxx|c\+\+|C)$/;

/** The header is in the FTL package, or in the umbrella package that holds them all. */
function headerPath(): string {
  const { resolve } = createRequire(import.meta.url);
  try {
    return resolve('@flashlab/ftl/flashlab.h');
  } catch {
    return resolve('flashlab/ftl/flashlab.h');
  }
}

/** Returns the module. clang's own messages go to standard error. */
function runClang(clang: string, args: readonly string[]): Uint8Array {
  const folder = mkdtempSync(join(tmpdir(), 'flashlab-'));
  try {
    const output = join(folder, 'ftl.wasm');
    const { error, status, stderr } = spawnSync(clang, [...args, '-o', output], {
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    });
    if ((error as NodeJS.ErrnoException | undefined)?.code === 'ENOENT') {
      throw new InputError(`${clang} was not found. ${INSTALL}`);
    }
    if (error) throw new InputError(`${clang} did not run: ${error.message}`);
    if (stderr) tell(stderr.trimEnd());
    if (status === 0 && statOf(output)) return readFileSync(output);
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
    const module = runClang(clang, [
      ...FLAGS,
      ...[dirname(headerPath()), ...include].flatMap((folder) => ['-I', folder]),
      ...(macros as string[]).map((macro) => `-D${macro}`),
      // To clang, a name that starts with @ is a file of further flags.
      ...sources.map((source) => (/^[@-]/.test(source) ? `./${source}` : source)),
      ...(sources.some((source) => CXX_SOURCE.test(source)) ? CXX_FLAGS : []),
      ...extra,
    ]);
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
