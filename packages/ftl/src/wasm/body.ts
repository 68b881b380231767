// Finds the places in a function's code where a guard or a probe may go.
import type * as Parser from 'wasmparser';
import { Op, Type } from './encode.js';

/** The linker leaves this much unused from address 0, unless the stack comes first. */
export const NULL_BYTES = 1024;

const BULK_OPS = [0xfc08, 0xfc0a, 0xfc0b, 0xfc0c, 0xfc0e, 0xfc11];
/** These change a table or drop a segment, which only a new instance undoes. */
const LASTING_OPS = [0x26, 0xfc09, 0xfc0c, 0xfc0d, 0xfc0e, 0xfc0f, 0xfc11];
/** A basic block ends before the first three, and after the last two. */
const JOINS: readonly number[] = [Op.loop, Op.else, Op.end];
const BRANCHES: readonly number[] = [Op.if, Op.brIf];
/** The type and the size of what each store writes, in the order of their codes. */
const STORES = [
  [Type.i32, 4],
  [Type.i64, 8],
  [Type.f32, 4],
  [Type.f64, 8],
  [Type.i32, 1],
  [Type.i32, 2],
  [Type.i64, 1],
  [Type.i64, 2],
  [Type.i64, 4],
];

/** Where a guard may go: at a function's start, after a `loop` or `set`, before a `bulk`, in place of a `size` or `grow`. */
export interface Site {
  at: number;
  /** The end of the instruction that it replaces. */
  end?: number;
  kind: 'entry' | 'loop' | 'set' | 'size' | 'grow' | 'bulk';
  global?: number;
}

/** An instruction that uses memory. The size and the type are a store's. */
export interface Access {
  at: number;
  kind: 'read' | 'write' | 'copy' | 'fill';
  offset: number;
  size: number;
  type: number;
}

export interface Body {
  index: number;
  type: string;
  /** With its parameters. */
  locals: number;
  start: number;
  firstOperator: number;
  end: number;
  sites: Site[];
  accesses: Access[];
  /** Its basic blocks. */
  blocks: { at: number; end: number }[];
}

export class BodyReader {
  /** Whether some function makes room as C does, by lowering the first global. */
  lowersFirstGlobal = false;
  hasLastingEffects = false;
  readonly staticAddresses = new Set<number>();
  private body!: Body;
  private entry: Site | undefined;
  private inBlock = false;
  private previous: Parser.IOperatorInformation[] = [];

  begin(head: Omit<Body, 'sites' | 'accesses' | 'blocks'>): Body {
    this.body = { ...head, sites: [], accesses: [], blocks: [] };
    this.entry = { at: head.firstOperator, kind: 'entry' };
    this.inBlock = false;
    return this.body;
  }

  operator(operator: Parser.IOperatorInformation, start: number, end: number): void {
    const code: number = operator.code;
    this.findBlock(code, start, end);
    this.findAccess(code, operator.memoryAddress?.offset ?? 0, start);
    this.findSite(operator, start, end);
    if (LASTING_OPS.includes(code)) this.hasLastingEffects = true;
    this.previous = [operator, this.previous[0]];
  }

  private follows(distance: number, code: number): boolean {
    return Number(this.previous[distance - 1]?.code) === code;
  }

  private findBlock(code: number, start: number, end: number): void {
    const { blocks } = this.body;
    // Even an empty function has one.
    if (JOINS.includes(code) && blocks.length > 0) {
      this.inBlock = false;
      return;
    }
    if (!this.inBlock) blocks.push({ at: start, end });
    blocks[blocks.length - 1].end = end;
    this.inBlock = !BRANCHES.includes(code) && !JOINS.includes(code);
  }

  private findAccess(code: number, offset: number, at: number): void {
    const [type, size] = STORES[code - Op.firstStore] ?? [Type.i32, 0];
    const add = (kind: Access['kind']): void => void this.body.accesses.push({ at, kind, offset, size, type });
    if (size > 0) add('write');
    else if (code === Op.memoryCopy || code === Op.memoryFill) add(code === Op.memoryCopy ? 'copy' : 'fill');
    else if (code < Op.firstLoad || code >= Op.firstStore) return;
    else if (!this.follows(1, Op.const)) add('read');
    // This is how clang loads a static variable, or reads through a null pointer.
    else if (this.previous[0].literal === 0 && offset >= NULL_BYTES) this.staticAddresses.add(offset);
  }

  private findSite(operator: Parser.IOperatorInformation, start: number, end: number): void {
    const { sites } = this.body;
    const code: number = operator.code;
    if (code === Op.loop) sites.push({ at: end, kind: 'loop' });
    else if (code === Op.globalSet) sites.push({ at: end, kind: 'set', global: operator.globalIndex });
    else if (code === Op.memoryGrow) sites.push({ at: start, end, kind: 'grow' });
    else if (code === Op.memorySize) sites.push({ at: start, end, kind: 'size' });
    else if (BULK_OPS.includes(code)) sites.push({ at: start, kind: 'bulk' });
    else if (code === Op.sub && this.follows(1, Op.const) && this.follows(2, Op.globalGet)) {
      this.lowersFirstGlobal ||= this.previous[1].globalIndex === 0;
    } else if (this.entry && code >= Op.call && code <= Op.callIndirect + 2) {
      // Only a function that calls another, in the ordinary way or as a tail call, can recurse.
      sites.unshift(this.entry);
      this.entry = undefined;
    }
  }
}
