import { filesOf, type ParsedScenario } from '@flashlab/drive/internal';
import { traceFiles } from '@flashlab/workload';

/** The files that a scenario reads, which no output may replace. */
export function inputsOf(scenario: ParsedScenario): string[] {
  return filesOf(scenario).flatMap(({ path, role }) => (role === 'trace' ? traceFiles(path) : [path]));
}
