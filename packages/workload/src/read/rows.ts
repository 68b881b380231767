import { formatBytes } from '../units.js';
import { Damage, textOf } from './bytes.js';

export const MAX_LINE_BYTES = 2 ** 20;
/** Further fields are counted, but cannot be read. */
export const MAX_FIELDS = 1024;

/** In order of preference. `blanks` is any run of spaces and tabs. */
export const SEPARATORS = { comma: ',', semicolon: ';', pipe: '|', blanks: ' ', tab: '\t' };
export type Separator = keyof typeof SEPARATORS;

const [TAB, LF, CR, SPACE, QUOTE, HASH, SLASH, ZERO, COLON] = [...'\t\n\r "#/0:'].map((character) =>
  character.charCodeAt(0),
);
const END_OF_FILE_MARK = 26;
/** What a spreadsheet leaves in a broken cell. The row is damaged data, and no comment. */
const CELL_ERROR = /^#(N\/A|[A-Z/0]{3,6}[!?])/;

/** Splits text into rows and fields without making a string. A field is a pair of positions in `bytes`. */
export class Rows {
  line = 0;
  /** Fields in the row, without empty ones at its end. */
  count = 0;
  /** With the empty ones. */
  width = 0;
  isComment = false;
  readonly bytes: Uint8Array;
  readonly starts = new Int32Array(MAX_FIELDS + 1);
  readonly ends = new Int32Array(MAX_FIELDS + 1);
  /** 1 for a byte that ends a field. */
  private readonly stops = new Uint8Array(256);
  /** 1 for a byte that is dropped from around a field. */
  private readonly padding = new Uint8Array(256);
  private readonly byBlanks: boolean;
  private at = 0;
  /** Whole lines end here, and the bytes read end at `filled`. */
  private limit = 0;
  private filled = 0;
  private pending: Uint8Array = new Uint8Array(0);
  private afterCr = false;

  constructor(
    private readonly chunks: Iterator<Uint8Array>,
    readonly separator: Separator,
    /** Whether each row opens with its own number, which is no field. */
    private readonly numbered: boolean = false,
    /** The length of the whole text, if it is known to be short. */
    textBytes: number = MAX_LINE_BYTES,
  ) {
    this.bytes = new Uint8Array(Math.min(textBytes, MAX_LINE_BYTES) + 2);
    this.byBlanks = separator === 'blanks';
    this.stops[LF] = this.stops[CR] = this.stops[SEPARATORS[separator].charCodeAt(0)] = 1;
    if (this.byBlanks) this.stops[TAB] = 1;
    this.padding[SPACE] = this.padding[END_OF_FILE_MARK] = 1;
    if (separator !== 'tab') this.padding[TAB] = 1;
  }

  /** Moves to the next row that is not blank. A comment is split as if its mark were not there. */
  next(): boolean {
    const { bytes } = this;
    for (;;) {
      if (this.at >= this.limit && !this.refill()) return false;
      const secondHalfOfCrLf = this.afterCr && bytes[this.at] === LF;
      if (!secondHalfOfCrLf) {
        this.line++;
        this.split();
      }
      this.afterCr = bytes[this.at++] === CR;
      if (this.count > 0 && !secondHalfOfCrLf) return true;
    }
  }

  text(field: number): string {
    return field < this.count ? textOf(this.bytes.subarray(this.starts[field], this.ends[field])).trim() : '';
  }

  texts(): string[] {
    return Array.from({ length: Math.min(this.count, MAX_FIELDS) }, (_, field) => this.text(field));
  }

  /** From the first field to the last, as the file has it. */
  wholeText(): string {
    return textOf(this.bytes.subarray(this.starts[0], this.ends[Math.min(this.count - 1, MAX_FIELDS)]));
  }

  isEmpty(field: number): boolean {
    return field >= this.count || this.starts[field] === this.ends[field];
  }

  close(): void {
    this.chunks.return?.();
  }

  private split(): void {
    const { bytes, stops, padding, starts, ends } = this;
    let at = this.skipMarks(this.at);
    if (this.numbered) at = this.skipRowNumber(at);
    let count = 0;
    let field = 0;
    for (; ; field++, at++) {
      while (padding[bytes[at]] === 1) at++;
      let start = at;
      let end = bytes[at] === QUOTE ? this.closingQuote(at) : -1;
      if (end >= 0) {
        start++;
        at = end + 1;
        while (stops[bytes[at]] === 0) at++;
      } else {
        while (stops[bytes[at]] === 0) at++;
        end = at;
        while (end > start && padding[bytes[end - 1]] === 1) end--;
      }
      const slot = Math.min(field, MAX_FIELDS);
      starts[slot] = start;
      ends[slot] = end;
      if (end > start) count = field + 1;
      if (bytes[at] === LF || bytes[at] === CR) break;
    }
    this.count = count;
    this.width = field + 1;
    this.at = at;
  }

  /** Skips a byte-order mark, which joined files have in the middle too, and the mark of a comment. */
  private skipMarks(from: number): number {
    const { bytes, padding } = this;
    let at = from;
    if (bytes[at] === 0xef && bytes[at + 1] === 0xbb && bytes[at + 2] === 0xbf) at += 3;
    while (padding[bytes[at]] === 1) at++;
    const mark = bytes[at] === QUOTE ? at + 1 : at;
    this.isComment =
      (bytes[mark] === HASH && !CELL_ERROR.test(textOf(bytes.subarray(mark, mark + 9)))) ||
      (bytes[mark] === SLASH && bytes[mark + 1] === SLASH);
    if (this.isComment) while (bytes[at] === HASH || bytes[at] === SLASH) at++;
    return at;
  }

  /** Skips digits, quoted or not, and the one blank or separator after them. */
  private skipRowNumber(from: number): number {
    const { bytes, stops, padding } = this;
    const first = bytes[from] === QUOTE ? from + 1 : from;
    let at = first;
    while (bytes[at] >= ZERO && bytes[at] <= ZERO + 9) at++;
    if (at === first) return from;
    if (bytes[at] === QUOTE || bytes[at] === COLON) at++;
    if (bytes[at] === LF || bytes[at] === CR) return at;
    return stops[bytes[at]] === 1 || padding[bytes[at]] === 1 ? at + 1 : from;
  }

  /** -1 unless the quote closes on this line, at the end of its field. */
  private closingQuote(opening: number): number {
    const { bytes, stops, padding } = this;
    for (let at = opening + 1; bytes[at] !== LF && bytes[at] !== CR; at++) {
      if (bytes[at] !== QUOTE) continue;
      let after = at + 1;
      while (stops[bytes[after]] === 0 && padding[bytes[after]] === 1) after++;
      if (stops[bytes[after]] === 1) return at;
      if (bytes[++at] !== QUOTE) break;
    }
    return -1;
  }

  private refill(): boolean {
    const { bytes } = this;
    bytes.copyWithin(0, this.limit, this.filled);
    this.filled -= this.limit;
    this.at = this.limit = 0;
    while (this.limit === 0) {
      if (this.filled > MAX_LINE_BYTES)
        throw new Damage(`the line is longer than the limit, ${formatBytes(MAX_LINE_BYTES)}`);
      if (this.pending.length === 0) {
        const next = this.chunks.next();
        if (next.done && this.filled === 0) return false;
        this.pending = next.done ? Uint8Array.of(LF) : next.value;
      }
      const part = this.pending.subarray(0, MAX_LINE_BYTES + 1 - this.filled);
      this.pending = this.pending.subarray(part.length);
      bytes.set(part, this.filled);
      let end = this.filled + part.length;
      while (end > this.filled && bytes[end - 1] !== LF && bytes[end - 1] !== CR) end--;
      if (end > this.filled) this.limit = end;
      this.filled += part.length;
    }
    return true;
  }
}
