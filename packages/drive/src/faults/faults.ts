import { type FtlContext, faultsOf, recoverFtl } from '@flashlab/ftl';
import type { Geometry, NandOptions } from '@flashlab/nand';
import { uniform } from '@flashlab/workload';
import type { Verifier } from '../drive/verifier.js';
import type { RunResult } from '../result/result.js';
import type { Plan } from '../scenario/plan.js';
import type { MortalDevice } from './mortal-device.js';
import type { Relay } from './relay.js';

/** What the controller keeps in RAM. */
export interface Volatile {
  /** Whether the FTL has been given every write. */
  isClean(): boolean;
  /** Forgets what a power cut takes. */
  lose(): void;
  /** After the check of a recovery, takes over again what capacitors kept. */
  restore(): void;
}

/** A fault comes within this many blocks' worth of flash operations after its request, and so also within GC. */
const BLOCKS_OF_DELAY = 4;
const DRAW = 2 ** 30;

/** Seeded whole numbers below a limit. The workload package has the seeded source, so they are drawn as addresses. */
function drawsFor(seed: number | string, consumer: string): (limit: number) => number {
  const target = { seed: `${seed}/${consumer}`, capacity: DRAW * 512, pageSize: 512 };
  const requests = uniform({ requests: Number.MAX_SAFE_INTEGER }, target)[Symbol.iterator]();
  return (limit) => Math.floor((requests.next().value.offsetBytes / 512 / DRAW) * limit);
}

/** The factory's bad blocks are anywhere but at block 0. */
export function badBlocksFor({ scenario }: Plan, { blocks }: Geometry): NandOptions['badBlocks'] {
  const { badBlocks = 0, grownBadBlocks = 0 } = scenario.faults ?? {};
  if (badBlocks + grownBadBlocks === 0) return undefined;
  const below = drawsFor(scenario.seed, 'bad blocks');
  const factory = new Set<number>();
  while (factory.size < badBlocks) factory.add(1 + below(blocks - 1));
  return { max: badBlocks + grownBadBlocks, factory: [...factory] };
}

/** Brings a scenario's faults about, as its requests go by, and the drive back after each power cut. */
export class Faults {
  readonly counts = { powerCuts: 0, recoveryReads: 0, recoveryPrograms: 0, recoveryErases: 0 };
  private readonly below: (limit: number) => number;
  private requests = 0;
  /** Whether the FTL has had a flush of the host's. The drive's own, as after a warm-up, do not count. */
  private hasFlushed = false;
  private volatile: Volatile | undefined;

  constructor(
    private readonly plan: Plan,
    private readonly context: FtlContext,
    private readonly parts: { relay: Relay; sectors: MortalDevice; verifier: Verifier | undefined },
  ) {
    const { sectors, verifier, relay } = parts;
    this.below = drawsFor(plan.scenario.seed, 'faults');
    sectors.mortality = {
      recover: () => this.recover(),
      dataFor: (sector, count) => verifier?.oracle.write(sector, count),
      trimmed: (sector, count) => verifier?.oracle.trim(sector, count),
      returned: (wasFlush) => {
        if ((wasFlush || !relay.flush) && this.volatile?.isClean() !== false) verifier?.allIsOwed();
      },
    };
  }

  watch(volatile: Volatile): void {
    this.volatile = volatile;
  }

  /** Counts a request. Returns whether an earlier cut has found no flash work to interrupt, and must come now. */
  nextRequest(isFlush: boolean): boolean {
    const { powerCutEvery, grownBadBlocks, failureEvery } = this.plan.scenario.faults ?? {};
    const { nand } = this.context;
    const { sectors } = this.parts;
    const soon = (): number => this.below(BLOCKS_OF_DELAY * nand.geometry.pagesPerBlock);
    this.requests++;
    // A protected buffer answers a flush itself.
    this.hasFlushed ||= isFlush && !this.context.powerProtected;
    if (grownBadBlocks && failureEvery && this.requests % failureEvery === 0) nand.badBlocks.failAfter(soon());
    if (!powerCutEvery || this.requests % powerCutEvery !== 0) return false;
    if (sectors.cut) return true;
    const kinds = faultsOf(this.plan.scheme);
    const torn = kinds.includes('torn') && (!kinds.includes('cut') || this.below(2) === 0);
    sectors.cut = { after: Math.min(soon(), this.below(powerCutEvery)), kind: torn ? 'torn' : 'between' };
    return false;
  }

  /** Call it within a job, which the recovery's flash work joins. */
  recover(): void {
    const { plan, context, counts } = this;
    const { relay, sectors, verifier } = this.parts;
    const { nand } = context;
    const before = { ...nand.counts };
    sectors.cut = undefined;
    nand.restorePower();
    this.volatile?.lose();
    relay.replace(() => recoverFtl(plan.scheme, context, plan.options));
    counts.powerCuts++;
    counts.recoveryReads += nand.counts.reads - before.reads;
    counts.recoveryPrograms += nand.counts.programs - before.programs;
    counts.recoveryErases += nand.counts.erases - before.erases;
    verifier?.recovered(relay.current, context.warn);
    this.volatile?.restore();
  }

  /** A cut that is still to come does not strike the work at a run's end. */
  callOff(): void {
    const { sectors, relay, verifier } = this.parts;
    sectors.cut = undefined;
    if (!verifier || !relay.flush || this.hasFlushed || this.counts.powerCuts === 0) return;
    this.context.warn?.(
      'The workload has no flushes, so the FTL was free to lose its writes at each power cut. To hold it to them, use a trace with flushes, or the fio workload with flushEvery.',
    );
  }

  result(before: Faults['counts']): NonNullable<RunResult['faults']> {
    const grown = (key: keyof Faults['counts']): number => this.counts[key] - before[key];
    const { factory, grown: grownBadBlocks } = this.context.nand.badBlocks.counts;
    return {
      powerCuts: grown('powerCuts'),
      recovery: { reads: grown('recoveryReads'), programs: grown('recoveryPrograms'), erases: grown('recoveryErases') },
      badBlocks: factory,
      grownBadBlocks,
    };
  }
}
