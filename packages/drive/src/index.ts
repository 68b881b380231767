export type { Drive } from './drive/drive.js';
export { InputError } from './errors.js';
export { type FioOptions, type FioScenario, scenarioFromFio } from './fio/job-file.js';
export type { Breakdown, FlowResult, Latency, RequestRecord, RunResult } from './result/result.js';
export type { ResolvedScenario } from './scenario/resolved.js';
export type { Scenario, ScenarioInput } from './scenario/schema.js';
export { createDrive, type DriveOptions, simulate } from './simulate.js';
export { createZonedDrive, type ZoneCommand, type ZoneCompletion, type ZonedDrive } from './zones/zoned-drive.js';
