import { cache } from './cache.js';
import { database } from './database.js';
import { lsm } from './lsm.js';

// The type is written out, or the declarations would repeat each model's whole schema.
export const MODELS: { lsm: typeof lsm; database: typeof database; cache: typeof cache } = { lsm, database, cache };
