import type { Payload } from '@flashlab/nand';
import type { Counters, Ftl, Inspector } from '../../ftl.js';
import { Violation } from '../../violation.js';
import type { FlashMonitor } from './monitor.js';

/** One host page may cost this many passes over the whole flash. FIFO collection of a full drive takes about two. */
const PASSES = 32;
/** A call that ends a request, or flushes, may do the work of this many pages. */
const MAX_PAGES_OWED = 256;

/** Returns the result, unless it is a promise. */
export function atOnce<Result>(result: Result, method: string): Result {
  const { then } = (result ?? {}) as { then?: unknown };
  if (typeof then !== 'function') return result;
  // Nobody waits for it, and its rejection would end the process.
  then.call(result, undefined, () => {});
  throw new Violation(
    'no promise',
    `\`${method}\` returned a promise; an FTL's methods must finish before they return, so none can be async`,
  );
}

/** An FTL whose every call is counted, bounded in its flash work, and checked for a promise. */
export class Harness implements Ftl {
  calls = 0;
  lastRead = 0;
  readonly layer: Ftl['layer'];
  readonly unitBytes: Ftl['unitBytes'];
  private pagesOwed = 0;
  private readonly allowance: number;

  /** @param size the pages and blocks of the flash, or infinity for no bound */
  constructor(
    readonly inner: Ftl,
    private readonly monitor: FlashMonitor,
    size: number,
  ) {
    this.allowance = PASSES * size;
    this.layer = inner?.layer;
    this.unitBytes = inner?.unitBytes;
    for (const method of ['read', 'write', 'trim'] as const) {
      if (typeof inner?.[method] === 'function') continue;
      throw new Violation('the contract', `expected an FTL with read, write and trim, found no \`${method}\``);
    }
  }

  read(page: number): Payload | undefined {
    this.begin('read', 1);
    this.lastRead = page;
    const data = this.inner.read(page);
    if (!data || data instanceof Uint32Array) return data;
    if (ArrayBuffer.isView(atOnce(data, 'read'))) return data;
    throw new Violation('the contract', `expected \`read\` to return what the NAND gave, or undefined; found ${data}`);
  }

  write(page: number, data: Payload | undefined, stream: number): void {
    this.begin('write', 1);
    this.pagesOwed++;
    atOnce(this.inner.write(page, data, stream), 'write');
  }

  trim(page: number): void {
    this.begin('trim', 1);
    this.pagesOwed++;
    atOnce(this.inner.trim(page), 'trim');
  }

  /** Not called `finishRequest`, which the sector device would call for each piece: a long request ends only once. */
  endRequest(): void {
    if (!this.inner.finishRequest) return;
    this.begin('finishRequest', 1 + Math.min(this.pagesOwed, MAX_PAGES_OWED));
    this.pagesOwed = 0;
    atOnce(this.inner.finishRequest(), 'finishRequest');
  }

  call(method: 'flush' | 'collectIdle' | 'mergeAll'): void {
    this.begin(method, MAX_PAGES_OWED);
    atOnce(this.inner[method]?.(), method);
  }

  counters(): Counters {
    this.monitor.method = 'counters';
    return atOnce(this.inner.counters?.(), 'counters') ?? {};
  }

  inspect(): Inspector {
    this.monitor.method = 'inspect';
    return atOnce(this.inner.inspect?.(), 'inspect') as Inspector;
  }

  private begin(method: string, pages: number): void {
    this.calls++;
    this.monitor.allow(method, pages * this.allowance);
  }
}
