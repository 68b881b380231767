// Installs the project as its users do. It needs the npm registry, or npm's cache of it.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { file, root } from './cli.js';

const LONG = 900_000;
// What npm tells the scripts that it runs would misdirect a nested install.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(config_(local_prefix|prefix|global)|package|lifecycle|command)/i.test(name),
  ),
);
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] });
const tool = (name) => join(root, 'node_modules/.bin', name);

function project(name, ...tarballs) {
  const folder = file(name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{"type":"module","private":true}');
  run(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...tarballs);
  return folder;
}

/** Compiles the program strictly, with no types but those installed, and runs it. */
function typed(folder, source) {
  writeFileSync(join(folder, 'use.ts'), source);
  run(folder, tool('tsc'), '--strict', '--module', 'nodenext', '--target', 'es2023', 'use.ts');
  return run(folder, 'node', 'use.js').trim();
}

const USES = {
  workload: [
    "import { uniform } from 'PREFIX/workload';\nconst bytes: number = [...uniform({ requests: 1 })][0].lengthBytes;\nconsole.log(bytes);",
    '4096',
  ],
  nand: [
    "import { Nand } from 'PREFIX/nand';\nconst pages: number = new Nand({ blocksPerDie: 2, pagesPerBlock: 3 }).geometry.pages;\nconsole.log(pages);",
    '6',
  ],
  ftl: [
    "import { assertFtl } from 'PREFIX/ftl/testing';\nimport { schemes } from 'PREFIX/ftl';\nconsole.log(assertFtl(schemes[0], { runs: 2 }).runs);",
    '2',
  ],
  prefetch: [
    "import { Prefetcher } from 'PREFIX/prefetch';\nconsole.log(await new Prefetcher<number>({ unitBytes: 1, units: 9, fetch: (unit, done) => done(unit) }).read(3, 1));",
    '[ 3 ]',
  ],
  drive: [
    "import { type Latency, simulate } from 'PREFIX/drive';\nconst latency: Latency | null | undefined = (await simulate({ device: 'small', workload: { requests: 1 } })).time?.latency.write;\nconsole.log(latency?.breakdown.mean.flashUs);",
    '231',
  ],
  cli: [
    "import { simulate, sweep } from 'PREFIX/cli';\nconst { results } = await sweep({ device: { preset: 'lab' }, sweep: { vary: { seed: [1, 2] } } }, { jobs: 2 });\nconsole.log(results.length, (await simulate({ workload: { kind: 'zipf', requests: 5 } })).host.writes);",
    '2 5',
  ],
};

function checkProgram(folder) {
  const program = join(folder, 'node_modules/.bin/flashlab');
  run(folder, program, 'gen', 'zipf', '--requests', '500', '--capacity', '4MiB', '-o', 'z.gz');
  const { results } = JSON.parse(
    run(
      folder,
      program,
      'sweep',
      '--trace',
      'z.gz',
      '--vary',
      'seed=1,2',
      '--jobs',
      '2',
      '--json',
      '--html',
      'z.html',
      '--state',
      'state',
    ),
  );
  expect(results.map(({ host }) => host.writes)).toEqual([500, 500]);
  run(folder, program, 'playground', '-o', 'play.html');
  expect(readFileSync(join(folder, 'play.html'), 'utf8').length).toBeGreaterThan(500_000);
  expect(existsSync(run(folder, program, 'compile', '--header').trim())).toBe(true);
  // Each command loads its own code only when it is named.
  for (const [, name] of run(folder, program, '--help')
    .split('Commands:')[1]
    .matchAll(/^ {2}(?!help)(\w+)/gm)) {
    expect(run(folder, program, name, '--help')).toContain(`Usage: flashlab ${name}`);
  }
}

it(
  'the umbrella installs from its tarball, with the program and typed imports',
  () => {
    const tarball = run(root, 'npm', 'pack', '--silent', '--pack-destination', file('.')).trim();
    const folder = project('umbrella', file(tarball));
    checkProgram(folder);
    for (const shipped of ['docs/drives.md', 'docs/api/README.md', 'examples/first-run.yaml'])
      expect(existsSync(join(folder, 'node_modules/flashlab', shipped)), shipped).toBe(true);
    for (const [source, output] of Object.values(USES))
      expect(typed(folder, source.replaceAll('PREFIX', 'flashlab'))).toBe(output);
  },
  LONG,
);

it.each(Object.keys(USES))(
  '@flashlab/%s packs and imports by itself, with types',
  (name) => {
    const libraries = ['workload', 'nand', 'ftl', 'prefetch'];
    const needed = { ftl: ['nand'], drive: libraries, cli: [...libraries, 'drive', 'study'] }[name] ?? [];
    const packs = file(`packs-${name}`);
    for (const each of [name, ...needed])
      run(join(root, 'packages', each), tool('pnpm'), 'pack', '--pack-destination', packs);
    const folder = project(name, ...readdirSync(packs).map((tarball) => join(packs, tarball)));
    expect(typed(folder, USES[name][0].replaceAll('PREFIX', '@flashlab'))).toBe(USES[name][1]);
    if (name === 'cli') checkProgram(folder);
  },
  LONG,
);
