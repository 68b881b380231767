// Adds code to a module. No function or existing global changes its index, so the module's names stay right.
import { type Binary, sectionsOf } from './binary.js';
import type { Body } from './body.js';
import { type Bytes, joined, readNumber, SectionId, section, sized, unsigned } from './encode.js';

/** Code that goes in at a position of the module, in place of all up to `end`. */
export interface Patch {
  at: number;
  end?: number | undefined;
  code: Bytes;
}

/** One set of changes. Its entries go at the end of their sections. */
export interface Changes {
  patchesFor(body: Body): Patch[];
  entries: Partial<Record<'type' | 'function' | 'table' | 'global' | 'export' | 'code', Bytes[]>>;
}

export interface Rewritten {
  bytes: Uint8Array;
  /** Where a position in the code of a function was before, for finding its line. */
  originOf(body: number, position: number): number | undefined;
}

/** A patch that lies within one that replaces code is left out. */
function patched(bytes: Uint8Array, body: Body, changes: readonly Changes[]): { code: Uint8Array; moves: number[][] } {
  const patches = changes
    .flatMap((each) => each.patchesFor(body))
    .sort((a, b) => a.at - b.at || (a.end ?? a.at) - (b.end ?? b.at));
  const parts: Bytes[] = [];
  /** For each stretch of the new code: its start, the old position, and whether it is old code. */
  const moves: number[][] = [];
  let [from, length] = [body.start, 0];
  const add = (part: Bytes, origin: number, isOld: number): void => {
    moves.push([length, origin, isOld]);
    parts.push(part);
    length += part.length;
  };
  for (const { at, end = at, code } of patches) {
    if (at < from) continue;
    add(bytes.subarray(from, at), from, 1);
    add(code, at, 0);
    from = end;
  }
  add(bytes.subarray(from, body.end), from, 1);
  return { code: sized(parts), moves };
}

export function rewrite(bytes: Uint8Array, binary: Binary, changes: readonly Changes[]): Rewritten {
  const bodies = binary.bodies.map((body) => patched(bytes, body, changes));
  const added = (name: keyof Changes['entries']): Bytes[] => changes.flatMap(({ entries }) => entries[name] ?? []);
  const extended = (name: keyof Changes['entries']): Uint8Array => {
    const old = binary.sections.find(({ id }) => id === SectionId[name]);
    const [count, first] = old ? readNumber(bytes, old.start) : [0, 0];
    const kept = name === 'code' ? bodies.map(({ code }) => code) : [bytes.subarray(first, old?.end ?? 0)];
    return section(SectionId[name], [unsigned(count + added(name).length), ...kept, ...added(name)]);
  };
  const sections = binary.sections.flatMap(({ id, start, end }) => {
    // Debugging sections would point at the wrong code now. Tables and globals may be absent, but what follows them is not.
    if (id === SectionId.custom || id === SectionId.table || id === SectionId.global) return [];
    const copy = (): Uint8Array => section(id, [bytes.subarray(start, end)]);
    if (id === SectionId.memory) return [extended('table'), copy()];
    if (id === SectionId.export) return [extended('global'), extended('export')];
    const name = (['type', 'function', 'code'] as const).find((each) => SectionId[each] === id);
    return [name ? extended(name) : copy()];
  });
  const result = joined([bytes.subarray(0, 8), ...sections]);
  let next = readNumber(result, sectionsOf(result).find(({ id }) => id === SectionId.code)?.start ?? 0)[1];
  const starts = bodies.map(() => {
    const [size, start] = readNumber(result, next);
    next = start + size;
    return start;
  });
  return {
    bytes: result,
    originOf(body, position) {
      const offset = position - starts[body];
      const [start, origin, isOld] = bodies[body]?.moves.findLast(([each]) => each <= offset) ?? [];
      return origin === undefined ? undefined : origin + isOld * (offset - start);
    },
  };
}
