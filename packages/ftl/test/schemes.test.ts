import { expect, it } from 'vitest';
import { schemes } from '../src/index.js';
import { assertFtl } from '../src/testing/index.js';

it.each(schemes.map(({ name }) => name))('%s keeps the invariants in a few short runs', (scheme) => {
  expect(assertFtl(scheme, { runs: 20, operations: 80, seed: 2 }).reached.erases).toBeGreaterThan(200);
});
