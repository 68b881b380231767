// A run's number alone decides its kind, its theme and its depth, so a campaign can be split at will.
export const KINDS = ['tiny', 'large', 'old'] as const;
export type Kind = (typeof KINDS)[number];

export interface RunPlan {
  kind: Kind;
  /** Large and old runs take their themes in turn, so that a short campaign misses none. */
  theme: number;
  /** How often the themes have come round before. */
  pass: number;
  /** How many times the usual size or length: 1, 4, 16 and so on. */
  depth: number;
}

const THEMES = 10;
const CYCLE = Array.from({ length: 20 }, (_, at): Kind => (at === 19 ? 'old' : at % 7 === 6 ? 'large' : 'tiny'));
/** The default campaign has this many tiny runs, and none of them is deep. */
const SHALLOW_TINY_RUNS = 170;
const DEEPEST: Record<Kind, number> = { tiny: 16, large: 64, old: 256 };

/** Every third turn is 4 times as deep, every ninth 16 times: each depth then gets about as much time as the last. */
function depthOf(turn: number): number {
  return turn % 3 === 0 ? 4 * depthOf(turn / 3) : 1;
}

export function planOf(run: number, kinds: readonly Kind[]): RunPlan {
  const cycle = CYCLE.filter((kind) => kinds.includes(kind));
  const place = run % cycle.length;
  const kind = cycle[place];
  const countIn = (part: Kind[]): number => part.filter((each) => each === kind).length;
  const nth = Math.floor(run / cycle.length) * countIn(cycle) + countIn(cycle.slice(0, place));
  const pass = Math.floor(nth / THEMES);
  const turn = { tiny: nth >= SHALLOW_TINY_RUNS && nth % 2 ? nth : 1, large: pass + 1, old: pass + 2 }[kind];
  return { kind, theme: nth % THEMES, pass, depth: Math.min(DEEPEST[kind], depthOf(turn)) };
}
