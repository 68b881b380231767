// Builds the umbrella package `flashlab` into dist/, for `npm pack` and for installs from git.
import { execSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';

const { env } = process;

// pnpm runs `prepare` after every workspace install, which needs no umbrella.
if (env.npm_config_user_agent?.startsWith('pnpm') && env.npm_command !== 'pack') process.exit(0);

// npm would report success and leave a link to a deleted clone.
if (env._PACOTE_NO_PREPARE_ && env.npm_config_global === 'true' && env.npm_config_install_links !== 'true') {
  console.error('A global install from git needs a flag: npm install -g --install-links <git URL>');
  process.exit(1);
}

const run = (command) =>
  execSync(command, {
    stdio: ['ignore', 2, 2],
    env: { ...env, npm_config_global: 'false', npm_config_location: 'project' },
  });

if (!existsSync('node_modules/typescript')) run('npm run -s setup');
rmSync('dist', { recursive: true, force: true });
run('npx --no -- tsc -p tsconfig.dist.json');

// The umbrella imports its own parts through its exports, which leave the drive's internals out.
for (const name of readdirSync('dist', { recursive: true })) {
  if (!/\.(js|d\.ts)$/.test(name)) continue;
  const path = join('dist', name);
  const internal = relative(dirname(path), 'dist/drive/src/internal.js').replaceAll(sep, '/');
  const text = readFileSync(path, 'utf8').replaceAll('@flashlab/drive/internal', internal);
  writeFileSync(path, text.replace(/(['"])@flashlab\//g, '$1flashlab/'));
}

run('node packages/playground/build.mjs');
run('node scripts/bundle.mjs dist/program');
