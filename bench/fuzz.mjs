// node bench/fuzz.mjs [PATTERN] prints how soon an ordinary campaign finds each planted bug of width or age.

import { fuzzFtl } from '../packages/ftl/dist/testing/index.js';
import { enableTypeScript } from '../packages/study/dist/modules/typescript.js';

enableTypeScript();
const { AGE_BUGS, firmware, WIDTH_BUGS } = await import('../packages/ftl/test/planted-widths.ts');

/** What `--time 30s` has on two cores. */
const LIMIT_SECONDS = 60;
const pattern = new RegExp(process.argv[2] ?? '');

function cpuSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** Run by run, so that a busy machine changes nothing. */
function search(bug) {
  const start = cpuSeconds();
  for (let run = 0; cpuSeconds() - start < LIMIT_SECONDS; run++) {
    const { finding } = fuzzFtl(firmware(bug), { firstRun: run, runs: 1, shrinkMs: 0, runTimeMs: 600_000 });
    if (finding) return [run, finding.kind, (cpuSeconds() - start).toFixed(1)];
  }
  return ['not found', '', `over ${LIMIT_SECONDS}`];
}

console.log('\n| Planted bug (field: bits kept) | run | kind | CPU seconds |\n| --- | --- | --- | --- |');
for (const bug of [...WIDTH_BUGS, ...AGE_BUGS].filter((each) => pattern.test(each))) {
  console.log(`| ${[bug, ...search(bug)].join(' | ')} |`);
}
