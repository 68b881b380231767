import { explainFinding, type Finding, type FuzzOptions, type FuzzReport, shrinkFinding } from '@flashlab/ftl/testing';
import { number } from '../text/format.js';
import { casePath, type FuzzedFtl, saveCase } from './cases.js';
import { linesOf } from './lines.js';

const PROGRESS_MS = 2000;
/** The longest silence, if nothing is gained. */
const QUIET_MS = 6000;

/** One FTL's finding, from the moment that it is known. Its file always holds the smallest case so far. */
export class CaseFile {
  path: string | undefined;
  private saved: Finding | undefined;

  constructor(
    private readonly target: FuzzedFtl,
    /** A file or a folder. Without one, nothing is saved. */
    private readonly place: string | undefined,
    private readonly tell: (text: string) => void,
  ) {}

  /** Saves and tells of a finding as it was found. One from an earlier run may still follow, and takes its place. */
  async announce(report: FuzzReport, finding: Finding): Promise<void> {
    if (this.place !== undefined) this.path ??= casePath(report.scheme, finding.case, this.place);
    await this.save(report, finding);
    const text = explainFinding(finding.case, finding).split('\n');
    const broken = text.findLastIndex((line) => line.startsWith('Broken '));
    this.tell(
      `${report.scheme} failed in run ${finding.run} (${finding.kind}).${this.path ? ` Saved as ${this.path}.` : ''}`,
    );
    this.tell(text.slice(broken, broken + 2).join('\n'));
  }

  async shrink(report: FuzzReport, found: Finding, settings: FuzzOptions & { shrinkMs: number }): Promise<Finding> {
    if (settings.shrinkMs > 0) this.tell(`Shrinking it, for up to ${number(settings.shrinkMs / 1000)} s.`);
    const startedAt = Date.now();
    let [finding, toldAt] = [found, startedAt];
    for (finding of shrinkFinding(this.target.scheme, found, settings)) {
      if (Date.now() - toldAt < PROGRESS_MS) continue;
      if (finding.case === this.saved?.case && Date.now() - toldAt < QUIET_MS) continue;
      toldAt = Date.now();
      await this.save(report, finding);
      const { channels, diesPerChannel, blocksPerDie, pagesPerBlock } = finding.case.drive;
      const pages = channels * diesPerChannel * blocksPerDie * pagesPerBlock;
      const size = `${number(linesOf(finding))} operation(s) on a drive of ${number(pages)} pages`;
      this.tell(`  shrinking, ${Math.round((toldAt - startedAt) / 1000)} s: ${size}`);
    }
    await this.save(report, finding);
    return finding;
  }

  private async save(report: FuzzReport, finding: Finding): Promise<void> {
    const same = this.saved?.case === finding.case && this.saved.unsteady === finding.unsteady;
    if (this.path && (!same || !finding.unfinished)) await saveCase(this.target, report, finding, this.path);
    this.saved = finding;
  }
}
