import type { Bench } from './bench.js';
import { fitReads, type ReadFit } from './fit-reads.js';
import { byCost, type Estimate, Fitting, withValues } from './fitting.js';
import { guessReads, guessWrites, most, tightestUs } from './guess.js';
import { bandwidthOf, inStage, type Point } from './points.js';
import { COMMONEST } from './shapes.js';
import type { Name, Twin } from './twin.js';

export interface Fit {
  twin: Twin;
  /** Twins of other shapes whose reads are as near to those measured. */
  rivals: Twin[];
  /** The factor within which the points fix each parameter. One that no point bears on is absent. */
  leeways(): Promise<Map<Name, number>>;
}

const SHARING: Name[] = ['window', 'suspendDelay', 'suspendCost', 'suspendProgress'];
const RIVALS = 4;

/** The stages after the reads. Each takes a twin, and fits its own parameters if it has points. */
class Stages {
  private readonly writes: Point[];

  constructor(
    private readonly bench: Bench,
    private readonly points: readonly Point[],
    private readonly effort: number,
  ) {
    this.writes = inStage(points, 'writes');
  }

  async fitWrites(base: Twin): Promise<Estimate> {
    const guess = guessWrites(base, this.writes);
    if (this.writes.length === 0) return { twin: guess, cost: 0 };
    const fitting = this.ofWrites(guess);
    const [appends, plain] = [true, false].map((is) =>
      this.writes.filter(({ pattern }) => (pattern === 'append') === is),
    );
    const tight = {
      ...(plain.length > 0 && { writeSerial: tightestUs(plain) }),
      ...(appends.length > 0 && { appendSerial: tightestUs(appends) }),
    };
    const starts = [{}, tight, { ...tight, writeLink: 1.1 * most(this.writes, bandwidthOf) }];
    const [first] = byCost(
      await Promise.all(starts.map((values) => fitting.solve(withValues(guess, values), undefined, 30))),
    );
    return fitting.refine(first.twin, 2 * this.effort, 4);
  }

  /**
   * No formula gives how reads and programs share a die, so a spread of starts is simulated. The sharing also depends on
   * the shape, so it decides among those that the reads left open.
   */
  async fitMixed(guess: Twin, reads: ReadFit | undefined): Promise<Twin> {
    const { effort } = this;
    const fitting = this.ofMixed(guess);
    const { window, suspendDelay, suspendProgress, program } = guess.values;
    const starts = [0.4, 1, 4].flatMap((turn) => [
      ...[0.3, 1.2, 4].map((wait) => ({
        window: turn * window,
        suspendDelay: wait * suspendDelay,
        suspendProgress: wait * suspendProgress,
      })),
      // So long a delay is a drive that never suspends.
      { window: turn * window, suspendDelay: program },
    ]);
    const trials = byCost(
      await Promise.all(starts.map((values) => fitting.simulate(withValues(guess, values), effort))),
    );
    const [rough] = byCost(
      await Promise.all(trials.slice(0, 2).map(({ twin }) => fitting.polish(twin, effort, 2, 0.25))),
    );
    const sharing = Object.fromEntries(SHARING.map((name) => [name, rough.twin.values[name]]));
    const arrayOf = ({ shape }: Twin): string => `${shape.channels} ${shape.diesPerChannel}`;
    const others = (reads?.rivals ?? []).map(({ twin }) => twin);
    const unlike = [guess, ...others].filter(
      (twin, at, all) => all.findIndex((each) => arrayOf(each) === arrayOf(twin)) === at,
    );
    const contenders = unlike.slice(0, RIVALS).map(async (rival): Promise<Estimate> => {
      const read = (await reads?.fitting.refine(rival, 3 * effort, 1)) ?? { twin: rival, cost: 0 };
      const written = await this.fitWrites(read.twin);
      const { twin, cost } = await fitting.polish(withValues(written.twin, sharing), effort, 1, 0.25);
      return { twin, cost: read.cost + written.cost + cost };
    });
    const [winner] = byCost(await Promise.all(contenders));
    return (await fitting.polish(winner.twin, 2 * effort, 2, 0.15)).twin;
  }

  async fitSteady(guess: Twin): Promise<Twin> {
    return (await this.ofSteady(guess).polish(guess, 3 * this.effort, 3, 0.2)).twin;
  }

  async leeways(twin: Twin): Promise<[Name, number][]> {
    const all = [
      this.writes.length > 0 ? this.ofWrites(twin).leeways(twin) : [],
      ...[this.ofMixed(twin), this.ofSteady(twin)].map((each) =>
        each.points.length > 0 ? each.leeways(twin, this.effort) : [],
      ),
    ];
    return (await Promise.all(all)).flat();
  }

  private ofWrites(guess: Twin): Fitting {
    const names: Name[] = ['program', 'writeLink'];
    if (this.writes.some(({ pattern }) => pattern !== 'append')) names.push('writeSerial', 'writeDelay');
    if (this.writes.some(({ pattern }) => pattern === 'append')) names.push('appendSerial', 'appendDelay');
    return new Fitting(this.bench, this.writes, names, () => guess);
  }

  private ofMixed(guess: Twin): Fitting {
    // With no points of writes alone, these are all that is known of the programs.
    const names: Name[] = this.writes.length > 0 ? SHARING : [...SHARING, 'program'];
    return new Fitting(this.bench, inStage(this.points, 'mixed'), names, () => guess);
  }

  private ofSteady(guess: Twin): Fitting {
    return new Fitting(this.bench, inStage(this.points, 'steady'), ['overProvisioning'], () => guess);
  }
}

/** Reads first, since the rest builds on the dies and buses that they find. */
export async function fit(bench: Bench, points: readonly Point[], effort: number): Promise<Fit> {
  const stages = new Stages(bench, points, effort);
  const reads = inStage(points, 'reads').length > 0 ? await fitReads(bench, points, effort) : undefined;
  let { twin } = await stages.fitWrites(reads?.twin ?? guessReads(COMMONEST, points));
  if (inStage(points, 'mixed').length > 0) twin = await stages.fitMixed(twin, reads);
  if (inStage(points, 'steady').length > 0) twin = await stages.fitSteady(twin);
  return {
    twin,
    rivals: reads?.rivals.map((rival) => rival.twin) ?? [],
    leeways: async () =>
      new Map((await Promise.all([reads?.fitting.leeways(twin) ?? [], stages.leeways(twin)])).flat()),
  };
}
