import type { Counters, Ftl, Inspector } from '@flashlab/ftl';
import type { Payload } from '@flashlab/nand';
import { InputError } from '../errors.js';
import { combine } from '../result/counters.js';

/** Refuses a promise. Its flash work would come after its request had ended, and the run would count almost none. */
export function atOnce<Result>(result: Result, scheme: string, method: string): Result {
  if (!(result instanceof Promise)) return result;
  // Nobody waits for it, and its rejection would end the process.
  result.catch(() => {});
  throw new InputError(`${scheme}: \`${method}\` is async; an FTL's methods must finish before they return`);
}

/** Stands for one FTL after another, as each power cut brings a new one. Its counters go on through them all. */
export class Relay implements Ftl {
  readonly flush?: (() => void) | undefined;
  readonly inspect?: () => Inspector;
  private earlier: Counters = {};
  private inspector: Inspector | undefined;

  constructor(
    public current: Ftl,
    private readonly name: string,
  ) {
    this.flush = current.flush && (() => atOnce(this.current.flush?.(), name, 'flush'));
    this.inspector = current.inspect?.();
    const now = (): Inspector => this.inspector as Inspector;
    if (!this.inspector) return;
    this.inspect = () => ({
      locate: (page) => now().locate(page),
      validPages: (block) => now().validPages(block),
      roles: () => now().roles(),
    });
  }

  get medium(): Ftl['medium'] {
    return this.current.medium;
  }

  get mappingBytes(): number | undefined {
    return this.current.mappingBytes;
  }

  replace(recover: () => Ftl): void {
    this.earlier = this.counters();
    this.current = recover();
    this.inspector = this.current.inspect?.();
  }

  read(page: number): Payload | undefined {
    return atOnce(this.current.read(page), this.name, 'read');
  }

  write(page: number, data: Payload | undefined, stream: number): void {
    atOnce(this.current.write(page, data, stream), this.name, 'write');
  }

  trim(page: number): void {
    atOnce(this.current.trim(page), this.name, 'trim');
  }

  finishRequest(): void {
    atOnce(this.current.finishRequest?.(), this.name, 'finishRequest');
  }

  drain(): void {
    this.current.drain?.();
  }

  collectIdle(): boolean {
    return this.current.collectIdle?.() ?? false;
  }

  mergeAll(): void {
    this.current.mergeAll?.();
  }

  counters(): Counters {
    return combine(this.current.counters?.() ?? {}, this.earlier, 1);
  }

  summarise(counters: Counters): Record<string, unknown> {
    return this.current.summarise?.(counters) ?? counters;
  }
}
