// JSON is turned into a table with a header as it streams by, and is then read like any such table.
import { WorkloadError } from '../errors.js';
import { Damage, openingOf, textOf, utf8 } from './bytes.js';
import type { Input } from './input.js';
import { rolesIn } from './roles.js';
import { MAX_FIELDS, MAX_LINE_BYTES } from './rows.js';
import { decode, decompress, sniff } from './unpack.js';

/** A string, whole or cut off by the end of the text, or a bracket. */
const TOKEN = /"(?:[^"\\]|\\.)*(?:"|\\?$)|[[\]{}]/gs;
const STRING_OR_NUMBER = /"(?:[^"\\]|\\.)*"|-?\d[\d.e+-]*/gi;
/** A square bracket, or a string, and what shows it to be the key of a plain value. */
const BRACKET_OR_KEY = /[[\]]|"((?:[^"\\]|\\.)*)"(?=(\s*:\s*[^\s[{])?)/g;
/** Comments, or the fence of a Markdown block. */
const PREAMBLE = /^(\s*(#|\/\/|```).*[\r\n])+/;
const SNIFF_BYTES = 1024;

const textIn = (input: Input, last: boolean): Iterable<Uint8Array> => decode(decompress(input.chunks(last)));

export function isJson(input: Input): boolean {
  // Most traces have no brace, and are spared another start of their decompressor.
  if (!textOf(sniff(input)).includes('{')) return false;
  try {
    return /^\s*(\[\s*)?\{\s*"/.test(textOf(openingOf(textIn(input, false), SNIFF_BYTES)).replace(PREAMBLE, ''));
  } catch (error) {
    // The text reader will meet the same damage, and report it.
    if (error instanceof Damage) return false;
    throw error;
  }
}

/** Whether an object that opens so is a request, and a list within it just one of its values, such as a call stack. */
function isRequest(opening: string): boolean {
  const keys = new Set<string>();
  let lists = 0;
  for (const [token, key, colon] of opening.matchAll(BRACKET_OR_KEY)) {
    lists += Number(token === '[') - Number(token === ']');
    if (colon && lists === 0) keys.add(key);
  }
  const { op, offset } = rolesIn([...keys]);
  return op !== undefined && offset !== undefined;
}

/** The text of each object in a list, in a list within a wrapping object, or in the file itself, as JSON lines has them. */
function* objectsIn(chunks: Iterable<Uint8Array>): Generator<string> {
  const decoder = new TextDecoder();
  const open: string[] = [];
  // The text from `start` belongs to the current object, whose depth is `depth`. It has been scanned up to `at`.
  let [text, start, depth, at] = ['', -1, 0, 0];
  let between = '';
  let wraps: boolean | undefined;
  for (const chunk of chunks) {
    text += decoder.decode(chunk, { stream: true });
    if (open.length === 0 && at === 0) text = text.replace(PREAMBLE, '');
    for (;;) {
      TOKEN.lastIndex = at;
      const found = TOKEN.exec(text);
      const isCutOff = found?.[0][0] === '"' && TOKEN.lastIndex === text.length;
      const end = found ? found.index : text.length;
      if (start < 0 && open.length <= (open[0] === '[' ? 1 : 0)) between += text.slice(at, end).replace(/[\s,`]+/g, '');
      if (between !== '')
        throw new Damage(`${JSON.stringify(between.slice(0, 40))} stands where an object was expected`);
      at = end;
      if (!found || isCutOff) break;
      const [token] = found;
      at += token.length;
      const isListed = token === '{' && open.at(-1) === '[';
      if (isListed && start >= 0 && depth === 0) wraps ??= !isRequest(text.slice(start, start + 2 ** 16));
      if ((token === '{' && open.length === 0) || (isListed && (start < 0 || (depth === 0 && wraps))))
        [start, depth] = [found.index, open.length];
      if (token === '{' || token === '[') open.push(token);
      else if (token[0] !== '"' && open.pop() !== (token === '}' ? '{' : '['))
        throw new Damage('a bracket is unmatched');
      if (token === '}' && start >= 0 && open.length === depth) {
        yield text.slice(start, at);
        start = -1;
      }
    }
    const done = start < 0 ? at : start;
    [text, at, start] = [text.slice(done), at - done, Math.min(start, 0)];
    if (text.length > MAX_LINE_BYTES) throw new Damage('the object is longer than the limit, 1 MiB, or is not closed');
  }
  if (open.length > 0 || text !== '') throw new Damage('the file is cut off');
}

/**
 * The values of an object and of those within it, whose keys never replace an outer one.
 * Numbers stay as they are spelt, so that no digit of a stamp is lost.
 */
function cellsOf(objectText: string): Map<string, string> {
  const cells = new Map<string, string>();
  const add = (object: object, parent: string): void => {
    const entries = Object.entries(object);
    for (const [key, value] of entries)
      if (value === null || typeof value !== 'object')
        cells.set(cells.has(key) ? `${parent}.${key}` : key, String(value ?? ''));
    for (const [key, value] of entries)
      if (value && typeof value === 'object' && !Array.isArray(value)) add(value, key);
  };
  try {
    add(JSON.parse(objectText.replace(STRING_OR_NUMBER, (token) => (token[0] === '"' ? token : `"${token}"`))), '');
  } catch {
    throw new Damage(`${JSON.stringify(objectText.slice(0, 80))} is not valid JSON`);
  }
  return cells;
}

function* recordsIn(input: Input, last: boolean): Generator<Map<string, string>> {
  let number = 1;
  try {
    for (const text of objectsIn(textIn(input, last))) {
      yield cellsOf(text);
      number++;
    }
  } catch (error) {
    throw error instanceof Damage ? new WorkloadError(`${input.name}: object ${number}: ${error.message}`) : error;
  }
}

/** The empty first cell keeps a value such as `#1` from passing for a comment. */
const rowOf = (cells: readonly string[]): string =>
  `\t${cells.map((cell) => cell.replace(/[\t\r\n"]/g, ' ')).join('\t')}\n`;

/** A key may first appear late, as a stream id does, so the keys are gathered in a walk of their own. */
export function tableOfJson(input: Input): Input {
  const found = new Set<string>();
  for (const record of recordsIn(input, false))
    for (const key of record.keys()) if (found.size < MAX_FIELDS - 1) found.add(key);
  const keys = [...found];
  return {
    name: input.name,
    sizeBytes: Number.NaN,
    placeOf: (line) => ` object ${line - 1}`,
    *chunks(last) {
      let text = rowOf(keys);
      for (const record of recordsIn(input, last)) {
        text += rowOf(keys.map((key) => record.get(key) ?? ''));
        if (text.length < 2 ** 16) continue;
        yield utf8(text);
        text = '';
      }
      yield utf8(text);
    },
  };
}
