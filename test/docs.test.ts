// Runs the `sh` and `js` blocks of every page, in order, in a folder with a copy of examples/.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { hasClang } from '../packages/ftl/test/clang.js';
import { bin, env, file, flashlab, root } from './cli.js';

const read = (path) => readFileSync(join(root, path), 'utf8');
const pages = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
  ...readdirSync(join(root, 'packages')).map((name) => `packages/${name}/README.md`),
];
const examples = readdirSync(join(root, 'examples')).filter((name) => /\.(js|yaml)$/.test(name));

function workspace(name) {
  const folder = file(name.replaceAll('/', '-'));
  mkdirSync(folder);
  for (const example of readdirSync(join(root, 'examples')).filter((each) => each !== 'node_modules'))
    cpSync(join(root, 'examples', example), join(folder, 'examples', example));
  symlinkSync(join(root, 'examples/node_modules'), join(folder, 'node_modules'));
  return folder;
}

function succeeds(cwd, command, ...args) {
  const { status, stdout, stderr } = spawnSync(command, args, {
    cwd,
    env: { ...env, FLASHLAB: bin },
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  expect(status, `${args.at(-1)}\n${stderr}`).toBe(0);
  return stdout;
}

describe.each(pages)('%s', (page) => {
  const text = read(page);

  it.skipIf(page === 'docs/firmware.md' && !hasClang)(
    'has commands, scenarios and programs that run, and links that lead somewhere',
    () => {
      const folder = workspace(page);
      for (const [, language, code] of text.matchAll(/^```(sh|js|yaml)\n(.*?)^```/gms)) {
        if (language === 'sh')
          succeeds(folder, 'bash', '-e', '-o', 'pipefail', '-c', `flashlab() { node "$FLASHLAB" "$@"; }\n${code}`);
        else {
          const name = language === 'js' ? 'block.mjs' : 'block.yaml';
          writeFileSync(join(folder, name), code);
          succeeds(
            folder,
            'node',
            ...(language === 'js' ? [name] : [bin, /^sweep:/m.test(code) ? 'sweep' : 'run', name]),
          );
        }
      }
      const links = [...text.matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, link]) => link);
      expect(links.filter((link) => !existsSync(join(root, dirname(page), link)))).toEqual([]);
    },
  );
});

it.each(examples)('examples/%s runs', (name) => {
  const command = name.endsWith('-ftl.js')
    ? [bin, 'run', '--device', 'lab', '--verify', '--ftl']
    : name.endsWith('.js')
      ? []
      : [bin, /^sweep:/m.test(read(`examples/${name}`)) ? 'sweep' : 'run'];
  expect(succeeds(root, 'node', ...command, `examples/${name}`)).toMatch(/WAF|%|puts answered|p99/);
});

it("the example store loses only what it did not wait for, and the array's tail follows its member's GC", () => {
  const lastColumn = (name, pattern) =>
    [...succeeds(root, 'node', `examples/${name}`).matchAll(pattern)].map(([, n]) => +n);
  const [waiting, hasty, protectedByCapacitors] = lastColumn('log-store.js', /(\d+) lost$/gm);
  expect([waiting, hasty > 0, protectedByCapacitors]).toEqual([0, true, 0]);
  // A read takes 56 us, and an erase 2 ms. A read is rebuilt after 100 us.
  const [quiet, collecting, rebuilt] = lastColumn('parity-array.js', / (\d+)$/gm);
  expect([quiet, collecting > 2000, rebuilt]).toEqual([56, true, 156]);
});

it('the README shows what its run of a real drive prints', () => {
  const printed = flashlab(['run', join(root, 'examples/real-drive.yaml')]).stdout.split('\n');
  const shown = /real-drive.yaml\n```\n\n```text\n(.*?)\n```/s.exec(read('README.md'))[1].split('\n');
  expect(printed).toEqual(expect.arrayContaining(shown));
});

it('the guide shows the whole example FTL, which is under 100 lines', () => {
  const example = read('examples/my-ftl.js');
  expect(read('docs/your-own-ftl.md')).toContain(example);
  expect(example.split('\n').length).toBeLessThan(100);
});
