import { dirname, isAbsolute, join } from 'node:path';
import { type ScenarioInput, scenarioFromFio } from '@flashlab/drive';
import { isJobFile, sourceAt, sourcesOf } from '@flashlab/drive/internal';
import { LineCounter, parseDocument } from 'yaml';
import { type Data, isData } from '../data.js';
import { InputError, KeyError, messageOf } from '../errors.js';
import { readText } from '../files/files.js';
import { warn } from '../files/stderr.js';

export interface ScenarioFile {
  /** What messages call it, and the source of its keys in a merged scenario. */
  name: string;
  /** Its paths are now relative to the working directory. */
  data: Data;
  /** Its `device` was only inferred from fio jobs, for want of a chosen one. */
  infersDevice?: boolean;
  /** Adds the file and line to an error about one of its keys, unless another source gave that key to `merged`. */
  locate(error: unknown, merged?: ScenarioInput): unknown;
}

function fileOf(name: string, data: Data, locate: (error: unknown) => unknown): ScenarioFile {
  const isOthers = (error: unknown, merged: ScenarioInput | undefined): boolean =>
    merged !== undefined && error instanceof KeyError && sourceAt(sourcesOf({ ...merged }), error.path).name !== name;
  return { name, data, locate: (error, merged) => (isOthers(error, merged) ? error : locate(error)) };
}

const PATH_KEY = /\.workload\b.*\.(path|map)$|\.ftl\.module$/;
/** These hold a name, or the path of a module. */
const PART_KEY = /\.ftl\.(gc|placement)$|\.prefetch(\.policy)?$/;

/** Paths may also stand among a sweep's values, under their dotted keys. */
function rebased(value: unknown, key: string, folder: string): unknown {
  if (Array.isArray(value)) return value.map((each) => rebased(each, key, folder));
  if (isData(value))
    return Object.fromEntries(
      Object.entries(value).map(([name, each]) => [name, rebased(each, `${key}.${name}`, folder)]),
    );
  const isPath = typeof value === 'string' && (PATH_KEY.test(key) || (PART_KEY.test(key) && /[./\\]/.test(value)));
  return isPath && value !== '-' && !value.startsWith('custom ') && !isAbsolute(value) ? join(folder, value) : value;
}

const MAX_SCENARIO_BYTES = 2 ** 24;
/** Aliases of aliases multiply, so a short file could fill the memory. */
const MAX_EXPANSIONS = 100_000;

/** YAML, JSON or a fio job file. `-` is standard input. */
export function readScenarioFile(path: string): ScenarioFile {
  const name = path === '-' ? 'stdin' : path;
  const lines = new LineCounter();
  const notScenario = `${name}: is no scenario, which is a set of keys in YAML or JSON. To replay a trace, use \`run --trace\``;
  const text = readText(path, MAX_SCENARIO_BYTES, notScenario).replace(/\r\n?/g, '\n');
  if (isJobFile(path, text)) {
    const { scenario, notes, locate } = scenarioFromFio(text, { path });
    for (const sentence of notes) warn(`${name}: ${sentence}`);
    return { ...fileOf(name, { ...scenario }, locate), infersDevice: true };
  }
  if (text.trim() === '') warn(`${name} is empty, so every key has its default.`);
  const document = parseDocument(text, { lineCounter: lines, prettyErrors: false, merge: true, logLevel: 'error' });
  const [fault] = document.errors;
  if (fault)
    throw new InputError(
      text.includes('\0') ? notScenario : `${name}:${lines.linePos(fault.pos[0]).line}: ${fault.message}`,
    );
  let data: unknown;
  try {
    data = rebased(document.toJS({ maxAliasCount: MAX_EXPANSIONS }) ?? {}, '', dirname(path));
  } catch (error) {
    const cause = messageOf(error).replace(/^Excessive alias.*/, `its aliases make over ${MAX_EXPANSIONS} copies`);
    throw new InputError(`${name}: ${error instanceof RangeError ? 'it contains itself' : cause}`);
  }
  if (!isData(data)) throw new InputError(notScenario);
  return fileOf(name, data, (error) => {
    const node =
      error instanceof KeyError ? (document.getIn(error.path, true) as { range?: number[] } | undefined) : undefined;
    return node?.range ? new InputError(`${name}:${lines.linePos(node.range[0]).line}: ${messageOf(error)}`) : error;
  });
}
