// Node loads this file by its URL, in a thread of its own. So it is an entry of the program's bundle too.
import { readFile } from 'node:fs/promises';
import type { LoadHook, ResolveHook } from 'node:module';
import { fileURLToPath } from 'node:url';
import { type TransformFailure, transform } from 'esbuild';
import { isTypeScript } from './typescript.js';

const ENDINGS = ['.ts', '.js', '/index.ts', '/index.js'];

const isSource = (url: string = ''): boolean => url.startsWith('file:') && isTypeScript(new URL(url).pathname);

/** TypeScript's imports name the file that tsc would write, or leave its ending out. */
export const resolve: ResolveHook = async (specifier, context, next) => {
  try {
    return await next(specifier, context);
  } catch (error) {
    if (!isSource(context.parentURL) || !specifier.startsWith('.')) throw error;
    const candidates = [specifier.replace(/\.([cm]?)js$/, '.$1ts'), ...ENDINGS.map((ending) => specifier + ending)];
    for (const candidate of candidates) {
      try {
        return await next(candidate, context);
      } catch {
        // The first error names the file as the user wrote it.
      }
    }
    throw error;
  }
};

/** Every TypeScript file is an ES module, whatever its package says. */
export const load: LoadHook = async (url, context, next) => {
  if (!isSource(url)) return next(url, context);
  const path = fileURLToPath(url);
  const { code } = await transform(await readFile(path, 'utf8'), {
    loader: 'ts',
    format: 'esm',
    target: 'node20',
    sourcemap: 'inline',
    sourcefile: path,
  }).catch((error: TransformFailure) => {
    const [first] = error.errors ?? [];
    throw first?.location ? new SyntaxError(`${path}:${first.location.line}: ${first.text}`) : error;
  });
  return { format: 'module', source: code, shortCircuit: true };
};
