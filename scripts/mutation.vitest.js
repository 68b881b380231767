// The tests that Stryker runs for each mutant: those of nand and of the schemes, without the long statistical ones.
import { defineConfig } from 'vitest/config';
import base from '../vitest.config.js';

export default defineConfig({
  ...base,
  test: {
    include: ['packages/{nand,ftl}/test/*.test.ts'],
    exclude: ['**/fuzz.test.ts'],
    testNamePattern: /^(?!.*(has WAF|with no hints))/,
    isolate: false,
    testTimeout: 60_000,
  },
});
