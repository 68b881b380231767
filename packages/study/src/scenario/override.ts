import { MAIN_KEYS } from '@flashlab/drive/internal';
import { type Data, isData } from '../data.js';
import { InputError, messageOf } from '../errors.js';
import { load } from '../lazy.js';

/** A value on the command line reads as it would in YAML. */
export function parseValue(text: string): unknown {
  if (/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text)) return Number(text);
  if (['true', 'false', 'null'].includes(text)) return JSON.parse(text);
  if (!/^[[{"']/.test(text)) return text;
  try {
    return load<typeof import('yaml')>('yaml').parse(text, { logLevel: 'error' });
  } catch (error) {
    throw new InputError(`${text} is no value: ${messageOf(error).split('\n')[0]}`);
  }
}

export function splitAssignment(flag: string, text: string): [path: string, value: string] {
  const at = text.indexOf('=');
  if (at < 1) throw new InputError(`${flag} ${text}: expected key=value, such as ftl.gc=fifo`);
  return [text.slice(0, at).trim(), text.slice(at + 1).trim()];
}

const SPARES = ['spareFactor', 'overProvisioning'];

/** The keys beside `key` that would contradict it, and so give way. */
function rivalsOf(key: string, siblings: Data): string[] {
  const sizes = ['blocksPerDie', 'logicalSize'];
  if (SPARES.includes(key)) return sizes.every((each) => each in siblings) ? [...SPARES, 'blocksPerDie'] : SPARES;
  if (sizes.includes(key)) return sizes.every((each) => each === key || each in siblings) ? SPARES : [];
  return (
    [
      ['requests', 'volume'],
      ['scheme', 'module'],
    ].find((pair) => pair.includes(key)) ?? []
  );
}

function setIn(holder: unknown, [key, ...rest]: string[], value: unknown, path: string): unknown {
  if (key === '' || key === '__proto__') throw new InputError(`"${path}" is no key of a scenario`);
  if (Array.isArray(holder)) {
    if (!/^\d+$/.test(key) || Number(key) >= holder.length)
      throw new InputError(`${path}: the list has items 0 to ${holder.length - 1}`);
    return holder.with(Number(key), rest.length > 0 ? setIn(holder[Number(key)], rest, value, path) : value);
  }
  const copy: Data = isData(holder) ? { ...holder } : {};
  if (rest.length > 0) {
    const short = Object.hasOwn(MAIN_KEYS, key) && ['string', 'number'].includes(typeof copy[key]);
    copy[key] = setIn(short ? { [MAIN_KEYS[key]]: copy[key] } : copy[key], rest, value, path);
  } else if (value === null) delete copy[key];
  else {
    for (const rival of /^(device|(flows\.\d+\.)?workload|ftl)\.(?!columns)/.test(path) ? rivalsOf(key, copy) : [])
      if (rival !== key) delete copy[rival];
    copy[key] = value;
  }
  return copy;
}

/** A copy of the scenario with one dotted key set. Null removes the key. */
export function override(scenario: Data, path: string, value: unknown): Data {
  return setIn(scenario, path.split('.'), value, path) as Data;
}
