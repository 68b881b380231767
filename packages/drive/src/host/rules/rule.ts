import type { Command } from '../../command/command.js';

/** What a rule knows of a flow. */
export interface RuledFlow {
  readonly name: string;
  readonly queueDepth: number;
  readonly inFlight: number;
  readonly opensNs: number;
  readonly closesNs: number;
  countsFromNs: number;
}

/** What a rule may ask of the host. */
export interface RuleHost {
  /** Looks at the flow again now. */
  wake(flow: RuledFlow): void;
  /** The flow issues no more. */
  stop(flow: RuledFlow): void;
}

/** Something that holds a flow back, or ends it. */
export interface Rule {
  /** When the flow may issue its next request. FOREVER means after a completion, or when the rule wakes it. */
  dueNs?(nowNs: number, host: RuleHost): number;
  issued?(op: number, host: RuleHost): void;
  completed?(command: Command, nowNs: number, host: RuleHost): void;
  ended?(host: RuleHost): void;
  /** What the run should say of it. */
  outcome?(): string | undefined;
}
