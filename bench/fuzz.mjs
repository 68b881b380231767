// node bench/fuzz.mjs [PATTERN] prints how soon an ordinary campaign finds each planted bug of width or age, and
// each in the examples in C, which need clang.

import { loadFirmware } from '../packages/ftl/dist/index.js';
import { fuzzFtl } from '../packages/ftl/dist/testing/index.js';
import { enableTypeScript } from '../packages/study/dist/modules/typescript.js';

enableTypeScript();
const { AGE_BUGS, firmware, WIDTH_BUGS } = await import('../packages/ftl/test/planted-widths.ts');
const { MLC_BUGS, planted, SMALL_BUGS } = await import('../packages/ftl/test/planted-c.ts');
const { compiled } = await import('../packages/ftl/test/clang.ts');

/** What `--time 30s` has on two cores. */
const LIMIT_SECONDS = 60;
const pattern = new RegExp(process.argv[2] ?? '');

function cpuSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** Run by run, so that a busy machine changes nothing. */
function search(scheme, faults) {
  const start = cpuSeconds();
  for (let run = 0; cpuSeconds() - start < LIMIT_SECONDS; run++) {
    const { finding } = fuzzFtl(scheme, { firstRun: run, runs: 1, shrinkMs: 0, faults });
    if (finding) return [run, finding.kind, (cpuSeconds() - start).toFixed(1)];
  }
  return ['not found', '', `over ${LIMIT_SECONDS}`];
}

console.log('\n| Planted bug (field: bits kept) | run | kind | CPU seconds |\n| --- | --- | --- | --- |');
for (const bug of [...WIDTH_BUGS, ...AGE_BUGS].filter((each) => pattern.test(each))) {
  console.log(`| ${[bug, ...search(firmware(bug))].join(' | ')} |`);
}
const inC = [
  ...Object.values(SMALL_BUGS).flatMap((bugs) => Object.entries(bugs).map((bug) => ['small-ftl.c', ...bug])),
  ...Object.entries(MLC_BUGS).map(([fault, edits]) => ['mlc-ftl.c', fault, edits, [fault]]),
];
for (const [example, bug, edits, faults] of inC.filter(([, name]) => pattern.test(name))) {
  const scheme = await loadFirmware(compiled(planted(example, edits), '-g', '-Xclang', '-O2', '-fno-inline'));
  console.log(`| ${[`${example}: ${bug}`, ...search(scheme, faults)].join(' | ')} |`);
}
