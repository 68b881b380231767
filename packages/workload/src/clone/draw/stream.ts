// The requests of one operation: runs are drawn and placed, and take turns as they did in the source.
import { sum } from '../../random.js';
import { DEEPEST } from '../depths.js';
import { ageOf, PAGE_SECTORS, REGION_SECTORS, RUN_PATIENCE } from '../grain.js';
import type { Kind } from '../profile.js';
import type { BulkRandom } from './bulk-random.js';
import type { Placer } from './placer.js';
import { KindDrawer, RunTarget } from './target.js';
import { Turns } from './turns.js';

export interface Area {
  startSector: number;
  regions: number;
  /** By operation. */
  placers: Placer[];
}

class OpenRun {
  nextSector = 0;
  readonly sizes: number[] = [];
  /** By request: the sectors by which it starts before the end of the one before. */
  readonly overlaps: number[] = [];
  requests = 0;
  done = 0;
  /** When its next request is due, in requests of its operation. */
  dueAt = 0;

  constructor(public drawer: KindDrawer) {}

  /** The request that was in that place becomes the last. */
  insert(at: number, size: number, overlap: number): void {
    const { sizes, overlaps } = this;
    const last = this.requests++;
    sizes[last] = at < last ? sizes[at] : size;
    overlaps[last] = at < last ? overlaps[at] : overlap;
    sizes[at] = size;
    overlaps[at] = overlap;
  }
}

export class OpStream {
  /** The request that `advance` made. */
  startSector = 0;
  sectors = 0;
  private readonly drawers: KindDrawer[];
  private now = 0;
  /** The run that has the next turn, and those that wait for theirs, with the soonest last. */
  private current: OpenRun | undefined;
  private readonly waiting: OpenRun[] = [];
  private readonly freeRuns: OpenRun[] = [];
  private phase = -1;
  private laps = 0;
  /** By phase. */
  private readonly allTurns: Turns[];
  private turns: Turns;
  private readonly target = new RunTarget();
  /** By area: the age of what was placed one lap ago. */
  private readonly lapAges: number[];

  constructor(
    kinds: readonly Kind[],
    sizes: readonly number[],
    private readonly areas: readonly Area[],
    phases: number,
    private readonly random: BulkRandom,
  ) {
    this.drawers = kinds.map((kind) => new KindDrawer(kind, sizes, random));
    this.allTurns = Array.from({ length: phases }, (_, phase) => new Turns(kinds, phase, random));
    this.turns = this.allTurns[0];
    const runsIn = (area: number): number => sum(kinds.map((kind) => (kind.area === area ? sum(kind.runs) : 0)));
    this.lapAges = areas.map((_, area) => ageOf(Math.max(1, Math.min(2 ** 30, runsIn(area)))));
  }

  advance(): void {
    const { waiting } = this;
    const now = ++this.now;
    if (this.current) this.carryOn(this.current);
    else if (waiting.length > 0 && (waiting[waiting.length - 1].dueAt <= now || this.lapIsOver()))
      this.carryOn(waiting.pop() as OpenRun);
    else this.begin();
  }

  private carryOn(run: OpenRun): void {
    const { waiting, random, now } = this;
    this.startSector = run.nextSector - run.overlaps[run.done];
    this.sectors = run.sizes[run.done++];
    run.nextSector = this.startSector + this.sectors;
    this.current = undefined;
    if (run.done === run.requests) this.freeRuns.push(run);
    else if (!random.chance(run.drawer.breakOdds)) this.current = run;
    else {
      const beyond = Math.max(0, run.drawer.breakStep - 2);
      run.dueAt = now + 2 + Math.min(RUN_PATIENCE - 2, random.below(2 * beyond + 1));
      let at = waiting.length;
      for (; at > 0 && waiting[at - 1].dueAt <= run.dueAt; at--) waiting[at] = waiting[at - 1];
      waiting[at] = run;
    }
  }

  /** Passes over empty phases. */
  private lapIsOver(): boolean {
    while (this.turns.left === 0 && this.phase + 1 < this.allTurns.length) {
      this.turns = this.allTurns[++this.phase];
      this.turns.start();
    }
    return this.turns.left === 0;
  }

  private begin(): void {
    while (this.lapIsOver()) {
      this.phase = -1;
      this.laps++;
    }
    const drawer = this.drawers[this.turns.draw()];
    const requests = drawer.drawLength();
    const offset = drawer.drawOffset();
    if (requests > 1) this.carryOn(this.open(drawer, requests, offset));
    else {
      this.sectors = drawer.drawSize();
      this.startSector = this.place(drawer, offset, this.sectors);
    }
  }

  private open(drawer: KindDrawer, requests: number, offset: number): OpenRun {
    const { regions } = this.areas[drawer.area];
    const run = this.freeRuns.pop() ?? new OpenRun(drawer);
    let sectors = 0;
    let whole = 0;
    run.drawer = drawer;
    run.done = run.requests = 0;
    while (run.requests < requests) {
      const size = drawer.drawSize();
      const overlap = whole > 0 ? drawer.drawOverlap(size) : 0;
      if (sectors > 0 && offset + sectors + size - overlap > regions * REGION_SECTORS) break;
      // Odd lengths go last, as a file's tail does, so that they do not shift the rest of the run off its pages.
      run.insert(size & (PAGE_SECTORS - 1) ? run.requests : whole++, size, overlap);
      sectors += size - overlap;
    }
    run.nextSector = this.place(drawer, offset, sectors);
    return run;
  }

  private place(drawer: KindDrawer, offset: number, sectors: number): number {
    const { target } = this;
    const { startSector, placers } = this.areas[drawer.area];
    drawer.drawTarget(offset, sectors, target);
    if (this.laps > 0) revisit(target, this.lapAges[drawer.area]);
    return startSector + placers[drawer.op].place(target);
  }
}

/** After the first lap, what would be new is what was new a lap ago, so that the footprint stays. */
function revisit(target: RunTarget, lapAge: number): void {
  const { due } = target;
  if (2 * due.newPages > target.pages) {
    target.age = lapAge;
    due.depth = DEEPEST;
  }
  if (due.newRegions > 0.5) due.nearAge = lapAge;
  due.newPages = due.unseenPages = due.newBlocks = due.newRegions = due.scatter = 0;
}
