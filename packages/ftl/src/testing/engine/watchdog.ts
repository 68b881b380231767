// The kit's one need of Node. A script's timeout is the only thing that can stop a synchronous loop in this thread.
type Vm = typeof import('node:vm');
type Guard = <Result>(work: () => Result, timeoutMs: number) => Result;

/** An FTL that gave up this way would end the campaign without a word, and with exit(0) as if it had passed. */
function refuseExit(code?: unknown): never {
  throw new Error(`it called process.exit(${code ?? ''})`);
}

function createGuard(): Guard {
  // Asked for at run time, so that a bundler for the browser finds no import to resolve.
  const vm = globalThis.process?.getBuiltinModule?.('node:vm') as Vm | undefined;
  if (!vm) return (work) => work();
  const sandbox = vm.createContext({});
  const script = new vm.Script('work()');
  return (work, timeoutMs) => {
    const { exit } = process;
    sandbox.work = work;
    process.exit = refuseExit;
    try {
      return script.runInContext(sandbox, { timeout: Math.ceil(timeoutMs), displayErrors: false });
    } finally {
      sandbox.work = undefined;
      process.exit = exit;
    }
  };
}

let guard: Guard | undefined;

/** Runs the work, and throws what `isTimeout` knows if it takes longer. In a browser there is no limit. */
export function withTimeout<Result>(work: () => Result, timeoutMs: number): Result {
  guard ??= createGuard();
  return guard(work, timeoutMs);
}

export const isTimeout = (error: unknown): boolean =>
  (error as { code?: string } | undefined)?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT';

/** The processor time of this process so far. On a busy machine it runs far behind the clock. */
export function cpuMs(): number {
  const { user = 0, system = 0 } = globalThis.process?.cpuUsage?.() ?? {};
  return (user + system) / 1000;
}
