import { messageOf } from '@flashlab/drive/internal';
import * as ftl from '@flashlab/ftl';
import * as nand from '@flashlab/nand';
import * as z from 'zod';

/** What a user's module may import: the page's own copies. */
const LIBRARIES: Record<string, object> = { 'flashlab/ftl': ftl, 'flashlab/nand': nand, zod: z };
const IMPORT = /(\bfrom\s*|\bimport\s*)['"]@?(flashlab\/(?:ftl|nand)|zod)['"]/g;

const urlOf = (source: string): string => `data:text/javascript;charset=utf-8,${encodeURIComponent(source)}`;

function libraryUrl(name: string): string {
  const keys = Object.keys(LIBRARIES[name]);
  const names = keys.map((key, index) => `const v${index} = library.${key}; export { v${index} as ${key} };`);
  return urlOf(`const library = globalThis.flashlabLibraries[${JSON.stringify(name)}];\n${names.join('\n')}`);
}

/** The default export of a module that the user opened, or the scheme of a .wasm file. It runs in this worker, which can reach no network or file. */
export async function loadOwnFtl(file: File): Promise<unknown> {
  if (/\.wasm$/i.test(file.name)) return ftl.loadFirmware(await file.arrayBuffer(), file.name);
  Object.assign(globalThis, { flashlabLibraries: LIBRARIES });
  const source = (await file.text()).replace(IMPORT, (_, start, name) => `${start}"${libraryUrl(name)}"`);
  const loaded = await import(urlOf(source)).catch((error: unknown) => {
    throw new Error(
      `${file.name} does not load: ${messageOf(error)
        .replace(/data:\S+/g, file.name)
        .replace(
          /\.$/,
          '',
        )}. The page takes one JavaScript file, which may import only ${Object.keys(LIBRARIES).join(', ')}.`,
    );
  });
  return loaded.default ?? loaded;
}
