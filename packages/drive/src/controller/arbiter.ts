import type { Clock } from '@flashlab/nand';
import Denque from 'denque';
import { BACKGROUND, type Command } from '../command/command.js';
import type { ResolvedScenario } from '../plan/resolved.js';
import { CLASS_WEIGHTS } from '../scenario/schema.js';
import type { Port } from './port.js';

/** A submission queue, or a priority class of them. */
interface Source {
  /** How many commands it may give in one turn. */
  readonly weight: number;
  readonly isEmpty: boolean;
  take(): Command;
}

/** Weighted round robin among the sources that have commands. */
class RoundRobin implements Source {
  private readonly turns = new Denque<Source>();
  private taken = 0;

  constructor(
    readonly weight: number,
    private readonly parent?: RoundRobin,
  ) {}

  get isEmpty(): boolean {
    return this.turns.isEmpty();
  }

  /** The source was empty, and is getting a command. */
  join(source: Source): void {
    if (this.isEmpty) this.parent?.join(this);
    this.turns.push(source);
  }

  take(): Command {
    const source = this.turns.peekFront() as Source;
    const command = source.take();
    if (source.isEmpty || ++this.taken === source.weight) {
      this.taken = 0;
      this.turns.shift();
      if (!source.isEmpty) this.turns.push(source);
    }
    return command;
  }
}

class SubmissionQueue implements Source {
  private readonly commands = new Denque<Command>();

  constructor(
    readonly weight: number,
    private readonly priorityClass: RoundRobin,
  ) {}

  get isEmpty(): boolean {
    return this.commands.isEmpty();
  }

  push(command: Command): void {
    if (this.isEmpty) this.priorityClass.join(this);
    this.commands.push(command);
  }

  take(): Command {
    return this.commands.shift() as Command;
  }
}

/**
 * NVMe's weighted round robin with an urgent priority class. The controller works on so many commands at once, and
 * the rest wait in their flows' submission queues.
 */
export class Arbiter implements Port {
  private readonly urgent = new RoundRobin(1);
  private readonly weighted = new RoundRobin(1);
  /** By flow. */
  private readonly queues: SubmissionQueue[];

  constructor(
    private readonly controller: Port,
    private readonly clock: Clock,
    private freeSlots: number,
    { flows, host }: ResolvedScenario,
  ) {
    const weights = { ...CLASS_WEIGHTS, ...host.weights };
    const classes = {
      urgent: this.urgent,
      high: new RoundRobin(weights.high, this.weighted),
      medium: new RoundRobin(weights.medium, this.weighted),
      low: new RoundRobin(weights.low, this.weighted),
    };
    this.queues = (flows ?? [undefined]).map(
      (flow) => new SubmissionQueue(flow?.weight ?? 1, classes[flow?.priority ?? 'medium']),
    );
  }

  get quietUntilNs(): number {
    return this.canFetch ? this.clock.nowNs : this.controller.quietUntilNs;
  }

  submit(command: Command): void {
    this.queues[command.flow].push(command);
  }

  background(work: () => void, command: Command): void {
    this.controller.background(work, command);
  }

  /** It fetches only now, so that all that the host submits at one instant competes. */
  advance(untilNs: number): Command | undefined {
    while (this.canFetch) {
      const command = this.urgent.isEmpty ? this.weighted.take() : this.urgent.take();
      this.freeSlots--;
      command.queueNs += this.clock.nowNs - command.sinceNs;
      this.controller.submit(command);
    }
    const completed = this.controller.advance(untilNs);
    if (completed !== undefined && completed.flow !== BACKGROUND) this.freeSlots++;
    return completed;
  }

  private get canFetch(): boolean {
    return this.freeSlots > 0 && !(this.urgent.isEmpty && this.weighted.isEmpty);
  }
}
