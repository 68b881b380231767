export { type CsvRow, csvRows } from './read/csv.js';
export type { TraceFiles } from './read/input.js';
export type { Separator } from './read/rows.js';
export {
  readableFormats,
  readTrace,
  type Trace,
  type TraceOptions,
  traceFiles,
  traceOptionsSchema,
} from './read/trace.js';
export type { Sequentiality } from './stats/runs.js';
export type { Skew } from './stats/skew.js';
export { measure, statsOptionsSchema, type WorkloadStats } from './stats/stats.js';
export { type FioReplay, formatFioReplay, type ReplayOptions } from './write/fio-replay.js';
export { type FormatOptions, formatTrace, writableFormats } from './write/format-trace.js';
export type { ColumnUnits } from './write/formats.js';
