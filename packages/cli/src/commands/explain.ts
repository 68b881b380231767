import {
  builtInScheme,
  checkScenario,
  ftlNamed,
  openDrive,
  optionNames,
  type Plan,
  planRun,
  timingOf,
} from '@flashlab/drive/internal';
import { inputsOf, LESSON_OPTIONS, listedRequests, MAX_STEPS, openCase, underNode } from '@flashlab/study';
import { label } from '@flashlab/study/text';
import { bytesOf, type Request, SECTOR_BYTES, Workload } from '@flashlab/workload';
import type { Command } from 'commander';
import type { Data } from '../data.js';
import { InputError } from '../errors.js';
import { Explainer } from '../output/explainer.js';
import { print } from '../output/print.js';
import { deliverRun, Outputs } from './documents.js';
import { setAll } from './scenario-flags.js';

/** A case may repeat one write many thousand times. */
const STEPS_AT_EACH_END = 20;

/** With no drive given: `tiny`, with as many logical blocks as the listed pages need, and small logs. */
function asLesson(scenario: Data, writes: string | undefined): Data {
  const { device, ftl } = checkScenario(scenario);
  if ((device.preset ?? 'tiny') !== 'tiny' || device.blocksPerDie !== undefined) return scenario;
  const { pagesPerBlock = 4, pageSize = '4KiB' } = device;
  const highest = Math.max(0, ...(writes?.replace(/@\d+/g, '').match(/\d+/g) ?? []).map(Number));
  const logicalSize =
    device.logicalSize ?? Math.max(4, Math.ceil((highest + 1) / pagesPerBlock)) * pagesPerBlock * bytesOf(pageSize);
  const options = ftl.module
    ? []
    : optionNames(builtInScheme(ftl.scheme)).filter((name) => name in LESSON_OPTIONS && !(name in ftl));
  const lesson = setAll(scenario, { 'device.preset': 'tiny', 'device.logicalSize': logicalSize });
  return setAll(lesson, Object.fromEntries(options.map((name) => [name, LESSON_OPTIONS[name]])), 'ftl.');
}

function requestsOf({ workloads: [workload, another] }: Plan): Request[] {
  if (another) throw new InputError('--explain shows one workload, not several flows');
  const requests: Request[] = [];
  for (const request of workload) {
    if (requests.push(request) > MAX_STEPS)
      throw new InputError(`--explain shows up to ${MAX_STEPS} requests; use --writes or --requests`);
  }
  return requests;
}

async function explainCase(data: Data, path: string, ftl: string | undefined): Promise<void> {
  const { describeOperation, explainFinding, replayCase, stepsOf } = await import('@flashlab/ftl/testing');
  const { scheme, fuzzCase } = await openCase(data, path, ftl === undefined ? undefined : ftlNamed(ftl));
  const { logicalPages, sectorsPerUnit = fuzzCase.drive.sectorsPerPage } = fuzzCase.drive;
  const steps = stepsOf(fuzzCase.operations);
  let step = 0;
  const explainer = new Explainer();
  const failure = replayCase(scheme, fuzzCase, {
    explain: explainer.explain,
    step(operation, instance, nand) {
      if (!operation) explainer.start(instance, nand, logicalPages);
      else if (++step > STEPS_AT_EACH_END && step <= steps - STEPS_AT_EACH_END) explainer.skip(instance, nand);
      else explainer.step(describeOperation(operation, sectorsPerUnit), instance, nand, logicalPages);
    },
  });
  print(failure ? `\n${explainFinding(fuzzCase, failure)}` : '\nThe case passes.');
  if (failure) process.exitCode = 1;
}

/** `run --explain` and `run --writes`. */
export async function runSteps(
  command: Command,
  data: Data,
  path: string | undefined,
  applyFlags: (scenario: Data) => Data,
): Promise<void> {
  const { explain, writes, json, verify, ftl, trace, workload } = command.opts();
  if (explain && json) throw new InputError('--explain prints text, so it cannot go with --json; -o saves the result');
  if (data.kind === 'fuzz-case') return explainCase(data, path ?? '', ftl);
  if (writes !== undefined && (trace ?? workload) !== undefined)
    throw new InputError('--writes is the workload, so it cannot go with --trace or --workload');
  const given = setAll(applyFlags(data), { verify });
  const plan = await planRun(
    asLesson(writes === undefined ? given : { ...given, workload: { kind: 'uniform' } }, writes),
    underNode(),
  );
  if (explain && plan.zones)
    throw new InputError('--explain draws a map of pages, and zones have none; --log shows each command');
  const { scenario, logicalPages, pageBytes } = plan;
  const { channels, diesPerChannel, channelMode, blocksPerDie, pagesPerBlock } = scenario.device;
  const outputs = new Outputs(command, [path, ...inputsOf(checkScenario(scenario))]);
  if (explain)
    Explainer.checkSize((channelMode === 'ganged' ? 1 : channels) * diesPerChannel * blocksPerDie, pagesPerBlock);
  const requests = writes === undefined ? requestsOf(plan) : listedRequests(writes, pageBytes, logicalPages);
  const kit = await import('@flashlab/ftl/testing');
  if (explain) {
    // Step by step on a drive of its own, so that the result below is that of an ordinary run.
    const explainer = new Explainer(scenario.timed ? timingOf(scenario) : undefined);
    const stepwise = { ...plan, scenario: { ...scenario, warmup: 0 as const, duration: undefined, mergeAtEnd: false } };
    const drive = await openDrive(stepwise, underNode({ explain: explainer.explain }));
    print(`${label(scenario.ftl)}; ${logicalPages} logical pages in blocks of ${pagesPerBlock}`);
    explainer.start(drive.ftl, drive.nand, logicalPages);
    for (const request of requests) {
      drive.run(Workload.from([request], { hasTimes: true }));
      const { op, offsetBytes, lengthBytes, stream } = request;
      const span = {
        sector: Math.floor(offsetBytes / SECTOR_BYTES),
        count: Math.max(1, Math.ceil(lengthBytes / SECTOR_BYTES)),
        stream,
      };
      explainer.step(
        op === 'flush'
          ? op
          : kit.describeOperation({ op: op as 'read' | 'write' | 'trim', ...span }, pageBytes / SECTOR_BYTES),
        drive.ftl,
        drive.nand,
        logicalPages,
      );
    }
    print('');
  }
  const result = (await openDrive(plan, underNode())).run(writes === undefined ? undefined : Workload.from(requests));
  await deliverRun(outputs, result);
}
