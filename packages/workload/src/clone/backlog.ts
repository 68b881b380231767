// On a real system the next request often waits for the last. So a gap is described by the work that came before it.
import { Op } from '../request.js';
import { PAGE_SECTORS } from './grain.js';
import { tempoOf } from './tempo.js';

/** A yardstick of 400 MB/s, and no model of a drive. A page that is read counts a quarter. */
const PAGE_WRITE_NS = 10_000;
export const LOADS = 8;
/** A gap's situation: the load, whether a read came before it, and whether one follows. */
export const SITUATIONS = 4 * LOADS;

/** In pages written. */
export const workOf = (op: number, sectors: number): number =>
  op > Op.write ? 0 : Math.ceil(sectors / PAGE_SECTORS) * (op === Op.write ? 1 : 0.25);

/** The class of some work. Each spans a factor of four. */
export const loadOf = (pages: number): number => Math.min(LOADS - 1, tempoOf(pages));

/** The work that the yardstick has yet to do. */
export class Backlog {
  pages = 0;
  private afterRead = 0;

  situationBefore(op: number): number {
    return 4 * loadOf(this.pages) + this.afterRead + Number(op === Op.read);
  }

  /** A request arrives after a gap. */
  add(gapNs: number, op: number, work: number): void {
    this.pages = Math.max(0, this.pages - gapNs / PAGE_WRITE_NS) + work;
    this.afterRead = 2 * Number(op === Op.read);
  }
}
