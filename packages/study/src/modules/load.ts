import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { asScheme } from '@flashlab/drive/internal';
import type { Scheme } from '@flashlab/ftl';
import { InputError, messageOf } from '../errors.js';
import { isFirmware, loadFirmwareFile } from './firmware.js';
import { enableTypeScript, isTypeScript } from './typescript.js';

/** The default export of a user's module, or all its exports if it has none. */
export async function loadModule(path: string): Promise<unknown> {
  if (!existsSync(path)) throw new InputError(`${path}: no such module`);
  if (isFirmware(path)) return loadFirmwareFile(path);
  if (isTypeScript(path)) enableTypeScript();
  const loaded = await import(pathToFileURL(resolve(path)).href).catch((error: unknown) => {
    throw new InputError(`${path}: the module does not load: ${messageOf(error)}`);
  });
  return loaded.default ?? loaded;
}

export const loadScheme = async (path: string): Promise<Scheme> => asScheme(await loadModule(path), path);
