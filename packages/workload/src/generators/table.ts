import { fio } from './fio/generator.js';
import type { Generator } from './generator.js';
import { hotcold } from './hotcold.js';
import { lab } from './lab.js';
import { normal } from './normal.js';
import { pareto } from './pareto.js';
import { readers } from './readers.js';
import { sequential } from './sequential.js';
import { substreams } from './substreams.js';
import { uniform } from './uniform.js';
import { zipf } from './zipf.js';
import { zones } from './zones.js';

/** Its type names each entry, or the declarations would spell all their schemas out again. */
export const GENERATORS: {
  uniform: typeof uniform;
  sequential: typeof sequential;
  hotcold: typeof hotcold;
  zipf: typeof zipf;
  normal: typeof normal;
  pareto: typeof pareto;
  substreams: typeof substreams;
  readers: typeof readers;
  lab: typeof lab;
  zones: typeof zones;
  fio: typeof fio;
} = {
  uniform,
  sequential,
  hotcold,
  zipf,
  normal,
  pareto,
  substreams,
  readers,
  lab,
  zones,
  fio,
} satisfies Record<string, Generator>;
