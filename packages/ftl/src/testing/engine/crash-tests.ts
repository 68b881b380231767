// A cut that is aimed by chance seldom meets work that an FTL does once in a million operations. So when the FTL does
// something rare, the flash is cloned before each of its next programs and erases, and each clone must recover.
// The run itself goes on with its power on, and with the counts in its RAM.
import { isNearWrap, nextNotable } from '../../test-port.js';
import type { TestBench } from './bench.js';
import { pagesOf } from './case.js';

/** `wraps` tests wherever a counter may wrap, whatever that costs. The last tests every program and erase after so much work. */
export type CrashPolicy = 'rare' | 'wraps' | { allAfter: number };

/** What happens once in this much work is rare, and is tested while that costs no more than a share of the run. */
const RARE_WORK = 400;
const SHARE = 0.03;
/** What is this rare gets a larger share, and under `wraps` all that it takes, on a drive of no more pages than this. */
const VERY_RARE_WORK = 20_000;
const SMALL_PAGES = 2000;
const URGENT_SHARE = 0.1;
/** The work that takes as long as to clone and start a tiny drive. */
const CLONE_WORK = 100;
const LEAST_WINDOW = 8;
const MOST_WINDOW = 48;
/** In erases for each block of the drive. */
const LONG_REST = 16;

export class CrashTests {
  count = 0;
  /** Set once a clone has failed to recover. */
  failed = false;
  /** The programs and erases still to be tested. */
  private window = 0;
  private urgent = false;
  private spent = 0;
  private cost: number;
  private readonly length: number;
  /** For each method of the FTL: its programs and its erases so far, and the next counts of them to notice. */
  private readonly counts = new Map<string, number[]>();
  private readonly erasedAt: Float64Array;
  private rests = 0;

  /** @param onFailure called within the flash operation that the power should have failed before */
  constructor(
    private readonly bench: TestBench,
    private readonly policy: CrashPolicy,
    private readonly onFailure: () => void,
  ) {
    const { drive } = bench.setup;
    this.cost = CLONE_WORK + pagesOf(drive) + 2 * drive.logicalPages;
    this.length = Math.min(MOST_WINDOW, LEAST_WINDOW + 2 * drive.pagesPerBlock);
    this.erasedAt = new Float64Array(bench.nand.geometry.blocks);
    bench.monitor.onChange = (kind, address) => this.before(kind === 'erase', address);
  }

  /** Something has now happened this many times: a basic block has run, or a method has programmed or erased. */
  notice(times: number): void {
    const { work, nand } = this.bench;
    // A block that runs more often than the FTL is called is an inner loop, and counts nothing.
    const mayWrap = times <= work && isNearWrap(times);
    if (!mayWrap && work < times * RARE_WORK) return;
    this.window = this.length;
    const isVeryRare = mayWrap ? this.policy === 'wraps' || times >= VERY_RARE_WORK : work >= times * VERY_RARE_WORK;
    this.urgent ||= isVeryRare && nand.geometry.pages <= SMALL_PAGES;
  }

  private get isFree(): boolean {
    return this.urgent && this.policy === 'wraps';
  }

  private before(isErase: boolean, address: number): void {
    const { bench } = this;
    if (bench.recovering || !bench.ftl || this.failed) return;
    // The layer under a plain FTL keeps part of what it knows outside the flash.
    if (bench.ftl.layer && !bench.target.scheme.layout) return;
    this.classify(isErase, address);
    if (typeof this.policy === 'object') {
      if (bench.work >= this.policy.allAfter) this.test();
    } else if (this.window > 0) {
      const share = this.urgent ? URGENT_SHARE : SHARE;
      if (this.isFree || this.spent + this.cost <= share * bench.work) this.test();
      if (--this.window === 0) this.urgent = false;
    }
  }

  private classify(isErase: boolean, address: number): void {
    const { monitor, nand } = this.bench;
    let counts = this.counts.get(monitor.method);
    if (!counts) {
      counts = [0, 1, 0, 1];
      this.counts.set(monitor.method, counts);
    }
    const at = isErase ? 2 : 0;
    if (++counts[at] === counts[at + 1]) {
      counts[at + 1] = nextNotable(counts[at]);
      this.notice(counts[at]);
    }
    if (!isErase) return;
    // Only wear levelling erases a block of cold data.
    if (nand.counts.erases - this.erasedAt[address] > LONG_REST * nand.geometry.blocks) this.notice(++this.rests);
    this.erasedAt[address] = nand.counts.erases;
  }

  private test(): void {
    const clone = this.bench.clone();
    this.count++;
    try {
      for (const _ of clone.recover('powerCuts'));
    } catch {
      this.failed = true;
      this.onFailure();
    } finally {
      clone.port.firmware?.release();
    }
    this.cost = CLONE_WORK + clone.work + clone.nand.geometry.pages / 8;
    if (!this.isFree) this.spent += this.cost;
  }
}
