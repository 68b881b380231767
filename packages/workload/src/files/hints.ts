import type { Warn } from '../errors.js';
import { type Lifetime, STREAM_OF_LIFETIME } from './operation.js';
import type { FileSystemSettings } from './options.js';

/** `*` and `?` are wild. A pattern matches a file's whole path, or its end from any slash on. */
function matcher(pattern: string): RegExp {
  const escaped = pattern.replace(/[\\^$.+()[\]{}|]/g, '\\$&');
  return new RegExp(`(^|/)${escaped.replace(/\*+/g, '.*').replaceAll('?', '.')}$`, 's');
}

/** Gives files their stream ids. */
export class Hints {
  private readonly rules: { pattern: string; matcher: RegExp; stream: number; matched: boolean }[];

  constructor(private readonly given: FileSystemSettings['hints']) {
    this.rules = Object.entries(typeof given === 'string' ? {} : given).map(([pattern, stream]) => ({
      pattern,
      matcher: matcher(pattern),
      stream,
      matched: false,
    }));
  }

  /** Undefined unless the application's hints count. */
  byLifetime(lifetime: Lifetime | undefined): number | undefined {
    if (this.given !== 'application') return undefined;
    return lifetime === undefined ? 0 : STREAM_OF_LIFETIME[lifetime];
  }

  /** By the first pattern that matches, if one does. */
  byName(name: string): number | undefined {
    for (const rule of this.rules) {
      if (!rule.matcher.test(name)) continue;
      rule.matched = true;
      return rule.stream;
    }
    return undefined;
  }

  report(warn: Warn): void {
    for (const { pattern, matched } of this.rules) {
      if (!matched) warn(`files.hints: no file got its stream from the pattern ${JSON.stringify(pattern)}.`);
    }
  }
}
