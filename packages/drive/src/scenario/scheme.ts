import { optionsOf, type Scheme, schemes, zoned } from '@flashlab/ftl';
import { type Data, without } from '../data.js';
import { InputError, KeyError } from '../errors.js';
import { isOwnPart } from './files.js';
import { parse, suggest } from './parse.js';
import { CUSTOM } from './schema.js';

/** All that a scenario may name. */
export const SCHEMES: readonly Scheme[] = [...schemes, zoned];

export interface ChosenScheme {
  scheme: Scheme;
  options: Data;
  /** The keys that name a GC policy or a placement of the user's own. */
  ownParts: Data;
}

/** Checks what a user's FTL module exports. */
export function asScheme(exported: unknown, path: string): Scheme {
  const scheme = exported as Scheme | undefined;
  if (typeof scheme?.create !== 'function') {
    throw new InputError(
      `${path}: the default export must be { name, create(context) }, where create returns { read, write, trim }`,
    );
  }
  return typeof scheme.name === 'string' ? scheme : { ...scheme, name: 'module' };
}

export function builtInScheme(name: unknown = 'page'): Scheme {
  const scheme = SCHEMES.find((each) => each.name === name);
  if (scheme) return scheme;
  throw new KeyError(
    ['ftl', 'scheme'],
    `"${name}" is not known. ${suggest(
      name,
      SCHEMES.map((each) => each.name),
    )}`,
  );
}

export const optionNames = (scheme: Scheme): string[] =>
  Object.keys((optionsOf(scheme) as { shape?: Data } | undefined)?.shape ?? {});

/** Checks the `ftl` key of a scenario against its scheme, and fills in the defaults. */
export function withOptions(scheme: Scheme, ftl: Data): ChosenScheme {
  const own = ['gc', 'placement'].filter((key) =>
    scheme.pageMapped || SCHEMES.includes(scheme) ? isOwnPart(ftl[key]) : ftl[key] === CUSTOM,
  );
  if (own.length > 0 && !scheme.pageMapped && SCHEMES.includes(scheme)) {
    const users = SCHEMES.filter(({ pageMapped }) => pageMapped).map(({ name }) => name);
    throw new KeyError(['ftl', own[0]], `${scheme.name} cannot take one of your own; ${users.join(', ')} can`);
  }
  const given = without(ftl, 'scheme', 'module', ...own);
  for (const key of Object.keys(given)) {
    const owners = SCHEMES.filter((each) => optionNames(each).includes(key)).map(({ name }) => name);
    if (!SCHEMES.includes(scheme) || owners.length === 0 || owners.includes(scheme.name)) continue;
    const accepted = optionNames(scheme).join(', ') || 'none';
    throw new KeyError(
      ['ftl', key],
      `is an option of ${owners.join(' and ')}, not of ${scheme.name}. Accepted: ${accepted}`,
    );
  }
  const schema = optionsOf(scheme);
  const options = schema ? parse(schema, given, ['ftl']) : given;
  return { scheme, options, ownParts: Object.fromEntries(own.map((key) => [key, ftl[key]])) };
}

export async function chooseScheme(ftl: Data, load: (path: string) => Promise<unknown>): Promise<ChosenScheme> {
  if (ftl.module === undefined) return withOptions(builtInScheme(ftl.scheme), ftl);
  if (ftl.scheme !== undefined) throw new KeyError(['ftl'], 'give `scheme` or `module`, not both');
  return withOptions(asScheme(await load(String(ftl.module)), String(ftl.module)), ftl);
}
