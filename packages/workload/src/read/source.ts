import type { Collector } from './collector.js';
import type { Parser, TextFormat } from './format.js';

/** A recognised trace, text or binary. */
export interface TraceSource extends Omit<Parser, 'start'> {
  format: string;
  takes: TextFormat['takes'];
  /** Yields the share read whenever the collector is full. `last` promises that no further pass follows. */
  read(collector: Collector, last: boolean): Iterable<number>;
}
