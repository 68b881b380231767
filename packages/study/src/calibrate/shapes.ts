import { diesOf, type Shape } from './twin.js';

/** The values that each number of a shape may take, in rising order. */
const CHOICES: Record<keyof Shape, number[]> = {
  channels: [1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 18, 24, 32],
  diesPerChannel: [1, 2, 3, 4, 5, 6, 8, 12, 16],
  pageBytes: [4096, 8192, 16_384, 32_768],
  planes: [1, 2, 4, 6, 8],
  pagesPerWordLine: [1, 2, 3, 4],
  slowEvery: [3, 12],
  unitBytes: [4096, 8192, 16_384],
  transfersFirst: [0, 1],
};
const MOST_DIES = 256;

export const TYPICAL_SHAPE: Shape = {
  channels: 8,
  diesPerChannel: 4,
  pageBytes: 16_384,
  planes: 4,
  pagesPerWordLine: 3,
  slowEvery: 3,
  unitBytes: 4096,
  transfersFirst: 0,
};

export const keyOf = (shape: Shape): string => Object.values(shape).join();

/** Residuals that favour the typical shape, and so decide where several shapes fit equally well. */
export function shapePenalties(shape: Shape): number[] {
  const { channels, diesPerChannel, pageBytes, planes, pagesPerWordLine, slowEvery, unitBytes, transfersFirst } = shape;
  const octaves = [channels / 8, diesPerChannel / 4, pageBytes / 16_384, planes / 4, pagesPerWordLine / 3];
  const uneven = [channels, diesPerChannel].map((count) => (Number.isInteger(Math.log2(count)) ? 0 : 0.8));
  const rare = [
    slowEvery === 3 ? 0 : 0.8,
    pagesPerWordLine % 2 === 0 ? 0.5 : 0,
    1.5 * Math.log2(unitBytes / 4096),
    0.5 * transfersFirst,
  ];
  return [...octaves.map((ratio) => 0.45 * Math.log2(ratio)), ...uneven, ...rare];
}

/** A coarse grid, to start from. */
export function startingShapes(): Shape[] {
  const arrays = [
    [1, 1],
    [1, 2],
    [2, 2],
    [2, 4],
    [4, 1],
    [4, 2],
    [8, 1],
    [4, 4],
    [8, 2],
    [4, 8],
    [8, 4],
    [8, 8],
    [16, 4],
    [8, 16],
    [16, 8],
    [16, 16],
  ];
  const layouts = [
    [4096, 1, 1],
    [8192, 1, 1],
    [8192, 1, 1, 8192],
    [16_384, 1, 1, 16_384],
    [16_384, 1, 1],
    [16_384, 2, 1],
    [16_384, 4, 1],
    [16_384, 1, 2],
    [16_384, 2, 2],
    [8192, 2, 3],
    [16_384, 4, 3],
  ];
  return arrays.flatMap(([channels, diesPerChannel]) =>
    layouts.map(([pageBytes, planes, pagesPerWordLine, unitBytes = 4096]) => ({
      ...TYPICAL_SHAPE,
      channels,
      diesPerChannel,
      pageBytes,
      planes,
      pagesPerWordLine,
      unitBytes,
    })),
  );
}

/** The shapes one step away in one number, and those that trade channels for dies, or planes for page size or word lines. */
export function neighbours(shape: Shape): Shape[] {
  const keys = Object.keys(CHOICES) as (keyof Shape)[];
  const steps = keys.flatMap((key) =>
    [-1, 1].map((step) => ({ ...shape, [key]: CHOICES[key][CHOICES[key].indexOf(shape[key]) + step] })),
  );
  const trades = [0.5, 2].flatMap((factor) => [
    { ...shape, channels: shape.channels * factor },
    { ...shape, channels: shape.channels * factor, diesPerChannel: shape.diesPerChannel / factor },
    { ...shape, pagesPerWordLine: shape.pagesPerWordLine * factor, planes: shape.planes / factor },
    { ...shape, pageBytes: shape.pageBytes * factor, planes: shape.planes / factor },
  ]);
  return [...steps, ...trades].filter(
    (each) =>
      keys.every((key) => CHOICES[key].includes(each[key])) &&
      diesOf(each) <= MOST_DIES &&
      each.unitBytes <= each.pageBytes,
  );
}
