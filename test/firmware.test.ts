import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { hasClang } from '../packages/ftl/test/clang.js';
import { withPartialPrograms, withSectors } from '../packages/ftl/test/planted-c.js';
import { file, flashlab, flashlabJson, root } from './cli.js';

const example = join(root, 'examples/small-ftl.c');
const drive = ['channels=1', 'blocksPerDie=32', 'pagesPerBlock=16', 'pageSize=2KiB'].flatMap((each) => [
  '--set',
  `device.${each}`,
]);

function refused(args, message) {
  const { status, stderr } = flashlab(args);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
}

it('compile says what to install, and where the header is', () => {
  refused(['compile', example, '--clang', file('absent')], /not found.*apt-get install clang lld wasi-libc/);
  expect(readFileSync(flashlab(['compile', '--header']).stdout.trim(), 'utf8')).toContain('ftl_capacity');
});

it('a damaged module is refused by name', () => {
  refused(['fuzz', '--module', file('cut.wasm', '\0asm\x01\0\0\0\x01\x7f')], /^error: \S*cut\.wasm: is damaged/);
});

describe.skipIf(!hasClang)('an FTL in C', () => {
  const compile = (output, ...more) => expect(flashlab(['compile', '-o', output, ...more]).status).toBe(0);
  beforeAll(() => compile('small.wasm', example));

  it('is measured alike with and without its data, and alike in a worker', () => {
    const flags = [...drive, '--set', 'device.spareFactor=0.5', '--volume', '4x'];
    const [plain, verified] = [[], ['--verify']].map((more) =>
      flashlabJson(['run', '--ftl', 'small.wasm', ...flags, ...more]),
    );
    const { hostPrograms, copies, metadataPrograms } = plain.ftl;
    expect([hostPrograms, hostPrograms + copies + metadataPrograms]).toEqual([4 * 256, plain.flash.programs]);
    // Greedy collection of 256 pages in 29 blocks of 16 copies about a quarter as many as are written.
    expect(copies / hostPrograms).toBeGreaterThan(0.1);
    expect(copies / hostPrograms).toBeLessThan(0.4);
    expect([verified.flash, verified.time]).toEqual([plain.flash, plain.time]);
    const { results } = flashlabJson(['compare', '--ftl', 'page,small.wasm', '--jobs', '2', ...flags]);
    expect(results[1].flash).toEqual(plain.flash);
  });

  it('is refused a drive that is too large, with advice that works', () => {
    const run = (spare) =>
      flashlab(['run', '--ftl', 'small.wasm', ...drive, '--requests', '9', '--set', `device.spareFactor=${spare}`]);
    const { status, stderr } = run(0.05);
    expect([status, run(stderr.match(/spareFactor (0\.\d+)/)[1]).status]).toEqual([2, 0]);
  });

  it('needs no more flash for small sectors, and their waste is padding', () => {
    compile('sectors.wasm', file('sectors.c', withSectors()));
    const flags = ['--device', 'lab', '--requests', '50', '--set', 'precondition=none'];
    const [whole, small] = ['small.wasm', 'sectors.wasm'].map((ftl) => flashlabJson(['run', '--ftl', ftl, ...flags]));
    expect(small.scenario.device.blocksPerDie).toBe(whole.scenario.device.blocksPerDie);
    // It programs a page of 4 KiB for each sector.
    expect(small.wafParts).toEqual({ padding: 8, gc: small.flash.programs / 50 });
    const run = (size) => flashlab(['run', '--ftl', 'sectors.wasm', ...drive, '--requests', '9', '--set', size]);
    const { status, stderr } = run('device.spareFactor=0.05');
    expect([status, run(`device.spareFactor=${stderr.match(/spareFactor (0\.\d+)/)[1]}`).status]).toEqual([2, 0]);
  });

  it('is told that the WAF counts partial programs as whole pages', () => {
    compile('partial.wasm', file('partial.c', withPartialPrograms()));
    const flags = ['--device', 'lab', '--requests', '9', '--set', 'device.partialPrograms=2'];
    expect(flashlabJson(['run', '--ftl', 'partial.wasm', ...flags]).warnings.join()).toContain('Each partial program');
  });

  it('has its endless loop found, named, saved and replayed, and stopped in a run too', () => {
    mkdirSync(file('headers'));
    file(
      'headers/bug.h',
      '#include <stdio.h>\nstatic void stall(uint32_t page) { if (page == BAD_PAGE) for (puts("stuck");;); }',
    );
    const text = readFileSync(example, 'utf8').replace('#define NONE', '#include "bug.h"\n$&');
    const source = file('bug.c', text.replace('if (map[page] != NONE) block_of', 'stall(page); $&'));
    compile('bug.wasm', source, '-I', 'headers', '-DBAD_PAGE=1');
    const named =
      /in stall, during ftl_write\(1\): an endless loop.*at stall \(\S*bug.h:2\).*at remap.*at store.*at ftl_write.*stuck.*program page/s;
    const fuzz = flashlab(['fuzz', '--module', 'bug.wasm', '--jobs', '1', '--shrink-time', '0.2s', '-o', 'case.json']);
    expect([fuzz.status, fuzz.stdout]).toEqual([1, expect.stringMatching(named)]);
    const run = flashlab(['run', '--ftl', 'bug.wasm', '--device', 'small']);
    expect([run.status, run.stderr]).toEqual([1, expect.stringMatching(named)]);
    expect(flashlab(['fuzz', '--replay', 'case.json']).status).toBe(1);
    const explained = flashlab(['run', '--explain', 'case.json']);
    expect([explained.status, explained.stdout]).toEqual([1, expect.stringMatching(/It prints: stuck.*Broken at/s)]);
    compile('bug.wasm', source, '-I', 'headers', '--', '-DBAD_PAGE=-1');
    const again = flashlab(['fuzz', '--replay', 'case.json']);
    expect([again.status, again.stderr]).toEqual([0, expect.stringMatching(/changed/)]);
  });

  const edited = (name, right, wrong) => file(name, readFileSync(example, 'utf8').replace(right, wrong));
  const quickly = ['--jobs', '1', '--kinds', 'tiny', '--shrink-time', '1s'];

  it("is told the sanitizer's check and its line, with or without -fsanitize-trap", () => {
    const source = edited('shift.c', 'int ftl_trim(uint32_t page) {', '$& volatile int bit = 1 << (page + 40);');
    compile(
      'shift.wasm',
      source,
      '--',
      '-fsanitize=bounds,null,shift',
      '-fsanitize-trap=all',
      '-fsanitize-coverage=trace-pc-guard',
    );
    expect(flashlab(['fuzz', '--module', 'shift.wasm', ...quickly]).stdout).toMatch(
      /check shift-out-of-bounds failed.*\n +at ftl_trim \(\S*shift.c:\d+\)\n +\d+ \| int ftl_trim/,
    );
  });

  it('has its coverage printed and saved, and is told which faults were not tried', () => {
    const { stdout } = flashlab([
      'fuzz',
      '--module',
      'small.wasm',
      '--runs',
      '2',
      '--faults',
      'none',
      '--coverage',
      'small.info',
      ...quickly,
    ]);
    expect(stdout).toMatch(
      /Coverage of small: \d+ of 23 functions.*retire .*never called.*not tried: restart, .*unreadable/s,
    );
    expect(readFileSync(file('small.info'), 'utf8')).toMatch(/^SF:.*small-ftl.c\n.*FNDA:0,retire\n.*end_of_record\n$/s);
  });

  it('is replayed natively, to the overrun that AddressSanitizer sees or to the verdict', () => {
    const native = (name, right, wrong) => {
      const source = edited(`${name}.c`, right, wrong);
      compile(`${name}.wasm`, source);
      flashlab(['fuzz', '--module', `${name}.wasm`, '-o', `${name}.json`, ...quickly]);
      expect(flashlab(['fuzz', '--replay', `${name}.json`, '--native', name]).stderr).toContain(
        'cc -g -fsanitize=address',
      );
      const program = file(`${name}/replay`);
      const built = spawnSync('cc', [
        '-g',
        '-fsanitize=address',
        '-I',
        file(name),
        `${program}.c`,
        source,
        '-o',
        program,
      ]);
      expect(String(built.stderr)).toBe('');
      return spawnSync(program, { encoding: 'utf8' }).stderr;
    };
    expect(native('short', 'malloc(drive.spare_bytes)', 'malloc(drive.spare_bytes - 1)')).toMatch(
      /heap-buffer-overflow.*short.c:\d+/s,
    );
    expect(native('lazy', 'ftl_flush(void) { return commit(); }', 'ftl_flush(void) { return 0; }')).toMatch(
      /^Broken at operation \d+: read-back.*That was power-on 2/s,
    );
  });

  it('is not written unless it keeps to the header', () => {
    refused(
      ['compile', file('half.c', '#include "flashlab.h"'), '-o', 'half.wasm'],
      /half\.wasm: does not export ftl_capacity/,
    );
    refused(['compile', file('wrong.c', 'int x = ;'), '-o', 'half.wasm'], /wrong\.c:1:9: error/);
    expect(existsSync(file('half.wasm'))).toBe(false);
  });
});
