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
