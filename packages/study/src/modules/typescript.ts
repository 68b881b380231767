// Node 20 runs no TypeScript. Hooks of its module loader compile each such file as it is imported.
import nodeModule, { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';

export const isTypeScript = (path: string): boolean => /\.[cm]?ts$/i.test(path);

// The hooks run in a thread of Node's own, from a URL. As text they need no file beside the program's bundle.
const HOOKS = `
import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';

let esbuildUrl;
const isTypeScript = (url = '') => url.startsWith('file:') && /\\.[cm]?ts$/i.test(new URL(url).pathname);

export function initialize(url) {
  esbuildUrl = url;
}

// TypeScript's imports name the file that tsc would write, or leave its ending out.
export async function resolve(specifier, context, next) {
  try {
    return await next(specifier, context);
  } catch (error) {
    if (!isTypeScript(context.parentURL) || !specifier.startsWith('.')) throw error;
    const endings = ['.ts', '.js', '/index.ts', '/index.js'];
    for (const other of [specifier.replace(/\\.([cm]?)js$/, '.$1ts'), ...endings.map((end) => specifier + end)]) {
      try {
        return await next(other, context);
      } catch {}
    }
    throw error;
  }
}

export async function load(url, context, next) {
  if (!isTypeScript(url)) return next(url, context);
  const { transform } = (await import(esbuildUrl)).default;
  const path = fileURLToPath(url);
  const settings = { loader: 'ts', format: 'esm', target: 'node20', sourcemap: 'inline', sourcefile: path };
  const { code } = await transform(await readFile(path, 'utf8'), settings).catch((error) => {
    const { text, location } = error.errors?.[0] ?? {};
    throw location ? new SyntaxError(\`\${path}:\${location.line}: \${text}\`) : error;
  });
  return { format: 'module', source: code, shortCircuit: true };
}
`;

let registered = false;

/** From now on this thread can import TypeScript, and its stack traces give the lines of the source. Types go unchecked. */
export function enableTypeScript(): void {
  if (registered) return;
  registered = true;
  process.setSourceMapsEnabled(true);
  nodeModule.register(`data:text/javascript,${encodeURIComponent(HOOKS)}`, {
    data: pathToFileURL(createRequire(import.meta.url).resolve('esbuild')).href,
  });
}
