// When a job starts, pauses and ends.
import { Random } from '@flashlab/workload';
import type { Data } from '../data.js';
import { depthOf } from './engine.js';
import type { Copy } from './files.js';
import type { Note } from './job.js';
import { type Job, microseconds, SECOND_US } from './job.js';

/** A copy, with its flow's name. `stonewall` starts a stage and a reporting group, and `new_group` only a group. */
export interface Scheduled extends Copy {
  name: string;
  stage: number;
  group: number;
}

const METRICS: Record<string, string> = { iops: 'iops', bw: 'bytes', lat: 'latency' };

function timeText(us: number | undefined): string | undefined {
  if (!us) return undefined;
  return us % 1e6 === 0 ? `${us / 1e6}s` : us % 1e3 === 0 ? `${us / 1e3}ms` : `${us}us`;
}

export function schedule(copies: readonly Copy[]): Scheduled[] {
  const counts = new Map<string, number>();
  for (const { job } of copies) counts.set(job.name, (counts.get(job.name) ?? 0) + 1);
  const [taken, numbers] = [new Set<string>(), new Map<string, number>()];
  let [stage, group] = [0, 0];
  return copies.map(({ job, copy }, index) => {
    let name = job.name;
    let number = numbers.get(name) ?? 0;
    while (taken.has(name) || (name === job.name && counts.get(name) !== 1)) name = `${job.name}.${number++}`;
    numbers.set(job.name, number);
    taken.add(name);
    const isFirst = index > 0 && copy === 0;
    if (isFirst && job.flag('stonewall')) stage++;
    if (isFirst && (job.flag('stonewall') || job.flag('new_group'))) group++;
    return { job, copy, name, stage, group };
  });
}

function delayUsOf({ job, name }: Scheduled): number {
  const expected = 'a whole time such as 30 or 500ms, or a range such as 1-5';
  const [least, most] = job.span('startdelay', expected, (text) => microseconds(text, SECOND_US)) ?? [0, 0];
  return least === most ? least : least + new Random(name, 'startdelay').below(most - least + 1);
}

function thinkOf(job: Job): Data | undefined {
  const time = timeText(job.time('thinktime', 1));
  if (!time) return undefined;
  if (job.flag('rate_ignore_thinktime') && job.last('rate', 'rate_iops'))
    job.refuse('rate_ignore_thinktime', 'is not simulated');
  return {
    time,
    requests: job.count('thinktime_blocks', 1),
    counts: job.choice('thinktime_blocks_type', ['complete', 'issue']) === 'issue' ? 'issued' : undefined,
    after: timeText(job.time('thinktime_iotime', 1)),
  };
}

function steadyStateOf({ job, group }: Scheduled, note: Note): Data | undefined {
  const criterion = job.value('steadystate', 'a criterion such as iops:10%, bw_slope:1m or lat:5%', (text, amount) => {
    const [, metric, slope, given] = /^(iops|bw|lat)(_slope)?:(.+)$/.exec(text) ?? [];
    if (!given) return undefined;
    const plain = metric === 'bw' ? amount(given) : metric === 'lat' ? microseconds(given, 1) : Number(given);
    const limit = /^\d*\.?\d+%$/.test(given) ? given : plain;
    return limit ? { metric: METRICS[metric], by: slope && 'slope', limit } : undefined;
  });
  const window = timeText(job.time('ss_dur'));
  if (criterion && !window) note(`${job.name} has no ss_dur, so steadystate had no effect.`);
  if (!criterion || !window) return undefined;
  return {
    ...criterion,
    window,
    interval: timeText(job.time('ss_interval')),
    ramp: timeText(job.time('ss_ramp')),
    group: job.flag('group_reporting') ? `group ${group}` : undefined,
  };
}

function latencyTargetOf(job: Job): Data | undefined {
  const latency = timeText(job.time('latency_target', 1));
  if (!latency) return undefined;
  if (job.flag('latency_run')) job.refuse('latency_run', 'a search that never ends is not simulated');
  const window = timeText(job.time('latency_window', 1)) ?? job.refuse('latency_target', 'needs a latency_window');
  return { latency, window, share: (job.fraction('latency_percentile', 100) ?? 100) / 100 };
}

/** `exitall` ends the jobs of its group. A job's name stands for all its copies, unless a job elsewhere has it too. */
function stopsOf(own: Scheduled, all: readonly Scheduled[]): string[] | undefined {
  if (!own.job.flag('exitall')) return undefined;
  const what = own.job.choice('exit_what', ['group', 'stonewall', 'all']) ?? 'group';
  const isStopped = ({ stage, group }: Scheduled): boolean =>
    what === 'all' || (what === 'group' ? group === own.group : stage === own.stage);
  const spared = new Set(all.filter((each) => !isStopped(each)).map(({ job }) => job.name));
  const stopped = all.filter(isStopped);
  return stopped.length > 1
    ? [...new Set(stopped.map(({ job, name }) => (spared.has(job.name) ? name : job.name)))]
    : undefined;
}

/** The keys of a copy's flow that concern time. */
export function timingOf(all: readonly Scheduled[], index: number, note: Note): Data {
  const own = all[index];
  const { job, stage } = own;
  const waitFor = job.text('wait_for');
  if (waitFor && all.findLastIndex((other) => other.job.name === waitFor) >= index)
    job.refuse('wait_for', 'that job must stand above this one');
  if (waitFor && !all.some((other) => other.job.name === waitFor))
    job.refuse('wait_for', 'there is no job of that name');
  const delayUs = delayUsOf(own);
  const first = all.find((other) => other.stage === stage) as Scheduled;
  if (stage > 0 && delayUs < delayUsOf(first) && first.job !== job)
    note(
      `${job.name} waited at the stonewall of ${first.job.name}. fio lets it pass while that job's startdelay lasts.`,
    );
  const waits = stage > 0 || waitFor !== undefined;
  const low = job.count('iodepth_low') ?? 0;
  const weight = job.count('flow');
  return {
    afterPrevious: (stage > 0 && own === first) || undefined,
    waitFor: waitFor && [waitFor],
    // fio counts the delay from its own start, and not from the end of what the job waits for.
    [waits ? 'notBefore' : 'delay']: timeText(delayUs),
    ramp: timeText(job.time('ramp_time')),
    duration: timeText(job.time('runtime')),
    stops: stopsOf(own, all),
    refillAt: low > 0 && low < depthOf(job) ? low : undefined,
    think: thinkOf(job),
    share: weight ? { weight, group: `flow_id ${job.count('flow_id') ?? 0}` } : undefined,
    steadyState: steadyStateOf(own, note),
    latencyTarget: latencyTargetOf(job),
  };
}
