import type { BadBlocks, BlockFailurePlan } from './bad-blocks.js';
import type { Damage } from './damage.js';
import type { CutEffect } from './datasheet.js';
import { PowerLoss } from './errors.js';

export type Operation = 'read' | 'program' | 'erase';

/** Called before each operation, with its page (its block for an erase). It may throw to stop the FTL. */
export type NandObserver = (operation: Operation, address: number) => void;

/** When power fails, and what that does to the operation that it meets. */
export interface PowerCut {
  /** The operations that still finish. */
  after: number;
  /** `after` counts only these, and the cut meets one of them. */
  of?: 'program' | 'erase' | undefined;
  /** The count starts at the next erase of a block that has gone unerased through so many erases of others. */
  rested?: number | undefined;
  /** Power fails again in the recovery, after that many programs and erases. */
  again?: number | undefined;
  /** It comes between two operations and tears nothing, unless one of its `effects` applies. */
  clean?: boolean | undefined;
  /** `half-erased` applies to an erase, `garbled` to both, and the others to a program. */
  effects?: readonly CutEffect[] | undefined;
  /** Decides which pages and bytes those effects strike. With 0, a half-erased block reads as wholly erased. */
  pattern?: number | undefined;
}

const NEVER = Number.POSITIVE_INFINITY;

const appliesTo = (effect: CutEffect, operation: Operation): boolean =>
  effect === 'garbled' || (effect === 'half-erased') === (operation === 'erase');

/** Brings faults about on one NAND. Every operation passes it: first the observer, then any power cut. */
export class FaultInjector {
  /** Whether a `PowerLoss` gets a stack trace, which costs as much as many operations. */
  tracesCuts = true;
  /** @internal */
  observer: NandObserver | undefined = undefined;
  /** @internal Whether capacitors let a program that has begun finish. */
  protectsPrograms = false;
  private plan: PowerCut = { after: NEVER };
  private off = false;
  private recovering = false;
  /** The operations that still finish, the kind that counts, and the rest that the count waits for. */
  private left = NEVER;
  private counted: Operation | undefined = undefined;
  private rested = NEVER;
  private leftInRecovery = NEVER;
  /** The erases that it has seen, in all and as that count stood at each block's last. */
  private erases = 0;
  private readonly erasedAt: number[] = [];

  /** @internal */
  constructor(
    private readonly badBlocks: BadBlocks,
    private readonly damage: Damage,
    private readonly changed: () => void,
  ) {}

  /** Whether a cut is still to come. */
  get isArmed(): boolean {
    return !this.off && (this.left < NEVER || (this.recovering && this.leftInRecovery < NEVER));
  }

  /** The cut that was armed last. */
  get cut(): PowerCut {
    return this.plan;
  }

  /** @internal */
  get watched(): boolean {
    return this.observer !== undefined || this.off || this.isArmed;
  }

  /** Arms a cut in place of any other. The operation that it meets throws `PowerLoss`, as do all later ones. */
  cutPower(cut: PowerCut): void {
    this.plan = cut;
    this.off = cut.after < 0;
    this.left = cut.after;
    this.counted = cut.of;
    this.rested = cut.rested ?? NEVER;
    this.leftInRecovery = cut.again ?? NEVER;
    this.changed();
  }

  /** Also calls off a cut that has not come yet. */
  restorePower(): void {
    this.off = this.recovering = false;
    this.left = this.rested = NEVER;
    this.changed();
  }

  /** Restores power for a recovery, which the cut's `again` may interrupt. Call `restorePower` once that has ended. */
  beginRecovery(): void {
    this.restorePower();
    this.recovering = true;
    this.changed();
  }

  /** Makes blocks go bad, as far as the NAND's `badBlocks.max` allows. */
  failBlocks(plan: BlockFailurePlan): void {
    this.badBlocks.plan(plan);
  }

  /** The pages that cuts left `weak` can be read no more. Returns how many there were. */
  fadeWeakPages(): number {
    return this.damage.fade();
  }

  /** A programmed page's data can be read no more, nor can a `copy` of it. Its spare area (OOB) still can. */
  makeUnreadable(page: number): void {
    this.damage.loseData(page);
    this.changed();
  }

  /** @internal For an operation that cannot be torn. */
  pass(operation: Operation, address: number, when: string): void {
    if (this.interrupts(operation, address)) throw this.loss(`power failed ${when} ${address}`);
  }

  /** @internal Returns the cut if it tears the operation, and throws one that comes before it. */
  tear(operation: 'program' | 'erase', address: number): PowerLoss | undefined {
    if (!this.interrupts(operation, address)) return undefined;
    const what = operation === 'erase' ? `an erase of block ${address}` : 'a program';
    const { clean, effects = [] } = this.plan;
    const tears = !clean || effects.some((effect) => appliesTo(effect, operation));
    if (tears && !(this.protectsPrograms && operation === 'program')) return this.loss(`power failed in ${what}`);
    throw this.loss(`power failed before ${what}`);
  }

  private loss(message: string): PowerLoss {
    const { stackTraceLimit } = Error;
    if (!this.tracesCuts) Error.stackTraceLimit = 0;
    const loss = new PowerLoss(message);
    Error.stackTraceLimit = stackTraceLimit;
    return loss;
  }

  private interrupts(operation: Operation, address: number): boolean {
    if (this.off) throw this.loss('the power is off');
    this.observer?.(operation, address);
    if (operation === 'erase') this.seeErase(address);
    if (!this.isDue(operation)) return false;
    this.off = true;
    return true;
  }

  private isDue(operation: Operation): boolean {
    if (this.recovering) {
      if (operation === 'read' || this.leftInRecovery-- > 0) return false;
      this.leftInRecovery = NEVER;
      return true;
    }
    return this.rested === NEVER && (this.counted ?? operation) === operation && this.left-- <= 0;
  }

  private seeErase(block: number): void {
    if (this.erases - (this.erasedAt[block] ?? 0) >= this.rested) this.rested = NEVER;
    this.erasedAt[block] = ++this.erases;
  }
}
