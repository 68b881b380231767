import { cache } from './cache.js';
import { database } from './database.js';
import { lsm } from './lsm.js';
import type { Model } from './model.js';

export const MODELS = { lsm, database, cache } satisfies Record<string, Model>;
