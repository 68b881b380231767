const LEVELS: Record<string, (left: number, right: number) => number>[] = [
  { '+': (a, b) => a + b, '-': (a, b) => a - b },
  { '*': (a, b) => a * b, '/': (a, b) => a / b, '%': (a, b) => a % b },
  { '^': (a, b) => a ** b },
];

/** An expression in brackets, which fio allows for any number. NaN if it is malformed. */
export function evaluate(text: string, amount: (term: string) => number): number {
  const tokens = text.match(/[\w.]+|\S/g) ?? [];
  if (tokens.length > 200) return Number.NaN;
  const term = (): number => {
    const token = tokens.shift() ?? '';
    if (token === '-') return -term();
    if (token !== '(') return amount(token);
    const value = level(0);
    return tokens.shift() === ')' ? value : Number.NaN;
  };
  const level = (depth: number): number => {
    if (depth === LEVELS.length) return term();
    let value = level(depth + 1);
    while (Object.hasOwn(LEVELS[depth], tokens[0] ?? ''))
      value = LEVELS[depth][tokens.shift() as string](value, level(depth + 1));
    return value;
  };
  const value = level(0);
  return tokens.length === 0 ? Math.trunc(value) : Number.NaN;
}
