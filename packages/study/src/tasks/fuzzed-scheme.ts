import { chooseScheme } from '@flashlab/drive/internal';
import type { FtlContext, Scheme } from '@flashlab/ftl';
import { withParts } from '@flashlab/ftl/testing';
import type { Data } from '../data.js';
import { InputError } from '../errors.js';

/** The scheme that an `ftl` key names, with any GC policy or placement that it names by path. */
export async function fuzzedScheme(ftl: Data, load: (path: string) => Promise<unknown>): Promise<Scheme> {
  const { scheme, ownParts } = await chooseScheme(ftl, load);
  const parts: Record<string, unknown> = {};
  for (const [key, path] of Object.entries(ownParts)) {
    const part = await load(String(path));
    if (typeof part !== 'function')
      throw new InputError(`ftl.${key}: the default export of ${path} must be a function that makes one`);
    parts[key === 'gc' ? 'gcPolicy' : key] = part;
  }
  return Object.keys(parts).length > 0 ? withParts(scheme, parts as Partial<FtlContext>) : scheme;
}
