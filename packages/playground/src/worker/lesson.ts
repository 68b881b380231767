import { createDrive, type DriveOptions } from '@flashlab/drive';
import { without } from '@flashlab/drive/internal';
import type { Operation } from '@flashlab/ftl/testing';
import { itemsOf, listedRequests, MAX_STEPS } from '@flashlab/study/internal';
import { SECTOR_BYTES, Workload } from '@flashlab/workload';
import type { Data, Jobs, Recording, Replay } from '../protocol.js';
import { loadOwnFtl } from './own-ftl.js';
import { checkDrawable, Recorder } from './recorder.js';
import { shellWord, stepOf, writtenBy } from './steps.js';

const PAGE_BYTES = 4096;
const SECTORS_PER_PAGE = PAGE_BYTES / SECTOR_BYTES;

/** `--set` for each single value, which a shell takes with few quotes. */
function settingsOf(data: Data, prefix: string = ''): string[] {
  return Object.entries(data).flatMap(([key, value]) =>
    typeof value === 'object'
      ? settingsOf(value as Data, `${prefix}${key}.`)
      : [`--set ${shellWord(`${prefix}${key}=${value}`)}`],
  );
}

export async function lesson({ lesson, ownFtl }: Jobs['lesson'][0]): Promise<Replay> {
  const { ftls, pagesPerBlock, logicalBlocks, startsFull } = lesson;
  const logicalPages = logicalBlocks * pagesPerBlock;
  const requests = listedRequests(lesson.requests, PAGE_BYTES, logicalPages, {
    list: 'Requests',
    forMore: 'add logical blocks',
  });
  if (requests.length > MAX_STEPS) throw new Error(`A lesson has up to ${MAX_STEPS} requests. For more, use Explore.`);
  const operations = requests.map(
    ({ op, offsetBytes, lengthBytes, stream }) =>
      ({ op, sector: offsetBytes / SECTOR_BYTES, count: lengthBytes / SECTOR_BYTES, stream }) as Operation,
  );
  // The slides' drive: one die, no bus time, one request at a time.
  const device = {
    preset: 'tiny',
    pagesPerBlock,
    logicalSize: logicalPages * PAGE_BYTES,
    timing: { command: 0, transfer: 0 },
  } as const;
  const rest = { host: { queueDepth: 1 }, precondition: startsFull ? 'fill' : 'none' } as const;
  const loadModule: DriveOptions['loadModule'] = () => loadOwnFtl(ownFtl as File);

  const recordingOf = async (ftl: Data): Promise<Recording> => {
    const recorder = new Recorder(logicalPages);
    const drive = await createDrive(
      { device, ftl, ...rest },
      { explain: recorder.explain, comparedWith: ftls, loadModule },
    );
    const { blocksPerDie } = drive.scenario.device;
    checkDrawable(blocksPerDie, pagesPerBlock);
    recorder.take(drive.ftl, drive.nand);
    for (const [index, request] of requests.entries()) {
      const { time } = drive.run(Workload.from([request]));
      recorder.take(drive.ftl, drive.nand, writtenBy(operations[index], SECTORS_PER_PAGE), time?.elapsedSeconds);
    }
    const settings = settingsOf({ device: { ...device, blocksPerDie }, ftl, ...rest });
    return {
      name: String(ftl.scheme ?? ftl.module),
      options: without(ftl, 'scheme', 'module'),
      ...recorder.shape,
      frames: recorder.frames,
      command: `flashlab run --explain --writes ${itemsOf(lesson.requests).join() || '0'} ${settings.join(' ')}`,
    };
  };
  const recordings: Recording[] = [];
  for (const ftl of ftls) recordings.push(await recordingOf(ftl));
  return { skipped: 0, logicalPages, steps: operations.map((each) => stepOf(each, SECTORS_PER_PAGE)), recordings };
}
