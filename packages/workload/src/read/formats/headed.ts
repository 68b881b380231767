// Any table whose header names its columns in the usual words. What it leaves unsaid is guessed from the numbers.
import { WorkloadError } from '../../errors.js';
import { columnFormat } from '../column-format.js';
import { CLOCK } from '../fields.js';
import type { Sample, TextFormat } from '../format.js';
import { guessAddressUnits, likelyTimeUnit, numbersAt } from '../guesses.js';
import { plainName, positionOf, uniquePosition } from '../header.js';
import type { Layout } from '../layout.js';
import { ANY_OP, type OpRules } from '../op-codes.js';
import type { ReaderOptions } from '../options.js';
import { rolesIn } from '../roles.js';
import { SCSI_OPS } from './cloudphysics.js';

const [YES, NO] = [
  ['1', 'true', 'yes', 'y', 't'],
  ['0', 'false', 'no', 'n', 'f'],
];

/** Words say what they are. Digits do so only under a name such as `is_write`. */
function opsOf(name: string, texts: readonly string[], likeTencent: boolean): { rules: OpRules; guess?: string } {
  const [plain, codes] = [plainName(name), new Set(texts.map((text) => text.toLowerCase()))];
  if (/^(is)?write$/.test(plain)) return { rules: { opCodes: { write: YES, read: NO } } };
  if (/^(is)?read$/.test(plain)) return { rules: { opCodes: { read: YES, write: NO } } };
  if ([...codes].some((code) => /^(0x)?2[8a]$/.test(code))) return { rules: { opCodes: SCSI_OPS } };
  if (plain === 'flags' && texts.every((text) => /^(0x)?[\da-f]+$/i.test(text)))
    return { rules: { readBit: 0 }, guess: 'bit 0 for a read (readBit)' };
  if (!/^\d/.test(texts[0] ?? '')) return { rules: ANY_OP };
  // Linux, fio and Tencent count a read as 0. DiskSim, MQSim and their heirs count it as 1.
  return likeTencent || /^(rw|rwflag|readwrite|d?dir|direction)$/.test(plain)
    ? { rules: { opCodes: { read: 0, write: 1, trim: 2 } }, guess: '0 for a read (opCodes)' }
    : { rules: { opCodes: { read: 1, write: 0 } }, guess: '1 for a read (opCodes)' };
}

/** A table made from a block trace shows each request under several actions, and one of them counts. */
function oneAction({ header = [], rows }: Sample, op: number): Layout['only'] {
  const column = positionOf(['action', 'act', 'event', 'eventtype', 'phase'], header);
  const texts = column === op ? [] : [...new Set(rows.map((fields) => fields[column] ?? ''))];
  const found = [/^d$|issue$|dispatch$/i, /^q$|(^|_)queue$/i, /^c$|complete$/i].flatMap(
    (pattern) => texts.find((text) => pattern.test(text)) ?? [],
  );
  return found.length > 0 && texts.length > 1 ? { column, text: found[0] } : undefined;
}

function adapt(layout: Layout, sample: Sample, options: ReaderOptions): string[] {
  const { header = [], rows } = sample;
  const { time, op, offset, length } = layout.columns;
  if (op === undefined || offset === undefined || length === undefined) {
    const missing = Object.entries({ op, offset, length }).flatMap(([role, at]) => (at === undefined ? [role] : []));
    throw new WorkloadError(
      `its header (${header.join(', ')}) shows no column for ${missing.join(' or ')}; name it in \`columns\``,
    );
  }
  for (const at of Object.values(layout.columns)) if (header[at ?? -1]) uniquePosition([header[at]], header);
  const textsAt = (at: number): string[] => rows.map((fields) => fields[at] ?? '').filter(Boolean);
  const guesses: string[] = [];
  // A known layout under other names keeps its habits.
  const order = header.length === 5 && /^[a-f]?\d/i.test(textsAt(op)[0]) ? [time, offset, length, op].join('') : '';
  const likeDisksim = order === '0234' && textsAt(0).some((text) => /^\d{1,8}\.\d/.test(text));
  const likeTencent = order === '0123' && /^\d{10}$/.test(textsAt(0)[0]);
  if (time !== undefined && !options.timeUnit && !CLOCK.test(textsAt(time)[0] ?? '')) {
    layout.timeUnit = likeDisksim ? 'ms' : likelyTimeUnit(numbersAt(rows, time));
    guesses.push(`times in ${layout.timeUnit} (timeUnit)`);
  }
  guesses.push(...guessAddressUnits(layout, sample, options));
  const { rules, guess } = opsOf(header[op] ?? '', textsAt(op), likeTencent);
  layout.ownOps = rules;
  if (guess && (options.opCodes ?? options.readBit ?? options.writeBit) === undefined) guesses.push(guess);
  const only = oneAction(sample, op);
  layout.only = only;
  const unread = header.filter(
    (name, at) => name && at !== only?.column && !Object.values(layout.columns).includes(at),
  );
  return [
    guesses.length > 0 && `its header does not say, so these are guesses: ${guesses.join(', ')}.`,
    only && `only the rows whose ${header[only.column]} is ${only.text} were counted.`,
    unread.length > 0 && `these columns were not read: ${unread.slice(0, 12).join(', ')} (columns).`,
  ].filter((note) => typeof note === 'string');
}

export const headed: TextFormat = {
  ...columnFormat({
    name: 'headed',
    summary: 'any table whose header names its columns in the usual words, such as time,op,lba,size_bytes',
    columns: [],
    find: rolesIn,
    sparse: true,
    timeUnit: 's',
    offsetUnit: 'bytes',
    lengthUnit: 'bytes',
    fits: () => false,
    adapt,
  }),
  // Two parts of a request make a header, so that a missing third is reported and not guessed from the columns' order.
  isHeader(fields) {
    if (fields.length < 2) return false;
    const { op, offset, length, time } = rolesIn(fields);
    const found = [op, offset, length].filter((at) => at !== undefined).length;
    return found === 3 || (found === 2 && (time !== undefined || fields.length <= 3));
  },
  // A title may well hold such words, but is not as wide as the rows.
  declines: (header, rows) => rows.length > 0 && !rows.some((fields) => Math.abs(fields.length - header.length) <= 1),
};

/** It is read once json.ts has made a table of it. */
export const json: TextFormat = {
  ...headed,
  name: 'json',
  summary: 'JSON or JSON lines: an object for each request, with keys in the usual words',
  separator: 'tab',
  isHeader: () => true,
};
