// The pieces of WebAssembly's binary format that rewriting a module needs.

export type Bytes = ArrayLike<number>;
/** Instructions, nested as they were put together. */
export type Code = (number | Code)[];

export const Type = { i32: 0x7f, i64: 0x7e, f32: 0x7d, f64: 0x7c, funcref: 0x70, function: 0x60, none: 0x40 } as const;
export const Op = {
  unreachable: 0x00,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  brIf: 0x0d,
  call: 0x10,
  callIndirect: 0x11,
  drop: 0x1a,
  localGet: 0x20,
  localSet: 0x21,
  localTee: 0x22,
  globalGet: 0x23,
  globalSet: 0x24,
  firstLoad: 0x28,
  load8: 0x2d,
  firstStore: 0x36,
  memorySize: 0x3f,
  memoryGrow: 0x40,
  const: 0x41,
  f64Const: 0x44,
  eqz: 0x45,
  eq: 0x46,
  gtU: 0x4b,
  f64Lt: 0x63,
  add: 0x6a,
  sub: 0x6b,
  shrU: 0x76,
  f64Sub: 0xa1,
  toF64: 0xb8,
  memoryCopy: 0xfc0a,
  memoryFill: 0xfc0b,
} as const;
export const SectionId = {
  custom: 0,
  type: 1,
  import: 2,
  function: 3,
  table: 4,
  memory: 5,
  global: 6,
  export: 7,
  start: 8,
  code: 10,
} as const;
export const ExportKind = { function: 0, table: 1, global: 3 } as const;
export const MAGIC = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

export function unsigned(value: number): number[] {
  return value < 128 ? [value] : [(value % 128) | 0x80, ...unsigned(Math.floor(value / 128))];
}

function signed(value: number): number[] {
  return value >= -64 && value < 64 ? [value & 0x7f] : [(value & 0x7f) | 0x80, ...signed(value >> 7)];
}

/** An unsigned LEB128 number, and the position after it. */
export function readNumber(bytes: Uint8Array, from: number): [number, number] {
  let [value, at] = [0, from];
  do value += (bytes[at] & 0x7f) * 128 ** (at - from);
  while (bytes[at++] & 0x80);
  return [value, at];
}

export const i32 = (value: number): number[] => [Op.const, ...signed(value | 0)];

export function f64(value: number): number[] {
  const view = new DataView(new ArrayBuffer(8));
  view.setFloat64(0, value, true);
  return [Op.f64Const, ...new Uint8Array(view.buffer)];
}

export const getGlobal = (index: number): number[] => [Op.globalGet, ...unsigned(index)];
export const setGlobal = (index: number): number[] => [Op.globalSet, ...unsigned(index)];
export const getLocal = (index: number): number[] => [Op.localGet, ...unsigned(index)];
export const setLocal = (index: number): number[] => [Op.localSet, ...unsigned(index)];
export const teeLocal = (index: number): number[] => [Op.localTee, ...unsigned(index)];

export const flat = (...code: Code): number[] => code.flatMap((each) => (Array.isArray(each) ? flat(...each) : each));

export function joined(parts: readonly Bytes[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((total, { length }) => total + length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

export function sized(parts: readonly Bytes[]): Uint8Array {
  const contents = joined(parts);
  return joined([unsigned(contents.length), contents]);
}

export const section = (id: number, parts: readonly Bytes[]): Uint8Array => joined([[id], sized(parts)]);
export const named = (name: string): number[] => [...sized([new TextEncoder().encode(name)])];
export const mutableGlobal = (type: number, value: number[]): number[] => [type, 1, ...value, Op.end];
export const exported = (name: string, kind: number, index: number): number[] =>
  flat(named(`flashlab.${name}`), kind, unsigned(index));
