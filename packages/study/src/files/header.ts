import { createRequire } from 'node:module';

/** Where flashlab.h is: in the FTL package, or in the umbrella package that holds them all. */
export function headerPath(): string {
  const { resolve } = createRequire(import.meta.url);
  try {
    return resolve('@flashlab/ftl/flashlab.h');
  } catch {
    return resolve('flashlab/ftl/flashlab.h');
  }
}
