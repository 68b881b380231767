import { functionForModel } from './model.js';
import { MODELS } from './table.js';

/** A key-value store like RocksDB, on a file system. */
export const lsm = functionForModel(MODELS.lsm);
/** A database like PostgreSQL or SQLite, on a file system. */
export const database = functionForModel(MODELS.database);
/** A flash cache like CacheLib, on a file system. */
export const cache = functionForModel(MODELS.cache);
