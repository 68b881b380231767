import type { Collector } from '../collector.js';
import { BadRow } from '../fields.js';
import type { Parser, Sample } from '../format.js';
import type { Rows } from '../rows.js';
import type { BlockEvent, Census } from './block-events.js';

/** Reads block events from the rows of one walk. */
export interface EventLines {
  /** Undefined for a row that is no event, or none that matters. */
  event(collector?: Collector): BlockEvent | undefined;
  /** Gives the collector the time of the latest event. */
  stamp(collector: Collector): void;
}

/** The parser of a text format with block events. */
export function eventParser(sample: Sample, census: Census, open: (rows: Rows) => EventLines): Parser {
  let lines: EventLines | undefined;
  const count = (rows: Rows): boolean => {
    lines ??= open(rows);
    try {
      const event = lines.event();
      if (event) census.see(event);
    } catch (error) {
      // The walk that reads will report it, with its line.
      if (!(error instanceof BadRow)) throw error;
    }
    return false;
  };
  if (!census.isSettled) sample.scan(count);
  return {
    hasTimes: true,
    hasVolumes: true,
    notes: census.notes,
    start(rows, collector) {
      const reader = open(rows);
      const add = census.start(collector, () => reader.stamp(collector));
      return () => {
        const event = reader.event(collector);
        if (event) add(event);
      };
    },
  };
}

/** Counts the events that a tracer says it has dropped. Returns whether the line was such a notice. */
export function noteLosses(line: string, collector: Collector | undefined): boolean {
  const [notice, ...counts] =
    /\[LOST (\d+) EVENTS\]|\[(\d+) EVENTS DROPPED\]|\blost (\d+) (?:samples|events)/i.exec(line) ?? [];
  if (notice) collector?.warn('the tracer lost # event(s), so requests may be missing.', Number(counts.find(Boolean)));
  return notice !== undefined;
}
