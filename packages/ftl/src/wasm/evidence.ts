import type { Geometry } from '@flashlab/nand';

const KEPT_BYTES = 2048;
const SHOWN_LINES = 12;
const SHOWN_EVENTS = 14;

export type Action = 'read' | 'is_erased' | 'is_bad' | 'program' | 'erase' | 'mark_bad' | 'power on';

/** One flash operation. `outcome` stays undefined if it never returned. */
export class FlashEvent {
  action: Action = 'power on';
  /** A page, or a block for the actions on one. */
  address = 0;
  outcome: 'done' | 'yes' | 'no' | 'failed' | 'power failed' | undefined = undefined;
  /** For a read or a program: the logical page in it, or -1. */
  hostPage = -1;
  isCopy = false;
  /** For a read: the bits that were corrected. */
  bitflips = 0;
  /** The function and line that asked for it, if that is being traced. */
  caller: string | undefined = undefined;
  /** The export that was running, and the page that it was given, or -1. */
  call = '';
  callPage = -1;
  /** Reads and checks just before this one that are not kept. */
  skipped = 0;

  get onlyLooks(): boolean {
    const looks = this.action === 'read' || this.action === 'is_erased' || this.action === 'is_bad';
    return looks && this.outcome !== 'failed' && this.outcome !== 'power failed';
  }

  describe({ pagesPerBlock }: Geometry): string {
    const { action, address, outcome, hostPage } = this;
    if (action === 'power on') return action;
    const ofBlock = action === 'erase' || action === 'is_bad' || action === 'mark_bad';
    const place = ofBlock
      ? `block ${address}`
      : `page ${address} (block ${Math.floor(address / pagesPerBlock)}, offset ${address % pagesPerBlock})`;
    const own = action === 'program' ? ", the FTL's own bytes" : '';
    const contents = hostPage < 0 ? own : `, ${this.isCopy ? 'a copy of ' : ''}logical page ${hostPage}`;
    const failed = action === 'read' ? 'FAILED, the page cannot be read' : 'FAILED, the block is bad';
    const end = outcome === 'done' ? '' : `: ${outcome === 'failed' ? failed : (outcome ?? 'refused')}`;
    const flips = this.bitflips > 0 ? `: ${this.bitflips} bit(s) corrected` : '';
    return `${action} ${place}${contents}${flips}${end}`;
  }
}

export const callText = (name: string, page: number): string => (page < 0 ? name : `${name}(${page})`);

/** A module's text must not steer the user's terminal. */
export const printable = (text: string): string => text.replace(/[^\P{Cc}\n\t]/gu, '');

/** What a finding shows of a module's past. It lasts through power cycles. */
export class Evidence {
  /** The C functions under way at a failure, innermost first, in a module without lines. */
  stack: string[] = [];
  call = '';
  callPage = -1;
  private readonly events = Array.from({ length: SHOWN_EVENTS }, () => new FlashEvent());
  private count = 0;
  private printed = new Uint8Array(0);
  private printedBytes = 0;

  /** Of a run of reads only the first and the last are kept, or a scan would push all else out. */
  begin(action: Action, address: number): FlashEvent {
    const { events, count } = this;
    const last = events[(count + SHOWN_EVENTS - 1) % SHOWN_EVENTS];
    const looks = action === 'read' || action === 'is_erased' || action === 'is_bad';
    const replaces = looks && count > 1 && last.onlyLooks && events[(count - 2) % SHOWN_EVENTS].onlyLooks;
    const event = replaces ? last : events[this.count++ % SHOWN_EVENTS];
    event.skipped = replaces ? last.skipped + 1 : 0;
    event.action = action;
    event.address = address >>> 0;
    event.outcome = undefined;
    event.hostPage = -1;
    event.isCopy = false;
    event.bitflips = 0;
    event.caller = undefined;
    event.call = this.call;
    event.callPage = this.callPage;
    return event;
  }

  get latest(): FlashEvent {
    return this.events[(this.count + SHOWN_EVENTS - 1) % SHOWN_EVENTS];
  }

  print(bytes: Uint8Array): void {
    if (this.printed.length === 0) this.printed = new Uint8Array(2 * KEPT_BYTES);
    const tail = bytes.subarray(-KEPT_BYTES);
    if (this.printedBytes + tail.length > this.printed.length) {
      this.printed.copyWithin(0, this.printedBytes - KEPT_BYTES, this.printedBytes);
      this.printedBytes = KEPT_BYTES;
    }
    this.printed.set(tail, this.printedBytes);
    this.printedBytes += tail.length;
  }

  /** @param geometry absent where there is no NAND yet */
  lines(geometry?: Geometry): string[] {
    const text = printable(new TextDecoder().decode(this.printed.subarray(0, this.printedBytes))).trimEnd();
    const listed = (title: string, lines: string[]): string[] =>
      lines.length > 0 ? [title, ...lines.map((line) => `  ${line}`)] : [];
    return [
      ...(this.stack.length > 0 ? [`C stack: ${this.stack.join(' < ')}`] : []),
      ...listed('It last printed:', text ? text.split('\n').slice(-SHOWN_LINES) : []),
      ...listed('Its last flash operations:', geometry ? this.operations(geometry) : []),
    ];
  }

  private operations(geometry: Geometry): string[] {
    const shown = Math.min(this.count, SHOWN_EVENTS);
    const events = Array.from(
      { length: shown },
      (_, index) => this.events[(this.count - shown + index) % SHOWN_EVENTS],
    );
    const calls = events.map(({ action, call, callPage }) => (action === 'power on' ? '' : callText(call, callPage)));
    const width = Math.max(...calls.map(({ length }) => length));
    return events.flatMap((event, index) => [
      ...(event.skipped > 0 ? [`${''.padEnd(width)}  ... ${event.skipped} more read(s)`] : []),
      `${calls[index].padEnd(width)}  ${event.describe(geometry)}${event.caller ? `, in ${event.caller}` : ''}`,
    ]);
  }
}
