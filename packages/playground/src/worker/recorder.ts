import { type Ftl, UNMAPPED } from '@flashlab/ftl';
import type { Nand } from '@flashlab/nand';
import { type Frame, PAGE_STATES, type PageState } from '../protocol.js';

const MAX_PAGES = 4096;
const MAX_RULES = 40;

export function checkDrawable(blocks: number, pagesPerBlock: number, advice: string = ''): void {
  if (blocks * pagesPerBlock <= MAX_PAGES) return;
  throw new Error(
    `The page draws up to ${MAX_PAGES} pages, and this drive has ${blocks} blocks of ${pagesPerBlock}.${advice}`,
  );
}

interface FtlState {
  copies: number;
  roles: Map<number, string>;
  /** The logical page in each valid physical page. It is undefined for the FTL's own. */
  valid: Map<number, number | undefined> | undefined;
}

/** A broken FTL is what a fuzz case is about, so one that throws here is drawn from the NAND alone. */
function stateReportedBy(ftl: Ftl, logicalPages: number): FtlState {
  try {
    const copies = Number(ftl.counters?.().copies ?? 0);
    const inspector = ftl.inspect?.();
    if (!inspector) return { copies, roles: new Map(), valid: undefined };
    const valid: FtlState['valid'] = new Map(inspector.metadataPages?.().map((page) => [page, undefined]));
    for (let page = 0; page < logicalPages; page++) valid.set(inspector.locate(page), page);
    valid.delete(UNMAPPED);
    const roles = Object.entries(inspector.roles()).flatMap(([role, blocks]) =>
      blocks.map((block) => [block, role] as const),
    );
    return { copies, roles: new Map(roles), valid };
  } catch {
    return { copies: 0, roles: new Map(), valid: undefined };
  }
}

/** Takes a frame of the flash after each step, with the rules that fired since the one before. */
export class Recorder {
  readonly frames: Frame[] = [];
  shape = { blocksPerDie: 0, pagesPerBlock: 0 };
  private readonly rules: string[] = [];
  /** An FTL that copies by a read and a program counts that itself, anew after each power cut. */
  private counted: { ftl?: Ftl; copies: number } = { copies: 0 };
  private counts = { reads: 0, programs: 0, erases: 0, copies: 0 };

  constructor(private readonly logicalPages: number) {}

  readonly explain = (sentence: string): void => void this.rules.push(String(sentence));

  /** @param isWritten whether the host wrote that logical page in this step */
  take(ftl: Ftl, chips: Nand, isWritten: (page: number) => boolean = () => false, seconds: number = 0): void {
    const nand = ftl.layer ?? chips;
    const { pages, blocks, blocksPerDie, pagesPerBlock } = nand.geometry;
    this.shape = { blocksPerDie, pagesPerBlock };
    const before = this.frames.at(-1);
    const { roles, valid, copies } = stateReportedBy(ftl, this.logicalPages);
    const contents = Int32Array.from({ length: pages }, (_, page) => nand.spareOf(page));
    const stateOf = (page: number): PageState => {
      const state = nand.stateOf(page);
      if (state !== 'programmed') return state;
      if (valid && !valid.has(page)) return 'invalid';
      const block = Math.floor(page / pagesPerBlock);
      const isNew =
        before && (before.contents[page] !== contents[page] || before.erases[block] !== nand.eraseCounts[block]);
      if (isNew) return isWritten(contents[page]) ? 'written' : 'copied';
      return valid ? 'valid' : 'used';
    };
    const rules = this.rules.splice(0);
    if (rules.length > MAX_RULES)
      rules.splice(0, rules.length - MAX_RULES, `… ${rules.length - MAX_RULES} lines before these`);
    const since = (key: keyof Recorder['counts']): number => (before ? nand.counts[key] - this.counts[key] : 0);
    this.frames.push({
      rules: before ? rules : [],
      cost: {
        reads: since('reads'),
        programs: since('programs'),
        copies: before ? Math.max(since('copies'), copies - (ftl === this.counted.ftl ? this.counted.copies : 0)) : 0,
        erases: since('erases'),
        seconds,
      },
      states: Uint8Array.from({ length: pages }, (_, page) => PAGE_STATES.indexOf(stateOf(page))),
      contents,
      roles: Array.from({ length: blocks }, (_, block) =>
        !ftl.layer && chips.badBlocks.isMarked(block) ? 'bad' : (roles.get(block) ?? ''),
      ),
      erases: nand.eraseCounts.slice(),
    });
    this.counts = { ...nand.counts };
    this.counted = { ftl, copies };
  }
}
