import { InputError, PRESET_NAMES } from '@flashlab/drive';
import { override } from '@flashlab/study';
import { readScenarioFile, type ScenarioFile } from '@flashlab/study/files';
import { ftlNamed, parseValue, splitAssignment } from '@flashlab/study/text';
import { traceOptionsSchema } from '@flashlab/workload';
import type { Command } from 'commander';
import { type Data, isData } from '../data.js';
import { addSchemaFlags, asInScenario, collect, splitList } from './flags.js';

const NO_FILE: ScenarioFile = { data: {}, locate: (error) => error };

export const setAll = (scenario: Data, values: Data, prefix: string = ''): Data =>
  Object.entries(values).reduce(
    (data, [path, value]) => (value === undefined ? data : override(data, prefix + path, value)),
    scenario,
  );

/** `--requests` and `--volume`, each of which replaces the other in a file. */
export function lengthFlags({ requests, volume }: { requests?: string; volume?: string }): Data {
  if (requests !== undefined && volume !== undefined) throw new InputError('give --requests or --volume, not both');
  return { requests: requests && parseValue(requests), volume: volume && parseValue(volume) };
}

/** A section's main key from a flag. The section's other keys stay only if they were meant for the same choice. */
function choose(scenario: Data, section: string, choice: Data, usual?: string): Data {
  const [[key, value]] = Object.entries(choice);
  const old = scenario[section];
  return { ...scenario, [section]: isData(old) && (old[key] ?? usual) === value ? { ...old, ...choice } : choice };
}

/** A preset, or the drive of another scenario: its device and buffers, and its FTL under this scenario's own. */
function withDrive(scenario: Data, name: string): Data {
  if (!/[./\\]/.test(name)) return choose(scenario, 'device', { preset: name });
  const { device, ftl, writeBuffer, prefetch } = readScenarioFile(name).data;
  if (device === undefined) throw new InputError(`${name}: has no \`device\``);
  const own = typeof scenario.ftl === 'string' ? { scheme: scenario.ftl } : scenario.ftl;
  const isSame = isData(own) && isData(ftl) && !own.module && (own.scheme ?? ftl.scheme) === ftl.scheme;
  const parts = { device, ftl: isSame ? { ...ftl, ...own } : (own ?? ftl) };
  return setAll({ ...setAll({}, { writeBuffer, prefetch }), ...scenario }, parts);
}

/** `--device`, `--seed` and `--set`, which every command with a scenario takes. */
export function addBasicFlags(command: Command): void {
  command
    .option('--device <drive>', `${PRESET_NAMES.join(', ')}; or a scenario file, such as calibrate's`)
    .option('--seed <seed>', 'decides every random choice (default: 1)')
    .option('--set <key=value>', 'set any key of the scenario, such as ftl.gc=fifo; may be repeated', collect);
}

export function applyBasicFlags(
  scenario: Data,
  { device, seed, set = [] }: { device?: string; seed?: string; set?: string[] },
): Data {
  const seeded = setAll(device === undefined ? scenario : withDrive(scenario, device), {
    seed: seed === undefined ? undefined : parseValue(seed),
  });
  return set
    .map((text) => splitAssignment('--set', text))
    .reduce((data, [path, value]) => override(data, path, parseValue(value)), seeded);
}

export const openScenario = (path: string | undefined): ScenarioFile =>
  path === undefined ? NO_FILE : readScenarioFile(path);

/**
 * The flags that build a scenario. Returns what applies them to a file's.
 * @param lists the command takes lists for `--ftl` and `--prefetch`, and adds those itself
 */
export function addScenarioFlags(command: Command, lists: boolean = false): (scenario: Data) => Data {
  command
    .argument('[scenario]', 'a YAML or JSON file, or a fio job file; flags override its keys')
    .option('--trace <file>', 'replay a trace; - is standard input')
    .option('--workload <kind>', 'generate one; `flashlab list` has the kinds')
    .option('--requests <count>', "the workload's length in requests")
    .option('--volume <size>', 'its length in bytes, or in capacities such as 10x')
    .option('--duration <time>', 'simulated time after the warm-up, such as 500ms');
  if (!lists) {
    command
      .option('--ftl <scheme>', 'a scheme, or the path of your own module')
      .option('--prefetch <policy>', 'add a read buffer with this policy');
  }
  addBasicFlags(command);
  command
    .optionsGroup('Trace options:')
    .option('--ops <list>', 'replay only these, such as read,trim')
    .option('--fit <how>', 'compact or wrap, for a trace that is larger than the drive');
  const readerFlags = addSchemaFlags(command, traceOptionsSchema, 'Trace options:');
  command.optionsGroup('Options:');

  return (base) => {
    const { trace, workload, ftl, prefetch, ops, fit, ...flags } = command.opts();
    if (trace !== undefined && workload !== undefined) throw new InputError('give --trace or --workload, not both');
    // The drive comes first, so that --ftl and --prefetch override its parts.
    let scenario = applyBasicFlags(base, { device: flags.device });
    const reader = Object.entries(readerFlags()).map(([key, value]) => [asInScenario(key), value]);
    const kind = trace === undefined ? workload : 'trace';
    if (kind !== undefined)
      scenario = choose(
        scenario,
        'workload',
        { kind },
        isData(base.workload) && base.workload.path ? 'trace' : 'uniform',
      );
    if (!lists && ftl !== undefined) scenario = choose(scenario, 'ftl', ftlNamed(ftl), 'page');
    if (!lists) scenario = setAll(scenario, { 'prefetch.policy': prefetch });
    scenario = setAll(
      scenario,
      { path: trace, ...lengthFlags(flags), ops: ops && splitList(ops), fit, ...Object.fromEntries(reader) },
      'workload.',
    );
    return applyBasicFlags(setAll(scenario, { duration: flags.duration }), { ...flags, device: undefined });
  };
}
