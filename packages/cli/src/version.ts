export const VERSION = '0.1.0';

/** Of scenarios, results and fuzz cases. */
export const SCHEMA_VERSION = 1;
