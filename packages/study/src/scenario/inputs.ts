import type { ScenarioInput } from '@flashlab/drive';
import { checkScenario, filesOf } from '@flashlab/drive/internal';
import { traceFiles } from '@flashlab/workload';

/** The traces, profiles and modules that a scenario reads. It throws if the scenario is not valid. */
export function inputsOf(scenario: ScenarioInput): string[] {
  return filesOf(checkScenario(scenario)).flatMap(({ path, role }) => (role === 'trace' ? traceFiles(path) : [path]));
}
