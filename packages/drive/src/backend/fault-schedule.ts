import { faultsOf, type SectorDevice } from '@flashlab/ftl';
import { CUT_EFFECTS, type Geometry, type NandOptions, type Payload, type PowerCut } from '@flashlab/nand';
import { Random } from '@flashlab/workload';
import type { Plan } from '../plan/plan.js';
import type { Backend } from './backend.js';

/** What the controller asks of the FTL. */
export type Sectors = Pick<SectorDevice, 'read' | 'readToMerge' | 'write' | 'writePage' | 'trim' | 'flush'>;

/** The controller's side of a power cycle. */
export interface Volatile {
  /** Whether the FTL has been given every write. */
  readonly isClean: boolean;
  /** Gives it every write. */
  destageAll(): void;
  /** Runs the work as a recovery, during which no command starts or completes. */
  offline(work: () => void): void;
  /** Forgets what RAM loses. */
  lose(): void;
  /** After the check of a recovery, takes over again what capacitors kept. */
  restore(): void;
}

/** A fault comes within this many blocks' worth of flash operations after its request, and so also within GC. */
const BLOCKS_OF_DELAY = 4;
/** Of the ways in which a cut strikes a real chip's pages and bytes. */
const PATTERNS = 16;

/** The factory's bad blocks are anywhere but at block 0. */
export function badBlocksFor({ scenario }: Plan, { blocks }: Geometry): NandOptions['badBlocks'] {
  const { badBlocks = 0, grownBadBlocks = 0 } = scenario.faults ?? {};
  if (badBlocks + grownBadBlocks === 0) return undefined;
  const random = new Random(`${scenario.seed}/bad blocks`, 'addresses');
  const factory = new Set<number>();
  while (factory.size < badBlocks) factory.add(1 + Math.floor(random.fraction() * (blocks - 1)));
  return { max: badBlocks + grownBadBlocks, factory: [...factory] };
}

/**
 * Gives the NAND's injector a scenario's faults as its requests go by. Power can fail within a write, a trim or a flush: the FTL
 * then recovers, and gets that call again.
 */
export class FaultSchedule implements Sectors {
  readonly counts = { powerCuts: 0, restarts: 0, recoveryReads: 0, recoveryPrograms: 0, recoveryErases: 0 };
  private readonly random: Random;
  private requests = 0;
  /** Whether the FTL has had a flush of the host's. */
  private hasFlushed = false;
  private cut: PowerCut | undefined;

  constructor(
    private readonly backend: Backend,
    private readonly ram: Volatile,
  ) {
    this.random = new Random(`${backend.plan.scenario.seed}/faults`, 'addresses');
  }

  read(sector: number, count: number): Payload | undefined {
    return this.backend.sectors.read(sector, count);
  }

  readToMerge(page: number): Payload | undefined {
    return this.backend.sectors.readToMerge(page);
  }

  write(sector: number, count: number, data?: Payload, stream: number = 0): void {
    const { backend } = this;
    if (!this.survives(() => backend.sectors.write(sector, count, data, stream))) {
      backend.sectors.write(sector, count, data && backend.data?.rewrite(sector, data), stream);
    }
    this.returned(false);
  }

  writePage(page: number, stream: number): void {
    const { backend } = this;
    if (!this.survives(() => backend.sectors.writePage(page, stream))) backend.sectors.writePage(page, stream);
  }

  trim(sector: number, count: number): void {
    const { backend } = this;
    if (!this.survives(() => backend.sectors.trim(sector, count))) {
      backend.data?.trim(sector, count);
      backend.sectors.trim(sector, count);
    }
    this.returned(false);
  }

  flush(): void {
    const { backend } = this;
    if (!this.survives(() => backend.sectors.flush())) backend.sectors.flush();
    this.returned(true);
  }

  /** A call that is none of these. Returns false if power failed within it, and the FTL has recovered. */
  attempt(call: () => void): boolean {
    const survived = this.survives(call);
    this.returned(false);
    return survived;
  }

  /** Call it before each request starts. */
  nextRequest(isFlush: boolean): void {
    const { plan, nand } = this.backend;
    const { powerCutEvery = 0, restartEvery, grownBadBlocks, failureEvery } = plan.scenario.faults ?? {};
    const below = (limit: number): number => Math.floor(this.random.fraction() * limit);
    const soon = (): number => below(BLOCKS_OF_DELAY * nand.geometry.pagesPerBlock);
    const isDue = (every: number = 0): boolean => every > 0 && this.requests % every === 0;
    if (this.requests > 0 && isDue(restartEvery)) this.restart();
    this.requests++;
    this.hasFlushed ||= isFlush;
    if (grownBadBlocks && isDue(failureEvery)) nand.faults.failBlocks({ after: soon() });
    if (!isDue(powerCutEvery)) return;
    // The last cut has found no flash work to interrupt, so it comes now.
    if (this.cut) {
      this.cutPower();
      return;
    }
    // What the last cut left weak has lasted until now.
    nand.faults.fadeWeakPages();
    const kinds = faultsOf(plan.scheme);
    const torn = kinds.includes('torn') && (!kinds.includes('cut') || below(2) === 0);
    this.cut = { after: Math.min(soon(), below(powerCutEvery)), clean: !torn };
    const effects = CUT_EFFECTS.filter((effect) => nand.datasheet.has(effect) && below(2) === 0);
    if (effects.length > 0) this.cut = { ...this.cut, effects, pattern: below(PATTERNS) };
  }

  cutPower(): void {
    this.cut = undefined;
    this.ram.offline(() => {
      this.counts.powerCuts++;
      this.recover();
    });
  }

  /** A clean shutdown, which loses nothing, and a power-on. */
  restart(): void {
    const { backend, ram } = this;
    ram.destageAll();
    ram.offline(() => {
      this.counts.restarts++;
      backend.settle();
      backend.verifier?.allIsOwed();
      this.recover();
    });
  }

  /** A cut that is still to come does not strike the work at a window's end. */
  callOff(): void {
    const { verifier, ftl, warnings } = this.backend;
    this.cut = undefined;
    if (!verifier || !ftl.flush || this.hasFlushed || this.counts.powerCuts === 0) return;
    warnings.add(
      'The workload has no flushes, so the FTL was free to lose its writes at each power cut. To hold it to them, use a trace with flushes, or the fio workload with flushEvery.',
    );
  }

  private recover(): void {
    const { backend, counts, ram } = this;
    const flash = backend.nand.counts;
    const before = { ...flash };
    ram.lose();
    backend.recover();
    counts.recoveryReads += flash.reads - before.reads;
    counts.recoveryPrograms += flash.programs - before.programs;
    counts.recoveryErases += flash.erases - before.erases;
    backend.verifier?.recovered();
    ram.restore();
  }

  private returned(wasFlush: boolean): void {
    const { ftl, verifier } = this.backend;
    if ((wasFlush || !ftl.flush) && this.ram.isClean) verifier?.allIsOwed();
  }

  private survives(call: () => void): boolean {
    const { cut } = this;
    const { nand } = this.backend;
    const operations = (): number => nand.counts.reads + nand.counts.programs + nand.counts.erases;
    const before = operations();
    if (cut) nand.faults.cutPower(cut);
    try {
      call();
    } catch (error) {
      // By name, since a user's module may bring its own copy of the NAND package.
      if (!cut || (error as Error | undefined)?.name !== 'PowerLoss') throw error;
      this.cutPower();
      return false;
    }
    if (cut) {
      nand.restorePower();
      cut.after = Math.max(0, cut.after - (operations() - before));
    }
    return true;
  }
}
