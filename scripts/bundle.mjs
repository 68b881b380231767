// Bundles the program, and only the program: the libraries stay as tsc wrote them.
// Node takes longer to load a few hundred small modules than most runs take, and V8 cannot fold constants across them.
import { copyFileSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const outdir = process.argv[2];

rmSync(outdir, { recursive: true, force: true });
await build({
  entryPoints: {
    main: `${root}packages/cli/src/main.ts`,
    // Other threads load these two by their names.
    thread: `${root}packages/study/src/tasks/thread.ts`,
    'typescript-hooks': `${root}packages/study/src/modules/typescript-hooks.ts`,
  },
  outdir,
  tsconfig: `${root}tsconfig.dist.json`,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  minifySyntax: true,
  minifyWhitespace: true,
  // These are needed by few commands, and stay where the package manager put them.
  external: ['bullmq', 'esbuild', 'ioredis', 'tinypool', 'vega', 'vega-lite'],
  // The bundled CommonJS libraries require Node's own modules.
  banner: { js: "import { createRequire as requireAt } from 'node:module'; var require = requireAt(import.meta.url);" },
  logLevel: 'error',
});
copyFileSync(`${root}packages/playground/dist/playground.html`, `${outdir}/playground.html`);
