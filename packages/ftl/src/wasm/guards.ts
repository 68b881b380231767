// Makes a module trap by itself in an endless loop, a stack overflow, or past its memory limit.
// Counting steps rather than time gives the same finding on every machine, and needs no second thread.
import type { Binary } from './binary.js';
import type { Site } from './body.js';
import {
  type Code,
  ExportKind,
  exported,
  f64,
  flat,
  getGlobal as get,
  getLocal,
  i32,
  mutableGlobal,
  Op,
  setGlobal as set,
  sized,
  Type,
  unsigned,
} from './encode.js';
import type { Changes } from './rewrite.js';

/**
 * The globals that are added and exported. `tripped` says which guard trapped. `pages` is the size of memory that the
 * module sees: a memory cannot shrink, so one that is used again after a power cycle may be larger.
 */
export const GUARD_GLOBALS = ['steps', 'tripped', 'pages', 'mostPages', 'stackBottom', 'operand'] as const;
/** The guards also add one function, and its type. */
export const GUARD_FUNCTIONS = 1;
export const Tripped = { steps: 1, stack: 2, memory: 3 } as const;

/** For a start function, which runs before the host can set anything. */
const FIRST_STEPS = 2 ** 24;
/** A bulk copy or fill costs a step for this many bytes, as a power of two. */
const BYTES_PER_STEP_LOG = 4;

const MEMORY_SIZE = [Op.memorySize, 0];
const MEMORY_GROW = [Op.memoryGrow, 0];

type Guard = (typeof GUARD_GLOBALS)[number];

const indexOf = ({ globals }: Binary, name: Guard): number => globals + GUARD_GLOBALS.indexOf(name);

const trapIf = (binary: Binary, guard: number, condition: Code): Code => [
  condition,
  [Op.if, Type.none, i32(guard), set(indexOf(binary, 'tripped')), Op.unreachable, Op.end],
];

function spend(binary: Binary, cost: Code): Code {
  const steps = indexOf(binary, 'steps');
  return [get(steps), cost, Op.f64Sub, set(steps), trapIf(binary, Tripped.steps, [get(steps), f64(0), Op.f64Lt])];
}

export const spendOnBytes = (binary: Binary, count: Code): Code =>
  spend(binary, [count, i32(BYTES_PER_STEP_LOG), Op.shrU, Op.toF64]);

/** The instructions for each kind of site. Each leaves the operand stack as the original code would. */
function codeFor(binary: Binary): Record<Site['kind'], number[]> {
  const { stack } = binary;
  const [, , pages, mostPages, stackBottom, operand] = GUARD_GLOBALS.map((name) => indexOf(binary, name));
  const wanted = [get(pages), get(operand), Op.add];
  const lacksMemory = [wanted, MEMORY_SIZE, Op.gtU];
  const aboveBottom = (address: Code): Code => [address, get(stackBottom), Op.sub];
  // Compared without sign, a pointer below the bottom is above the top.
  const overflows = stack && [aboveBottom(get(stack.global)), aboveBottom(i32(stack.top)), Op.gtU];
  return {
    entry: flat(spend(binary, f64(1))),
    loop: flat(spend(binary, f64(1))),
    bulk: flat(set(operand), spendOnBytes(binary, get(operand)), get(operand)),
    size: get(pages),
    grow: flat(
      set(operand),
      trapIf(binary, Tripped.memory, [get(operand), get(mostPages), get(pages), Op.sub, Op.gtU]),
      [lacksMemory, Op.if, Type.none, wanted, MEMORY_SIZE, Op.sub, MEMORY_GROW, Op.drop, Op.end],
      [lacksMemory, Op.if, Type.i32, i32(-1), Op.else, get(pages), wanted, set(pages), Op.end],
    ),
    set: overflows ? flat(trapIf(binary, Tripped.stack, overflows)) : [],
  };
}

export function guardsFor(binary: Binary): Changes {
  const code = codeFor(binary);
  const { stack, memories } = binary;
  const exports = GUARD_GLOBALS.map((name) => exported(name, ExportKind.global, indexOf(binary, name)));
  if (stack) exports.push(exported('stackPointer', ExportKind.global, stack.global));
  const globals = GUARD_GLOBALS.map((name) =>
    name === 'steps'
      ? mutableGlobal(Type.f64, f64(FIRST_STEPS))
      : mutableGlobal(Type.i32, i32(/pages/i.test(name) ? memories[0].pages : 0)),
  );
  return {
    patchesFor: ({ sites }) =>
      sites
        .filter(({ kind, global }) => kind !== 'set' || global === stack?.global)
        .map(({ at, end, kind }) => ({ at, end, code: code[kind] })),
    entries: {
      type: [[Type.function, 1, Type.f64, 0]],
      function: [unsigned(binary.types)],
      global: globals,
      export: [...exports, exported('setSteps', ExportKind.function, binary.importedFunctions + binary.bodies.length)],
      // Calling a function is many times quicker than setting a global from JavaScript.
      code: [sized([flat(0, getLocal(0), set(indexOf(binary, 'steps')), Op.end)])],
    },
  };
}
