import type { Scheme } from '../ftl.js';
import { checked, type PageOptions, pageOptions, type UnitOptions, unitOptions } from './options.js';
import { inRamScheme, oneLogWaf } from './scheme.js';

export const page: Scheme<PageOptions & UnitOptions> = {
  name: 'page',
  summary: 'page mapping, with the whole map in RAM',
  options: pageOptions.extend(unitOptions.shape).check(checked),
  uniformWaf: oneLogWaf,
  ...inRamScheme(({ separateCopies }) => ({ lanes: separateCopies ? 2 : 1 })),
};
