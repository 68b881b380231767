import type { Scheme } from '@flashlab/ftl';
import { InputError } from '../errors.js';
import { type DriveOptions, underNode } from './simulate.js';

export type Loaders = Pick<DriveOptions, 'locate' | 'loadModule'>;

interface Running extends Loaders {
  baseDir?: string | undefined;
  jobs?: number | undefined;
  queue?: string | undefined;
}

export const isScheme = (ftl: unknown): ftl is Scheme => typeof (ftl as Scheme)?.create === 'function';

/** A `Scheme` stands in a scenario as a module whose path is the scheme's name. These options load it by that name. */
export function loadersFor(given: readonly Scheme[], { baseDir, jobs = 1, queue, ...own }: Running): Loaders {
  if (given.length === 0) return {};
  if (queue !== undefined || jobs !== 1)
    throw new InputError(
      `a Scheme cannot be sent to other threads or to a queue. Leave out \`${queue === undefined ? 'jobs' : 'queue'}\`, or give the path of its module`,
    );
  const byName = new Map(given.map((scheme) => [scheme.name, scheme]));
  if (byName.size < given.length || given.some(({ name }) => !name))
    throw new InputError('ftl: each Scheme needs a `name` of its own');
  const usual = underNode({ baseDir }) as Required<DriveOptions>;
  const { locate = usual.locate, loadModule = usual.loadModule } = own;
  return {
    locate: (path) => (byName.has(path) ? path : locate(path)),
    loadModule: async (path) => byName.get(path) ?? loadModule(path),
  };
}
