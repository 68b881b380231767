import { chooseScheme, type Data, isData, messageOf, parse, scenarioSchema } from '@flashlab/drive/internal';
import { fuzzCaseSchema, replayCase } from '@flashlab/ftl/testing';
import { MAX_STEPS, number } from '@flashlab/study/internal';
import type { Jobs, Replay } from '../protocol.js';
import { loadOwnFtl } from './own-ftl.js';
import { checkDrawable, Recorder } from './recorder.js';
import { shellWord, stepOf, writtenBy } from './steps.js';

const MAX_BYTES = 2 ** 24;

async function caseIn(file: File): Promise<Data> {
  const bytes = new Uint8Array(await file.slice(0, MAX_BYTES).arrayBuffer());
  const encoding = { 255: 'utf-16le', 254: 'utf-16be' }[bytes[0]] ?? 'utf-8';
  try {
    const data: unknown = JSON.parse(new TextDecoder(encoding).decode(bytes));
    if (isData(data) && data.kind === 'fuzz-case') return data;
  } catch {
    // Said below.
  }
  throw new Error('is not a case that `flashlab fuzz` saved. A trace goes under Explore.');
}

async function replay(file: File, ownFtl: File | undefined): Promise<Replay> {
  const data = await caseIn(file);
  const { ftl } = parse(scenarioSchema.pick({ schemaVersion: true, ftl: true }).loose(), data);
  const fuzzCase = parse(fuzzCaseSchema, data);
  const { operations, options, drive } = fuzzCase;
  const { channels, diesPerChannel, blocksPerDie, pagesPerBlock, sectorsPerPage, logicalPages } = drive;
  const unit = drive.sectorsPerUnit ?? sectorsPerPage;
  const byCommand = ` Replay it with: flashlab fuzz --replay ${shellWord(`./${file.name}`)}`;
  if (ftl.scheme === 'zoned') throw new Error(`The page draws no zones.${byCommand}`);
  checkDrawable(channels * diesPerChannel * blocksPerDie, (pagesPerBlock * sectorsPerPage) / unit, byCommand);
  const { scheme } = await chooseScheme({ ...options, ...ftl }, (path) => {
    if (ownFtl) return loadOwnFtl(ownFtl);
    throw new Error(`is a case of the FTL in ${path}. Open that file too, with "Open your FTL".`);
  });

  // A first pass finds where the case ends, since it is the last steps that are worth a picture.
  let played = -1;
  const failure = replayCase(scheme, fuzzCase, { step: () => void played++ });
  if (played < 0) throw new Error(`the FTL failed as it was created: ${failure?.detail}`);
  const skipped = Math.max(0, played - MAX_STEPS);
  const recorder = new Recorder(logicalPages);
  const steps: Replay['steps'] = [];
  let index = 0;
  replayCase(scheme, fuzzCase, {
    explain: (sentence) => index > skipped && recorder.explain(sentence),
    step(operation, instance, nand) {
      if (index >= skipped) recorder.take(instance, nand, writtenBy(operation, unit));
      if (index++ > skipped && operation) steps.push(stepOf(operation, unit));
    },
  });
  const command = `flashlab run --explain ${shellWord(`./${file.name}`)}`;
  const recordings = [{ name: scheme.name, options, ...recorder.shape, frames: recorder.frames, command }];
  const shown = { skipped, logicalPages, steps, recordings };
  if (!failure)
    return {
      ...shown,
      verdict: { text: 'The case passes', detail: 'Every read was right, and every invariant held.' },
    };
  const where =
    failure.operation > operations.length ? 'when every sector was read back at the end' : `at step ${number(played)}`;
  return {
    ...shown,
    verdict: { text: `Broken ${where}: ${failure.invariant}`, detail: failure.detail, step: steps.length },
  };
}

export const fuzzCase = ({ file, ownFtl }: Jobs['fuzzCase'][0]): Promise<Replay> =>
  replay(file, ownFtl).catch((error: unknown) => {
    throw new Error(`${file.name}: ${messageOf(error)}`);
  });
