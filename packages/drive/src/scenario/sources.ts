import type { Data } from '../data.js';

/** Where a key's value came from. */
export interface Source {
  name: string;
  /**
   * When the key gives way to the FTL that is chosen. `always`: it is a drive's default, or was meant for another
   * module, and goes if this FTL cannot take it. `if-unknown`: it was given before the FTL was chosen, and goes if it is
   * only other schemes' option.
   */
  yields?: 'always' | 'if-unknown';
  /** It gave null. */
  removed?: boolean;
}

/** A merged scenario carries this as `$sources`. It is plain data, so it reaches other threads and machines. */
export interface Sources {
  /** By dotted key. A key with no entry has that of the nearest key above it. */
  keys: Record<string, Source>;
  /** Keys that a later choice has left out, as sentences. */
  dropped: string[];
}

export const SCENARIO_SOURCE: Source = { name: 'the scenario' };

export function sourcesOf(scenario: Data): Sources {
  return (scenario.$sources as Sources | undefined) ?? { keys: {}, dropped: [] };
}

export function sourceAt({ keys }: Sources, path: readonly (string | number)[]): Source {
  for (let length = path.length; length > 0; length--) {
    const key = path.slice(0, length).join('.');
    if (Object.hasOwn(keys, key)) return keys[key];
  }
  return SCENARIO_SOURCE;
}

/** One sentence for each source of these keys of a section. */
export function droppedSentences(sources: Sources, section: string, keys: readonly string[], why: string): string[] {
  const nameOf = (key: string): string => sourceAt(sources, [...section.split('.'), key]).name;
  return [...new Set(keys.map(nameOf))].map((name) => {
    const own = keys.filter((key) => nameOf(key) === name).map((key) => `${section}.${key}`);
    return `${own.join(', ')}, from ${name}, ${own.length > 1 ? 'were' : 'was'} left out: ${why}.`;
  });
}
