import { type CheckedScenario, withFlows } from '../scenario/check.js';

/** Hands a `duration` that is meant for each flow to the flows. One with none, such as a fill before others, runs to its end. */
export function withFlowDurations(scenario: CheckedScenario): CheckedScenario {
  const { duration, durationOf, flows, ...rest } = scenario;
  if (durationOf !== 'flow' || duration === undefined || !flows) return scenario;
  const isForAll = flows.every((flow) => flow.duration === undefined);
  const timed = flows.map((flow) => (isForAll || flow.duration !== undefined ? { ...flow, duration } : flow));
  return withFlows({ ...rest, durationOf }, timed) as CheckedScenario;
}
