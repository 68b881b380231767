export const NONE = '-';

/** Whole numbers in full, others to about four digits. */
export function number(value: unknown): string {
  if (typeof value !== 'number') return value === null || value === undefined ? NONE : label(value);
  const rounded = Math.abs(value) >= 1000 ? Math.round(value) : Number(value.toPrecision(4));
  const [whole, fraction] = String(rounded).split('.');
  return `${whole.replace(/\B(?=(\d{3})+$)/g, ',')}${fraction ? `.${fraction}` : ''}`;
}

export const percent = (share: number | null | undefined): string =>
  typeof share === 'number' ? `${(100 * share).toFixed(1)}%` : NONE;

export function duration(seconds: number): string {
  if (seconds >= 1 || seconds === 0) return `${number(seconds)} s`;
  return seconds >= 1e-3 ? `${number(seconds * 1e3)} ms` : `${number(seconds * 1e6)} us`;
}

export const plural = (count: number, noun: string): string => `${number(count)} ${noun}${count === 1 ? '' : 's'}`;

/** Those that are text, with commas between. */
export const list = (...parts: unknown[]): string => parts.filter((part) => typeof part === 'string').join(', ');

/** A scenario's value, as short text. */
export function label(value: unknown): string {
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return `[${value.map(label).join(', ')}]`;
  const named = ([key, each]: [string, unknown]): string =>
    ['scheme', 'module', 'policy', 'kind', 'preset'].includes(key) ? label(each) : `${key}=${label(each)}`;
  return Object.entries(value).map(named).join(' ');
}

/** `partialMerges` as `partial merges`. */
export const words = (name: string): string => name.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);

export const jsonText = (document: unknown): string => `${JSON.stringify(document, null, 2)}\n`;
