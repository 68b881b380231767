import { FtlConfigError } from '../errors.js';
import type { FtlContext, Scheme } from '../ftl.js';
import { schemeOf } from '../schemes.js';

/** A page-mapped scheme with a GC policy or a placement of your own, for the fuzzer. */
export function withParts(nameOrScheme: string | Scheme, parts: Pick<FtlContext, 'gcPolicy' | 'placement'>): Scheme {
  const scheme = schemeOf(nameOrScheme);
  const { placement } = parts;
  if (!scheme.pageMapped) throw new FtlConfigError(`${scheme.name} takes no GC policy or placement of your own`);
  const { blocksNeeded, recover } = scheme;
  return {
    ...scheme,
    blocksNeeded: blocksNeeded && ((drive, options) => blocksNeeded.call(scheme, { ...drive, placement }, options)),
    create: (context, options) => scheme.create({ ...context, ...parts }, options),
    recover: recover && ((context, options) => recover.call(scheme, { ...context, ...parts }, options)),
  };
}
