import { label } from './format.js';

/** A spreadsheet would run text that starts like a formula, so that gets an apostrophe. */
export function csvCell(value: unknown): string {
  if (typeof value === 'number' || value === undefined) return String(value ?? '');
  const text = label(value).replace(/^(?=\s*[=+\-@]|[\t\r])/, "'");
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
