import { explainFinding, type Finding, type FuzzOptions, type FuzzReport, shrinkFinding } from '@flashlab/ftl/testing';
import { tell } from '../files/stderr.js';
import { number } from '../text/format.js';
import { casePath, type Subject, saveCase } from './cases.js';

const PROGRESS_MS = 2000;
/** The longest silence, if nothing is gained. */
const QUIET_MS = 6000;

/** Each step of a repeat counts once. */
export const linesOf = ({ case: { operations } }: Finding): number =>
  operations.reduce((sum, each) => sum + (each.op === 'repeat' ? each.operations.length : 1), 0);

/** One FTL's finding, from the moment that it is known. Its file always holds the smallest case so far. */
export class Keeper {
  path: string | undefined;
  private saved: Finding | undefined;

  constructor(
    private readonly subject: Subject,
    private readonly place: string | undefined,
  ) {}

  /** Saves and tells of a finding as it was found. One from an earlier run may still follow, and takes its place. */
  async announce(report: FuzzReport, finding: Finding): Promise<void> {
    this.path ??= casePath(report.scheme, finding.case, this.place);
    await this.save(report, finding);
    const text = explainFinding(finding.case, finding).split('\n');
    const broken = text.findLastIndex((line) => line.startsWith('Broken '));
    tell(`${report.scheme} failed in run ${finding.run} (${finding.kind}). Saved as ${this.path}.`);
    tell(text.slice(broken, broken + 2).join('\n'));
  }

  async shrink(report: FuzzReport, found: Finding, settings: FuzzOptions & { shrinkMs: number }): Promise<Finding> {
    if (settings.shrinkMs > 0) tell(`Shrinking it, for up to ${number(settings.shrinkMs / 1000)} s.`);
    const startedAt = Date.now();
    let [finding, toldAt] = [found, startedAt];
    for (finding of shrinkFinding(this.subject.scheme, found, settings)) {
      if (Date.now() - toldAt < PROGRESS_MS) continue;
      if (finding.case === this.saved?.case && Date.now() - toldAt < QUIET_MS) continue;
      toldAt = Date.now();
      await this.save(report, finding);
      const { channels, diesPerChannel, blocksPerDie, pagesPerBlock } = finding.case.drive;
      const pages = channels * diesPerChannel * blocksPerDie * pagesPerBlock;
      const size = `${number(linesOf(finding))} operation(s) on a drive of ${number(pages)} pages`;
      tell(`  shrinking, ${Math.round((toldAt - startedAt) / 1000)} s: ${size}`);
    }
    await this.save(report, finding);
    return finding;
  }

  private async save(report: FuzzReport, finding: Finding): Promise<void> {
    const same = this.saved?.case === finding.case && this.saved.unsteady === finding.unsteady;
    if (!same || !finding.unfinished) await saveCase(this.subject, report, finding, this.path as string);
    this.saved = finding;
  }
}
