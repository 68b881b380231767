import type { Facts, Table } from '../text/table.js';
import type { Chart } from './charts.js';

export interface Section {
  heading?: string;
  text?: string[];
  warnings?: string[];
  facts?: Facts;
  table?: Table | undefined;
  charts?: Chart[];
  /** Folded away until it is opened. */
  details?: { summary: string; table?: Table; code?: string };
}

/** What a report says, apart from how it looks. */
export interface Page {
  title: string;
  sections: Section[];
}
