// Node 20 runs no TypeScript. Hooks of its module loader compile each such file as it is imported.
// tsx would not do: outside a package of type "module" it makes a .ts file CommonJS, where top-level await fails.
import nodeModule from 'node:module';

export const isTypeScript = (path: string): boolean => /\.[cm]?ts$/i.test(path);

// Where flashlab runs from its own source, as under Vitest, something already compiles TypeScript.
let isEnabled = isTypeScript(import.meta.url);

/** From now on this thread can import TypeScript, and its stack traces give the lines of the source. Types go unchecked. */
export function enableTypeScript(): void {
  if (isEnabled) return;
  isEnabled = true;
  process.setSourceMapsEnabled(true);
  nodeModule.register('./typescript-hooks.js', import.meta.url);
}
