export { createDrive, type Drive, type DriveOptions, simulate } from './drive/drive.js';
export { InputError } from './errors.js';
export type { RunResult } from './result/result.js';
export type { ResolvedScenario } from './scenario/plan.js';
export type { Scenario } from './scenario/schema.js';
export type { StudyOptions } from './study/run-tasks.js';
export { type SweepPoint, type SweepResult, sweep } from './study/sweep.js';
