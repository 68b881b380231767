// What goes with a job's writes: flushes, reading back, placement, and the command that they are sent as.
import { type Data, sum } from '../data.js';
import { isQueued, isTimeBased } from './engine.js';
import type { Job, Note } from './job.js';
import { beside, readIncluded } from './node.js';
import { pairsOf, percentages } from './pattern.js';

/** In the order in which Linux gave them NVMe's streams. */
const LIFETIMES = ['none', 'short', 'medium', 'long', 'extreme'];
/** A drive's placement handles, when the job names none. */
const USUAL_HANDLES = 8;
const MOST_IDS = 128;

export const flushPeriodsOf = (job: Job): number[] =>
  [job.count('fsync'), job.count('fdatasync')].filter(Boolean) as number[];

export const writesThrough = (job: Job): boolean =>
  job.flag('writefua') === true ||
  !['0', 'none', undefined].includes(job.choice('sync', ['', '0', '1', 'none', 'sync', 'dsync']));

function readBackOf(job: Job): Data {
  if (['0', 'none', undefined].includes(job.text('verify')) || job.flag('do_verify') === false) return {};
  const readBackEvery = job.count('verify_backlog') || undefined;
  if (readBackEvery && (job.count('verify_backlog_batch') || readBackEvery) !== readBackEvery)
    job.refuse('verify_backlog_batch', 'a batch other than verify_backlog is not simulated');
  // Under a synchronous engine, a time_based job never comes to the end of its writes.
  return { readBack: !isTimeBased(job) || isQueued(job) || undefined, readBackEvery };
}

function schemeOf(job: Job, jobPath: string): Data[] {
  const text = readIncluded(beside(jobPath, job.text('dp_scheme') ?? job.refuse('plid_select', 'needs a dp_scheme')));
  const lines = (text ?? job.refuse('dp_scheme', 'there is no such file'))
    .split(/[\r\n]+/)
    .filter((line) => line.trim());
  return lines.map((line) => {
    const [, start, end, id] =
      /^\s*(\d+),\s*(\d+),\s*(\d+)\s*$/.exec(line) ??
      job.refuse('dp_scheme', `"${line.slice(0, 40)}" is not start,end,id`);
    return { start: Number(start), end: Number(end), id: Number(id) };
  });
}

function idsIn(text: string): number[] | undefined {
  const ranges = text.split(',').map((part) => /^\s*(\d{1,5})(?:-(\d{1,5}))?\s*$/.exec(part)?.slice(1) ?? []);
  const counts = ranges.map(([first, last = first]) => Number(last) - Number(first) + 1);
  if (!counts.every((count) => count > 0) || sum(counts) > MOST_IDS) return undefined;
  return ranges.flatMap(([first], at) => Array.from({ length: counts[at] }, (_, step) => Number(first) + step));
}

/** Placement handles, streams and lifetime hints all become stream ids. */
function placementOf(job: Job, jobPath: string, note: Note): Data | Data[] | undefined {
  const directive = job.choice('dataplacement', ['none', 'fdp', 'streams']) ?? 'none';
  if (directive === 'none' && !job.flag('fdp')) {
    if (job.last('plids')) note(`${job.name} has no fdp=1 or dataplacement, so its placement ids had no effect.`);
    const id = job.count('stream_id', 0, 65_535) || LIFETIMES.indexOf(job.choice('write_hint', LIFETIMES) ?? 'none');
    return id > 0 ? { ids: [id] } : undefined;
  }
  const select = job.choice('plid_select', ['roundrobin', 'random', 'scheme']);
  if (select === 'scheme') return schemeOf(job, jobPath);
  const ids = job.value('plids', `up to ${MOST_IDS} ids, such as 0,2,4-6`, idsIn);
  if (!ids && directive === 'streams') job.refuse('dataplacement', 'needs plids');
  if (!ids) note(`${job.name} names no plids, so it took turns on ${USUAL_HANDLES} placement handles.`);
  return { ids: ids ?? [...Array(USUAL_HANDLES).keys()], order: select === 'random' ? select : undefined };
}

/** The request that costs the flash most nearly the same as each command. */
function requestFor(job: Job, mode: string): string | undefined {
  if (mode === 'zone_append') return 'append';
  if (mode === 'uncor' || (mode === 'zeroes' && job.flag('deac'))) return 'trim';
  if (mode === 'verify' && job.last('sg_write_mode')) return 'write';
  if (/^verify(_bytchk_(00|01|11))?$/.test(mode)) return 'read';
  return /^(write|zeroes|same|write_(same|same_ndob|and_verify|stream))$/.test(mode) ? 'write' : undefined;
}

function writeAsOf(job: Job, note: Note): Data[] | undefined {
  if (job.flag('zone_append')) return [{ value: 'append', weight: 1 }];
  const name = job.last('write_mode', 'sg_write_mode')?.name ?? 'write_mode';
  const modes = job.value(name, "fio's write commands, such as write/70:zeroes/30", (text) => {
    const pairs = pairsOf(text);
    const weights = percentages(pairs.map(([, weight]) => weight));
    const all = pairs.map(([mode], at) => ({ mode, value: requestFor(job, mode), weight: weights?.[at] }));
    return all.length > 0 && all.every(({ value, weight }) => value && weight) ? all : undefined;
  });
  for (const { mode, value } of modes ?? []) {
    if (value === 'append' && job.text('zonemode') !== 'zbd') job.refuse(name, 'needs zonemode=zbd');
    if (value !== 'append' && mode !== 'write') note(`The drive has no command ${mode}, so each ran as a ${value}.`);
  }
  return modes?.some(({ value }) => value !== 'write')
    ? modes.map(({ value, weight }) => ({ value, weight }))
    : undefined;
}

/** The generator's options for a job that writes. */
export function writesOf(job: Job, jobPath: string, note: Note): Data {
  const periods = flushPeriodsOf(job);
  return {
    flushEvery: periods.length > 1 ? periods : periods[0],
    flushAtEnd: job.flag('end_fsync') || job.flag('fsync_on_close') || job.flag('end_syncfs'),
    writeThrough: writesThrough(job) || undefined,
    placement: placementOf(job, jobPath, note),
    writeAs: writeAsOf(job, note),
    ...readBackOf(job),
  };
}
