// fio's plain output, of versions 2 and 3, as people paste it: among other text, indented, or quoted in Markdown.
import type { Entry, FioRun, Side } from './fio-output.js';

/** fio announces each job before it starts, and opens the job's figures with a second kind of line. */
const ANNOUNCEMENT = /^(.*?): \(g=(\d+)\): rw=(\w+), bs=(.*?), ioengine=([^\s,]+), iodepth=(\d+)/;
const HEADING = /^(.*?): \(groupid=(\d+), jobs=(\d+)\): err= ?(\d+)/;
const COMMAND = /(?:^|[\s/`])fio\s+(?=.*--?(?:name|rw|readwrite)[= ])(-.*)/;
const SIDE = /^(read|write|trim|mixed) ?: .*\biops=\s*([\d.]+)([kM]?)/i;
const MICROSECONDS: Record<string, number> = { nsec: 1e-3, usec: 1, msec: 1e3 };
const MULTIPLES: Record<string, number> = { '': 1, k: 1e3, K: 1e3, M: 1e6 };
/** What the announcement or the heading says better than the command line. */
const ANNOUNCED = /^(rw|readwrite|bs|blocksize|ioengine|iodepth|numjobs|name)$/;

export const isFioText = (text: string): boolean => /\(groupid=\d+, +jobs=\d+\\?\)/.test(text);

interface Announced {
  name: string;
  group: number;
  options: [string, string][];
}

function plain(line: string): string {
  return (
    line
      // biome-ignore lint/suspicious/noControlCharactersInRegex: a terminal's colours.
      .replace(/\u001b\[[\d;]*[a-z]/gi, '')
      .replace(/&gt;/g, '>')
      .replace(/&nbsp;|\s+/g, ' ')
      .replace(/<\/?(br|pre|code) ?\/?>|\*\*|`+|\\(?=[[\]()|_*<>])/g, '')
      .replace(/^[\s>]+| $/g, '')
  );
}

/** `4096B`, `16.0KiB`, `128kB` or, in version 2, `4K`. */
function bytesIn(text: string): number {
  const [, digits, prefix = '', rest] = /^([\d.]+)([kmg])?(i?B)?$/i.exec(text) ?? [];
  const bytes =
    Number(digits) * (rest === 'B' && prefix === 'k' ? 1000 : 1024) ** ' kmg'.indexOf(prefix.toLowerCase() || ' ');
  return prefix ? Math.round(bytes / 512) * 512 : bytes;
}

function announced([, name, group, rw, sizes, ioengine, iodepth]: RegExpExecArray): Announced {
  const ranges = [...sizes.matchAll(/([\d.]+[a-z]*)-([\d.]+[a-z]*)/gi)].map(
    ([, least, most]) => `${bytesIn(least)}-${bytesIn(most)}`,
  );
  const isFixed = ranges.every((range) => new Set(range.split('-')).size === 1);
  const size: [string, string] = isFixed
    ? ['bs', ranges.map((range) => range.split('-')[0]).join()]
    : ['bsrange', ranges.join()];
  return { name, group: Number(group), options: [['rw', rw], size, ['ioengine', ioengine], ['iodepth', iodepth]] };
}

/** A job's options in a command are the global ones and those after its name. In a command with one job, all are. */
function optionsIn(command: string, job: string): [string, string][] {
  const all = [...command.matchAll(/(?:^|\s)--?([a-z_]\w*)(?:(?:=|\s+(?![-|>]))["']?([^\s"']*))?/g)];
  const isOneJob = all.filter(([, name]) => name === 'name').length <= 1;
  let section = 'global';
  return all.flatMap(([, name, value = '']): [string, string][] => {
    if (name === 'name') section = value;
    const applies = isOneJob || section === 'global' || section === job;
    return applies && !ANNOUNCED.test(name) && !value.includes('$') ? [[name, value]] : [];
  });
}

function sideOf([first, ...lines]: readonly string[], issued: number): Side {
  const [, , digits, multiple] = SIDE.exec(first) ?? [];
  const rounded = Number(digits) * MULTIPLES[multiple];
  const runtimeMs = Number(/(\d+)msec/.exec(first)?.[1] ?? 0);
  const text = lines.join('\n');
  const mean = (name: string): number | undefined => {
    const [, unit, value] = new RegExp(`^${name} \\((\\w+)\\): min=.*avg= ?([\\d.]+)`, 'm').exec(text) ?? [];
    return Number(value) * MICROSECONDS[unit] || undefined;
  };
  const p99 = (name: string): number | undefined => {
    const [, unit, table = ''] = new RegExp(`^${name} percentiles \\((\\w+)\\):((?:\\n+\\|.*)+)`, 'm').exec(text) ?? [];
    return Number(/\b99\.0*th=\[ ?(\d+)\]/.exec(table)?.[1]) * MICROSECONDS[unit] || undefined;
  };
  // The IOPS have three digits, and the count of requests all of them.
  const exact = (1000 * issued) / runtimeMs;
  return {
    iops: Math.abs(exact / rounded - 1) < 0.006 ? exact : rounded,
    runtimeMs,
    meanBytes: undefined,
    meanUs: mean('lat') ?? mean('clat'),
    p99Us: p99('lat') ?? p99('clat'),
  };
}

/** Which announcement tells of the entry, or why none does. A group's entry has the name of its first job. */
function optionsOf(name: string, group: number, jobs: number, all: readonly Announced[]): [string, string][] | string {
  const inGroup = all.filter((each) => each.group === group);
  const own = inGroup.filter((each) => jobs > 1 || each.name === name);
  if (own.length === 0) return `the line "${name}: (g=${group}): rw=..." is missing, which fio prints first`;
  const isAlike = own.every(({ options }) => options.join() === own[0].options.join());
  return isAlike ? own[0].options : 'jobs that differ in pattern, size or depth were reported as one';
}

function entryOf([heading, ...lines]: readonly string[], jobsAnnounced: readonly Announced[], command: string): Entry {
  const [, name, group, jobs, error] = HEADING.exec(heading) as RegExpExecArray;
  const text = lines.join('\n');
  const [reads = 0, writes = 0] = /^issued.*?total=(?:r=)?(\d+)(?:,|\/w=)(\d+)/m.exec(text)?.slice(1).map(Number) ?? [];
  const starts = [...lines.keys()].filter((at) => SIDE.test(lines[at]) || lines[at].startsWith('fsync/'));
  const [read, write, mixed] = Object.entries({ read: reads, write: writes, mixed: reads + writes }).map(
    ([op, issued]) => {
      const index = starts.findIndex((at) => lines[at].toLowerCase().startsWith(op));
      const side = index < 0 ? undefined : sideOf(lines.slice(starts[index], starts[index + 1]), issued);
      return side?.iops ? side : undefined;
    },
  );
  const found = optionsOf(name, Number(group), Number(jobs), jobsAnnounced);
  // A group's figures are of all its jobs, so an option of any counts.
  const members = jobsAnnounced.filter((each) => Number(jobs) > 1 && each.group === Number(group));
  const given = [...new Set([name, ...members.map((each) => each.name)])].flatMap((each) => optionsIn(command, each));
  // The mix is not announced, but the figures show it.
  const mix: [string, string][] =
    read && write ? [['rwmixread', `${Math.round((100 * read.iops) / (read.iops + write.iops))}`]] : [];
  const hasFlushes = Number(/^issued rwts: total=\d+,\d+,\d+,(\d+)/m.exec(text)?.[1]) > Number(jobs);
  return {
    name,
    group: Number(group),
    options: typeof found === 'string' ? [] : [...mix, ...given, ...found, ['numjobs', jobs]],
    obstacle: typeof found === 'string' ? found : hasFlushes ? 'it has flushes, as from fsync' : undefined,
    hasError: error !== '0',
    startMs: undefined,
    jobs: Number(jobs),
    depthShares: /^IO depths ?:(.*)/m
      .exec(text)?.[1]
      .match(/[\d.]+(?=%)/g)
      ?.map((percent) => Number(percent) / 100),
    read,
    write,
    mixed,
  };
}

function runOf(lines: readonly string[]): FioRun {
  const command = lines.map((line) => COMMAND.exec(line)?.[1]).findLast(Boolean);
  const jobs = lines.flatMap((line) =>
    ANNOUNCEMENT.test(line) ? announced(ANNOUNCEMENT.exec(line) as RegExpExecArray) : [],
  );
  const starts = [...lines.keys()].filter((at) => HEADING.test(lines[at]));
  const disks = lines.map((line) => /^([\w!/-]+): ios=(\d+)\/(\d+)/.exec(line)).filter((found) => found !== null);
  return {
    entries: starts.map((at, index) => entryOf(lines.slice(at, starts[index + 1]), jobs, command ?? '')),
    disks: disks.map(([, name, reads, writes]) => ({ name, requests: Number(reads) + Number(writes) })),
    showsOptions: command !== undefined,
  };
}

/** A command or an announcement that follows some figures starts another run. */
export function runsInText(text: string): FioRun[] {
  const runs: string[][] = [[]];
  let hasFigures = false;
  for (const line of text
    .replace(/\\\r?\n/g, ' ')
    .split(/\r\n?|\n/)
    .map(plain)) {
    if (hasFigures && (ANNOUNCEMENT.test(line) || COMMAND.test(line))) {
      runs.push([]);
      hasFigures = false;
    }
    hasFigures ||= HEADING.test(line);
    runs[runs.length - 1].push(line);
  }
  return runs.map(runOf);
}
