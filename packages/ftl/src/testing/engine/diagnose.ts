// Runs a failing case again, to say more about it than a search has time for.
import type { TestBench } from './bench.js';
import { bodyOf, type FuzzCase, mapSteps } from './case.js';
import { callersOf, type Failure } from './failure.js';
import type { Target } from './model.js';
import type { Player } from './player.js';
import { type Outcome, PATIENCE_MS, runCase } from './run-case.js';

const SHOWN_EVENTS = 12;
/** To know the calls under way at each flash operation costs more than the operation, so only a short case does. */
const MOST_TRACED_WORK = 10_000;
const SHOWN_CALLERS = 3;

interface Event {
  when: Player['place'];
  text(): string;
  callers: string[];
}

/** Where one logical page's data was programmed, and what became of each copy. */
class PageHistory {
  private readonly events: Event[] = [];
  private dropped = 0;
  /** The physical pages that hold it, each with its write. */
  private readonly copies = new Map<number, () => string>();
  private pending: { kind: string; address: number; when: Event['when']; callers: string[] } | undefined;
  private powerCycles = 0;
  private readonly bench: TestBench;

  constructor(
    private readonly player: Player,
    private readonly page: number,
  ) {
    this.bench = player.bench;
  }

  /** An observer comes before its operation, so what that did is seen at the next one. */
  see(kind: string, address: number): void {
    const { bench, player } = this;
    this.settle();
    if (kind === 'read') return;
    const callers = bench.port.traces ? (bench.port.firmware?.callers() ?? callersOf(new Error())) : [];
    this.pending = { kind, address, when: player.place, callers };
  }

  lines(describe: (when: Event['when']) => string): string[] {
    this.settle();
    const lines = this.events.map(({ when, text, callers }) => {
      const by = callers.length > 0 ? `, in ${callers.slice(0, SHOWN_CALLERS).join(' < ')}` : '';
      return `${describe(when)}: ${text()}${by}`;
    });
    return this.dropped > 0 ? [`... ${this.dropped.toLocaleString('en-US')} earlier events`, ...lines] : lines;
  }

  private settle(): void {
    const { bench, pending, copies } = this;
    const { nand, powerCycles } = bench;
    this.pending = undefined;
    if (pending?.kind === 'program') for (const page of this.pagesOf(pending.address)) this.programmed(page, pending);
    for (const page of pending || copies.size <= SHOWN_EVENTS ? copies.keys() : []) {
      if (nand.stateOf(page) === 'programmed' && nand.canRead(page)) continue;
      const fate = nand.stateOf(page) === 'erased' ? 'was erased' : 'can be read no more';
      this.add(() => `${this.placeOf(page)} ${fate}`, pending);
      copies.delete(page);
    }
    if (powerCycles > this.powerCycles && this.events.length > 0) this.add(() => 'the power went off and on');
    this.powerCycles = powerCycles;
  }

  /** The observer names only the first page of a program of several planes or a word line. */
  private pagesOf(first: number): number[] {
    const { geometry } = this.bench.nand;
    const { planes, pagesPerWordLine, pagesPerBlock, blocksPerDie } = geometry;
    const blocks =
      planes > 1
        ? Array.from({ length: blocksPerDie }, (_, index) => geometry.dieOfPage(first) * blocksPerDie + index)
        : [geometry.blockOf(first)];
    return blocks.flatMap((block) =>
      Array.from({ length: pagesPerWordLine }, (_, type) => block * pagesPerBlock + (first % pagesPerBlock) + type),
    );
  }

  private programmed(page: number, by: Pick<Event, 'when' | 'callers'>): void {
    const { nand, model } = this.bench;
    if (this.copies.has(page) || nand.stateOf(page) !== 'programmed' || !nand.canRead(page)) return;
    const write = model.writeIn?.(page, this.page);
    if (!write) return;
    this.copies.set(page, write);
    const garbled = nand.garbledSectorOf(page) === undefined ? '' : ', garbled by the cut,';
    this.add(() => `${write()} went${garbled} to ${this.placeOf(page)}`, by);
  }

  private add(text: () => string, by?: Pick<Event, 'when' | 'callers'>): void {
    this.events.push({ when: by?.when ?? this.player.place, text, callers: by?.callers ?? [] });
    if (this.events.length <= SHOWN_EVENTS) return;
    this.events.shift();
    this.dropped++;
  }

  private placeOf(page: number): string {
    const { pagesPerBlock } = this.bench.nand.geometry;
    return `flash page ${page} (block ${Math.floor(page / pagesPerBlock)}, offset ${page % pagesPerBlock})`;
  }
}

/** Whether the case passes, or fails otherwise, once its cuts tear nothing. */
function needsTearing(target: Target, fuzzCase: FuzzCase, { invariant }: Failure): boolean {
  if (!fuzzCase.operations.flatMap(bodyOf).some((step) => step.op === 'cut' && !step.clean)) return false;
  const kinder = mapSteps(fuzzCase, (step) => [step.op === 'cut' ? { ...step, clean: true } : step]);
  return runCase(target, kinder, { patienceMs: PATIENCE_MS }).failure?.invariant !== invariant;
}

/** The failure with its lines of source, the history of the page that was lost, and whether a torn page had a part. */
export function diagnose(target: Target, { case: fuzzCase, failure: found, bench }: Outcome): Failure {
  const failure = found as Failure;
  if (failure.invariant === 'termination' && !target.scheme.guarded) return failure;
  let history: PageHistory | undefined;
  let metTorn = false;
  let failedPageRead = false;
  const again = runCase(target, fuzzCase, {
    patienceMs: PATIENCE_MS,
    traces: bench.work <= MOST_TRACED_WORK,
    prepare(player) {
      const { nand, monitor } = player.bench;
      history = failure.page === undefined ? undefined : new PageHistory(player, failure.page);
      monitor.onAny = (kind, address) => {
        history?.see(kind, address);
        if (kind === 'erase' || nand.stateOf(address) !== 'torn') return;
        const block = nand.geometry.blockOf(address);
        metTorn = true;
        failedPageRead = nand.badBlocks.isFailing(block) && !fuzzCase.badBlocks?.includes(block);
      };
    },
  });
  if (again.failure?.invariant !== failure.invariant) return failure;
  const lines = history?.lines(({ operation, round }) => {
    if (operation === 0 || operation > fuzzCase.operations.length)
      return operation === 0 ? 'at the start' : 'at the end';
    return `operation ${operation}${round ? `, round ${round.toLocaleString('en-US')}` : ''}`;
  });
  const refusedTorn = failure.invariant === "NAND's rules" && /it is torn/.test(failure.detail);
  const harsh = refusedTorn || failedPageRead || (metTorn && needsTearing(target, fuzzCase, failure));
  return { ...again.failure, ...(lines && { history: lines }), ...(harsh && { harsh }) };
}
