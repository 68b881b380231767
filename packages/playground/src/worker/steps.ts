import { describeOperation, type Operation } from '@flashlab/ftl/testing';
import type { Replay } from '../protocol.js';

const LETTERS: Record<string, string> = { write: '', read: 'r', trim: 't' };

function pagesOf({ sector, count }: { sector: number; count: number }, sectorsPerPage: number): [number, number] {
  return [Math.floor(sector / sectorsPerPage), Math.floor((sector + count - 1) / sectorsPerPage)];
}

export function stepOf(operation: Operation, sectorsPerPage: number): Replay['steps'][number] {
  const text = describeOperation(operation, sectorsPerPage);
  if (!('sector' in operation)) return { short: operation.op, text, pagesWritten: 0 };
  const short = LETTERS[operation.op] + [...new Set(pagesOf(operation, sectorsPerPage))].join('-');
  return { short, text, pagesWritten: operation.op === 'write' ? operation.count / sectorsPerPage : 0 };
}

/** Whether the operation gives a logical page new data. A trim does, to a page that it covers in part. */
export function writtenBy(operation: Operation | undefined, sectorsPerPage: number): (page: number) => boolean {
  if (!operation || !('sector' in operation) || operation.op === 'read') return () => false;
  const [first, last] = pagesOf(operation, sectorsPerPage);
  return (page) => page >= first && page <= last;
}

export const shellWord = (text: string): string =>
  /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
