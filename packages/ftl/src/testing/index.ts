export type { FunctionCoverage } from '../test-port.js';
export { type Invariant, Violation } from '../violation.js';
export { type FtlArbitraries, ftlArbitraries, type TestDrive } from './arbitraries.js';
export {
  DurabilityModel,
  DurabilityModel as Ledger,
  type DurabilityOptions,
  type DurabilityOptions as LedgerOptions,
} from './block/durability-model.js';
export { checkInvariants, type Subject } from './block/invariants.js';
export { Oracle } from './block/oracle.js';
export type { Watcher } from './engine/bench.js';
export {
  type FuzzCase,
  type FuzzDrive,
  type FuzzFault,
  fuzzCaseSchema,
  type Operation,
  stepsOf,
} from './engine/case.js';
export { describeOperation, explainFinding } from './engine/explain.js';
export type { Failure } from './engine/failure.js';
export { type Extent, type Finding, type FuzzReport, joinReports, type Reach } from './engine/report.js';
export type { Kind } from './engine/schedule.js';
export { bearableFaults, CHIPS, type Chip, type FuzzOptions } from './engine/settings.js';
export { assertFtl, fuzzFtl, replayCase, shrinkFinding } from './fuzz.js';
export { traceNatively } from './native-trace.js';
export { withParts } from './with-parts.js';
