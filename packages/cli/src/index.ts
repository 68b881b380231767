export {
  type Drive,
  InputError,
  type ResolvedScenario,
  type RunResult,
  type Scenario,
  type ScenarioInput,
} from '@flashlab/drive';
export type { StudyOptions } from '@flashlab/study';
export { createDrive, type DriveOptions, type SweepPoint, type SweepResult, simulate, sweep } from '@flashlab/study';
