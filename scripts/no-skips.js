/** A Vitest reporter that fails the run if any test was skipped, as tests are when their program is missing. */
export default class NoSkips {
  onTestRunEnd(modules) {
    const skipped = modules.flatMap(({ children }) => [...children.allTests('skipped')]);
    for (const test of skipped) console.error(`skipped: ${test.module.relativeModuleId} > ${test.fullName}`);
    if (skipped.length === 0) return;
    console.error(`${skipped.length} test(s) were skipped, which FLASHLAB_NO_SKIPS forbids. Is a program missing?`);
    process.exitCode = 1;
  }
}
