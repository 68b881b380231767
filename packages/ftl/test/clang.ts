import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const include = fileURLToPath(new URL('../include', import.meta.url));

function clang(source, flags) {
  const strip = flags.includes('-g') ? [] : ['-Wl,--strip-debug'];
  const args = ['--target=wasm32-wasi', '-mexec-model=reactor', ...strip, '-I', include, ...flags];
  return spawnSync('clang', [...args, '-x', 'c', '-', '-o', '-'], { input: source, maxBuffer: 2 ** 26 });
}

/** Whether clang and its WASI libraries are installed. Tests that need them are skipped otherwise. */
export const hasClang = clang('#include <stdlib.h>', []).status === 0;

/** A module's bytes, from C. Not optimised, so that each planted fault stays as it was written. */
export function compiled(source, ...flags) {
  const { status, stdout, stderr } = clang(source, flags);
  if (status !== 0) throw new Error(`clang failed:\n${stderr}`);
  return stdout;
}
