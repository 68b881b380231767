// An iolog has no place for a stream id, and fio chooses placement handles by job. So each stream gets a job and a log.
import { withArrivals } from '../arrivals.js';
import { type Warn, WorkloadError } from '../errors.js';
import { isZoneOp, Op } from '../request.js';
import { filter, slice } from '../transforms.js';
import { mapBatches, type Workload } from '../workload.js';
import { DEFAULT_TARGET, formatTrace, MADE_UP_IOPS } from './format-trace.js';

export interface ReplayOptions {
  /** What the logs' names start with. Default: `replay`. */
  name?: string | undefined;
  /**
   * What fio reads and overwrites. Placement handles need an NVMe generic device, such as /dev/ng0n1.
   * Default: the file `flashlab.img`, for a dry run.
   */
  target?: string | undefined;
  warn?: Warn;
}

export interface FioReplay {
  /** The job file's text. It finds the logs in the folder that fio is started in. */
  job: string;
  logs: { file: string; text: Iterable<string> }[];
}

const NVME_GENERIC = /^\/dev\/ng\d+n\d+$/;
/** As many as fio takes. */
const MOST_STREAMS = 128;

interface Contents {
  /** Whether each stream writes. */
  streams: Map<number, boolean>;
  /** Those that come before any other request, as a new file system's do. */
  openingTrims: number;
  endBytes: number;
}

function contentsOf(workload: Workload, warn: Warn): Contents {
  const contents: Contents = { streams: new Map(), openingTrims: 0, endBytes: 0 };
  const { streams } = contents;
  let firstVolume: number | undefined;
  for (const { size, op, offsetBytes, lengthBytes, stream, volume } of workload.batches(warn)) {
    for (let index = 0; index < size; index++) {
      if (isZoneOp(op[index])) throw new WorkloadError('a zoned drive has no placement handles; use the fio format');
      firstVolume ??= volume[index];
      if (volume[index] !== firstVolume)
        throw new WorkloadError('a replay by streams is for one drive; choose one of the `volumes`, or `mergeVolumes`');
      contents.endBytes = Math.max(contents.endBytes, offsetBytes[index] + lengthBytes[index]);
      if (streams.size === 0 && op[index] === Op.trim) contents.openingTrims++;
      else streams.set(stream[index], op[index] === Op.write || streams.get(stream[index]) === true);
    }
    if (streams.size > MOST_STREAMS) throw new WorkloadError(`there are more streams than the limit, ${MOST_STREAMS}`);
  }
  return contents;
}

/** What fio 3.38 or later needs to replay each stream on a placement handle of its own (NVMe FDP). */
export function formatFioReplay(source: Workload, options: ReplayOptions = {}): FioReplay {
  const { name = 'replay', target = DEFAULT_TARGET, warn = () => {} } = options;
  const workload = source.hasTimes ? source : withArrivals(source, { iops: MADE_UP_IOPS });
  const isDevice = target.startsWith('/dev/');
  const places = NVME_GENERIC.test(target);
  const { streams, openingTrims, endBytes } = contentsOf(workload, warn);
  const replay: FioReplay = { job: '', logs: [] };
  const sections: string[] = [];

  function addJob(job: string, requests: Workload, keys: string[]): void {
    // fio would take a colon for the start of another name, and a semicolon for a comment.
    const file = `${name.replace(/[^\w.-]/g, '_')}.${job}.iolog`;
    const plain = mapBatches(requests, () => (batch) => batch.stream.fill(0));
    const lossesOnly: Warn = (sentence) => sentence.startsWith('The fio format') && warn(`${file}: ${sentence}`);
    replay.logs.push({ file, text: formatTrace(plain, 'fio', { target, warn: lossesOnly }) });
    sections.push([`[${job}]`, ...keys, `read_iolog=${file}`].join('\n'));
  }

  // The streams must not start before the drive has been trimmed.
  const trimsFirst = openingTrims > 0 && isDevice;
  if (trimsFirst) addJob('trim', slice(workload, { take: openingTrims }), ['replay_no_stall=1', 'iodepth=1']);
  const rest = slice(workload, { skip: openingTrims });
  let handles = 0;
  for (const [index, [stream, writes]] of [...streams].sort(([a], [b]) => a - b).entries()) {
    const keys = index === 0 && trimsFirst ? ['stonewall'] : [];
    if (writes && places) keys.push('fdp=1', `fdp_pli=${handles}`);
    if (writes) handles++;
    addJob(`stream${stream}`, filter(rest, { streams: [stream] }), keys);
  }

  const engine = places
    ? ['ioengine=io_uring_cmd', 'cmd_type=nvme', 'iodepth=16', 'serialize_overlap=1']
    : ['ioengine=psync'];
  const opening = [
    `; THIS OVERWRITES the first ${endBytes} bytes of ${target}.`,
    places
      ? `; It needs fio 3.38 or later, and a namespace with FDP on and ${handles} placement handle(s).`
      : '; It has no placement handles.',
    '[global]',
    ...engine,
    ...(isDevice
      ? []
      : [`; A file takes no trims, and must be there first: truncate -s ${endBytes} FILE`, 'replay_skip=trim']),
  ];
  replay.job = `${[opening.join('\n'), ...sections].join('\n\n')}\n`;
  if (!places) warn(`${target} is no NVMe generic device such as /dev/ng0n1, so the streams get no placement handles.`);
  if (!source.hasTimes) warn(`The workload has no times, so requests were spaced at ${MADE_UP_IOPS} a second.`);
  if (streams.size > 1)
    warn('Only their times keep the streams in step. If the drive cannot keep up, slow them with --replay_time_scale.');
  return replay;
}
