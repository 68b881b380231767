import { parseValue } from '@flashlab/study/text';
import { expect, it } from 'vitest';
import { splitList } from '../src/commands/flags.js';

it('reads the values of a list as YAML does', () => {
  expect(splitList("1e3, 4KiB,{a: 1, b: [2, 3]},'x,y',false").map(parseValue)).toEqual([
    1000,
    '4KiB',
    { a: 1, b: [2, 3] },
    'x,y',
    false,
  ]);
});
