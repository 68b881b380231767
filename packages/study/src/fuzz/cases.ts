import { dirname, isAbsolute, relative, resolve } from 'node:path';
import { SCHEMA_VERSION } from '@flashlab/drive';
import { isOwnPart, parse, scenarioSchema } from '@flashlab/drive/internal';
import type { Scheme } from '@flashlab/ftl';
import { type Finding, type FuzzCase, type FuzzReport, fuzzCaseSchema } from '@flashlab/ftl/testing';
import type { Data } from '../data.js';
import { InputError } from '../errors.js';
import { statOf, writeOutput } from '../files/files.js';
import { loadModule } from '../modules/load.js';
import { isScheme } from '../scenario/own-schemes.js';
import { fuzzedScheme } from '../tasks/fuzzed-scheme.js';
import { digest, hashOf } from '../tasks/task-files.js';
import { jsonText } from '../text/format.js';

/** The file for a finding: the one given, or one with a name of its own in the folder given. */
export function casePath(scheme: string, fuzzCase: FuzzCase, place: string): string {
  const name = `fuzz-${scheme.replace(/[^\w-]+/g, '_').slice(0, 40)}-${digest(fuzzCase).slice(0, 8)}.json`;
  return statOf(place)?.isDirectory() ? relative('.', resolve(place, name)) : place;
}

export interface FuzzedFtl {
  /** As in a scenario, with any GC policy or placement of the user's, and without the options. */
  ftl: Data;
  scheme: Scheme;
  /** Of the module's file when it was loaded. */
  moduleHash: string | undefined;
}

/** @param own is the module that `ftl` names, and has no file */
export async function fuzzedFtl(ftl: Data, options: Data, own?: Scheme): Promise<FuzzedFtl> {
  const load = async (path: string): Promise<unknown> => (own && path === ftl.module ? own : loadModule(path));
  const moduleHash = !own && typeof ftl.module === 'string' ? await hashOf(ftl.module) : undefined;
  const scheme = await fuzzedScheme({ ...options, ...ftl }, load);
  return { ftl, scheme, moduleHash };
}

export async function saveCase(
  { ftl, moduleHash }: FuzzedFtl,
  { seed }: Pick<FuzzReport, 'seed'>,
  { case: fuzzCase, ...found }: Finding,
  path: string,
): Promise<void> {
  // Like every path in a file, a module's is relative to that file.
  const paths = Object.entries(ftl).flatMap(([key, value]) => {
    const isPath = typeof value === 'string' && (key === 'module' || isOwnPart(value));
    return isPath && !isAbsolute(value) ? [[key, relative(dirname(path), value)]] : [];
  });
  const document = {
    schemaVersion: SCHEMA_VERSION,
    kind: 'fuzz-case',
    ftl: { ...ftl, ...Object.fromEntries(paths) },
    moduleSha256: moduleHash,
    ...fuzzCase,
    found: { seed, ...found },
  };
  await writeOutput(path, jsonText(document));
}

/** @param ftl replaces the one that the case names */
export async function openCase(
  data: Data,
  path: string,
  ftl: Data | Scheme | undefined,
  warn: (sentence: string) => void,
): Promise<{ scheme: Scheme; fuzzCase: FuzzCase; moduleChanged: boolean }> {
  if (data.kind !== 'fuzz-case') throw new InputError(`${path}: is not a case that \`flashlab fuzz\` saved`);
  const stored = parse(scenarioSchema.pick({ schemaVersion: true, ftl: true }).loose(), data);
  const fuzzCase = parse(fuzzCaseSchema, data);
  const own = isScheme(ftl) ? ftl : undefined;
  const chosen: Data = isScheme(ftl) ? { module: ftl.name } : (ftl ?? stored.ftl);
  const { scheme, moduleHash } = await fuzzedFtl(chosen, fuzzCase.options, own);
  const moduleChanged = data.moduleSha256 !== undefined && moduleHash !== undefined && moduleHash !== data.moduleSha256;
  if (moduleChanged) warn(`The module has changed since this case was saved: ${chosen.module} has another SHA-256.`);
  return { scheme, fuzzCase, moduleChanged };
}
