import { bytesOf } from '@flashlab/workload';
import { InputError } from '../errors.js';
import { PRESETS } from '../scenario/presets.js';
import { evaluate } from './arithmetic.js';
import type { Section, Setting } from './syntax.js';

/** Takes a sentence about what was ignored, or is not as under fio. */
export type Note = (sentence: string) => void;
export type Environment = Record<string, string | undefined>;
/** Reads, writes and trims. */
export type ByOp<Value> = [Value | undefined, Value | undefined, Value | undefined];

/** Reads a size or a count. Undefined if the text is none. */
export type Amount = (text: string) => number | undefined;
/** Gives undefined for text that is not what was expected. */
type Read<Value> = (text: string, amount: Amount) => Value | undefined;

export const SECOND_US = 1e6;
const MICROSECONDS: Record<string, number> = {
  us: 1,
  usec: 1,
  ms: 1e3,
  msec: 1e3,
  s: 1e6,
  sec: 1e6,
  m: 6e7,
  h: 36e8,
  d: 864e8,
};
const { device: zn540, ftl: zn540Zones } = PRESETS.zn540;
/** The drive of a zoned job that does not describe its own. */
export const ZN540 = {
  zones: bytesOf(zn540.logicalSize) / bytesOf(zn540Zones.zoneCapacity),
  zoneBytes: bytesOf(zn540Zones.zoneSize),
  capacityBytes: bytesOf(zn540Zones.zoneCapacity),
};
const VARIABLE = /\$\{(\w+)\}/g;

/** A job's options, read as fio reads them. Of several settings of one, the last counts. */
export class Job {
  constructor(
    private readonly section: Section,
    private readonly environment: Environment,
  ) {}

  get name(): string {
    return this.lenient('name') || this.section.name;
  }

  get place(): string {
    return this.section.place;
  }

  get settings(): readonly Setting[] {
    return this.section.settings;
  }

  /** The last setting of any of these. */
  last(...names: string[]): Setting | undefined {
    return this.section.settings.findLast(({ name }) => names.includes(name));
  }

  refuse(name: string, cause: string): never {
    const setting = this.last(name);
    return refuse(setting ?? { name, value: undefined, place: this.place, section: 0 }, cause);
  }

  /** For names, in which an unset variable is just empty. */
  lenient(name: string): string | undefined {
    return this.lenientText(this.last(name));
  }

  lenientText(setting: Setting | undefined): string | undefined {
    return setting?.value?.replace(VARIABLE, (_, variable) => this.environment[variable] ?? '');
  }

  value<Value>(name: string, expected: string, read: Read<Value>): Value | undefined {
    const setting = this.last(name);
    return setting && (read(this.textOf(setting), this.amountIn(setting)) ?? refuse(setting, `expected ${expected}`));
  }

  text(name: string): string | undefined {
    return this.value(name, 'a value', (text) => text || undefined);
  }

  choice<Choice extends string>(name: string, choices: readonly Choice[]): Choice | undefined {
    return this.value(name, `one of ${choices.join(', ')}`, (text) => choices.find((choice) => choice === text));
  }

  flag(name: string): boolean | undefined {
    return this.value(name, '0 or 1', (text) => (/^\d*$/.test(text) ? text === '' || Number(text) > 0 : undefined));
  }

  count(name: string, least: number = 0, most: number = Number.MAX_SAFE_INTEGER): number | undefined {
    const range = most === Number.MAX_SAFE_INTEGER ? `${least} or more` : `from ${least} to ${most}`;
    return this.value(name, `a whole number, ${range}`, (text, amount) => {
      const value = amount(text) ?? Number.NaN;
      return value >= least && value <= most ? value : undefined;
    });
  }

  /** A decimal number, such as 0.15. */
  fraction(name: string, most: number): number | undefined {
    return this.value(name, `a number from 0 to ${most}`, (text) =>
      /^[\d.]+$/.test(text) && Number(text) <= most ? Number(text) : undefined,
    );
  }

  /** Bytes, or a share such as `20%`. */
  extent(name: string): number | string | undefined {
    return this.value(name, 'a whole size such as 512m, or a share such as 20%', (text, amount) => {
      const [, zones] = /^(\d+)z$/i.exec(text) ?? [];
      if (zones === undefined) return /^\d+%$/.test(text) ? text : amount(text);
      if (this.text('zonemode') !== 'zbd') this.refuse(name, 'counts zones, so the job needs zonemode=zbd');
      return Number(zones) * (this.count('zonesize') || ZN540.zoneBytes);
    });
  }

  /** In microseconds. A bare number is in `bareUs`, but in microseconds within brackets. */
  time(name: string, bareUs: number = SECOND_US): number | undefined {
    return this.value(name, 'a whole time such as 30, 500ms or 2m', (text) => microseconds(text, bareUs));
  }

  /** One amount, or the two ends of a range such as `4k-1m`. */
  span(name: string, expected: string, read: Read<number>): [number, number] | undefined {
    return this.value(name, expected, (text, amount) => {
      const ends = partsOf(text, /[-:]/).map((end) => read(end, amount) ?? Number.NaN);
      return ends.length <= 2 && !ends.includes(Number.NaN) ? [Math.min(...ends), Math.max(...ends)] : undefined;
    });
  }

  /** An amount for each op. Colons or dashes may stand for the commas. */
  amounts(name: string, expected: string): ByOp<number> {
    return this.byOp(name, expected, (text, amount) => amount(text), /[-,:]/);
  }

  /** In `a,b`, b also counts for trims. An empty part leaves what an earlier setting gave. */
  byOp<Value>(name: string, expected: string, read: Read<Value>, separator: RegExp = /,/): ByOp<Value> {
    const values: ByOp<Value> = [undefined, undefined, undefined];
    for (const setting of this.settings.filter((each) => each.name === name)) {
      const parts = partsOf(this.textOf(setting), separator);
      if (parts.length > 3 || parts.join('') === '') refuse(setting, `expected ${expected}`);
      for (const op of values.keys()) {
        const part = parts[Math.min(op, parts.length - 1)].trim();
        if (part !== '') values[op] = read(part, this.amountIn(setting)) ?? refuse(setting, `expected ${expected}`);
      }
    }
    return values;
  }

  /** fio's k and kb are 1,024 and its KiB is 1,000, unless a `kb_base=1000` in the setting's section or above swaps them. */
  private amountIn({ section }: Setting): Amount {
    const base = this.settings.findLast((each) => each.name === 'kb_base' && each.section <= section);
    if (base && !['1000', '1024'].includes(this.textOf(base))) refuse(base, 'expected one of 1000, 1024');
    const isSwapped = base !== undefined && this.textOf(base) === '1000';
    return (text) =>
      whole(text, (term) => {
        const [, digits, prefix, rest] = /^(0x[\da-f]+|[\d.]+)([kmgtp]?)(ib|i|b|)$/.exec(term.toLowerCase()) ?? [];
        if (!prefix) return rest?.startsWith('i') ? Number.NaN : Number(digits);
        return Number(digits) * (isSwapped !== (rest === 'ib') ? 1000 : 1024) ** (1 + 'kmgtp'.indexOf(prefix));
      });
  }

  private textOf(setting: Setting): string {
    const text = (setting.value ?? '')
      .replace(VARIABLE, (_, name) => this.environment[name] ?? refuse(setting, `the variable ${name} is not set`))
      .replaceAll('$pagesize', '4096');
    const [keyword] = /\$(ncpus|mb_memory)/.exec(text) ?? [];
    if (keyword) refuse(setting, `${keyword} would tie the result to this machine; write the number`);
    // With a keyword, fio needs no brackets around a sum.
    return setting.value?.includes('$pagesize') && /[-+*/]/.test(text) ? `(${text})` : text;
  }
}

export function refuse({ name, value, place }: Setting, cause: string): never {
  throw new InputError(`${place}: ${name}${value === undefined ? '' : `=${value}`}: ${cause}`);
}

/** A sum in brackets may hold a minus sign, so only commas part such text. */
const partsOf = (text: string, separator: RegExp): string[] => text.split(text.includes('(') ? /,/ : separator);

export function microseconds(text: string, bareUs: number): number | undefined {
  return whole(text, (term) => {
    const [, digits, unit] = /^([\d.]+)([a-z]*)$/.exec(term.toLowerCase()) ?? [];
    return Number(digits) * (unit === '' ? (term === text ? bareUs : 1) : (MICROSECONDS[unit] ?? Number.NaN));
  });
}

/** Outside brackets fio stops at a decimal point, and reads 1.5g as one byte. That is refused. */
function whole(text: string, amount: (term: string) => number): number | undefined {
  const value = text.startsWith('(') ? evaluate(text, amount) : text.includes('.') ? Number.NaN : amount(text);
  return Number.isSafeInteger(value) && value >= 0 ? value : undefined;
}
