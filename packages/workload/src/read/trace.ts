import * as z from 'zod';
import { parseOptions, type Warn, WorkloadError } from '../errors.js';
import { walkAlone } from '../files/mount.js';
import type { FileOperation } from '../files/operation.js';
import { Workload } from '../workload.js';
import { Collector } from './collector.js';
import { custom } from './formats/custom.js';
import { fio } from './formats/fio.js';
import { json } from './formats/headed.js';
import { BINARY_FORMATS, TEXT_FORMATS } from './formats/table.js';
import { type Input, inMemory, type TraceFiles } from './input.js';
import { isJson, tableOfJson } from './json.js';
import { merged } from './merged-trace.js';
import { COLUMN_OPTIONS, type ReaderOptions, readerFields } from './options.js';
import { openArchive } from './packed/archive.js';
import { Plausibility } from './plausibility.js';
import type { TraceSource } from './source.js';
import { Store } from './store.js';
import { openText } from './text-trace.js';
import { sniff } from './unpack.js';

export const readableFormats: readonly { name: string; summary: string }[] = [...TEXT_FORMATS, ...BINARY_FORMATS]
  .map(({ name, summary }) => ({ name, summary }))
  .sort((a, b) => (a.name < b.name ? -1 : 1));

export const traceOptionsSchema = z.strictObject({
  format: z
    .enum(readableFormats.map(({ name }) => name))
    .optional()
    .describe('default: recognised from the content'),
  ...readerFields,
});

export type TraceOptions = z.input<typeof traceOptionsSchema> & {
  /** Promises a single walk, so that a pipe needs no temporary copy. `hasTimes` may then turn true on the way. */
  once?: boolean;
  /** Files in memory, as bytes or text. A path is looked up here before the disk, which a browser does not have. */
  files?: TraceFiles | undefined;
};

/** A trace file as a workload. It is read anew on each walk, in constant memory. */
export class Trace extends Workload {
  readonly format: string;
  /** Whether the format has volumes; the file may still hold only one. */
  readonly hasVolumes: boolean;
  /** Whether the format leaves zone resets out, as fio's iolog does: a write at the start of a used zone implies one. */
  readonly impliesResets: boolean;
  /** @internal */
  readonly recording: TraceSource['recording'];
  /** Of the latest walk. */
  skippedLines = 0;
  volumeNames: ReadonlyMap<number, string> = new Map();

  /** @internal */
  constructor(source: TraceSource, options: ReaderOptions, once: boolean) {
    const { name } = source;
    const keep = ({ skippedLines, volumeNames, batch }: Collector): void => {
      const hasTimes = this.hasTimes || batch.timeNs[batch.size - 1] > 0;
      Object.assign(this, { skippedLines, volumeNames, hasTimes });
    };
    super(function* (warn) {
      const collector = new Collector(name, options, source.timesFromZero);
      const plausibility = new Plausibility(source.assumed);
      const { batch } = collector;
      const see = (): void => {
        keep(collector);
        plausibility.see(batch);
      };
      for (const note of source.notes) warn(`${name}: ${note}`);
      try {
        for (batch.progress of source.read(collector, once)) {
          see();
          yield batch;
          batch.size = 0;
        }
        collector.check();
        batch.progress = 1;
        see();
        if (batch.size > 0) yield batch;
      } finally {
        batch.size = 0;
        keep(collector);
        collector.report(warn);
        for (const warning of plausibility.warnings()) warn(`${name}: ${warning}`);
      }
    }, source.hasTimes);
    this.format = source.format;
    this.impliesResets = source.format === fio.name;
    this.hasVolumes = source.hasVolumes && !options.mergeVolumes;
    this.recording = source.recording;
  }

  /** What a strace log does to files, with no file system under it. `warn` hears of what the log cannot show. */
  operations(warn: Warn = () => {}): Iterable<FileOperation> {
    const source = this.recording?.source;
    if (!source) throw new WorkloadError(`the ${this.format} format has requests, and no file operations`);
    return { [Symbol.iterator]: () => source.operations(walkAlone(warn))[Symbol.iterator]() };
  }
}

type Options = z.output<typeof traceOptionsSchema>;

/** One trace, from its file or the files of its capture, some of which may be empty. */
function openFiles(name: string, files: readonly Input[], options: Options, once: boolean): TraceSource {
  const { offset, length } = options.columns ?? {};
  const named = options.format ?? (offset !== undefined && length !== undefined ? custom.name : undefined);
  const opening = named ? undefined : sniff(files.find((file) => file.sizeBytes !== 0) ?? files[0]);
  const binary = BINARY_FORMATS.find((format) => (opening ? format.fits(opening) : format.name === named));
  if (binary) return { ...binary.open(files, options), name, format: binary.name, takes: binary.takes };
  const file = files.find((each) => each.name === name) ?? files[0];
  if (named === json.name || ((named ?? custom.name) === custom.name && isJson(file)))
    return openText(tableOfJson(file), [json], options, once);
  const formats = TEXT_FORMATS.filter((format) =>
    named ? format.name === named : format !== custom && format !== json,
  );
  return openText(file, formats, options, once);
}

function openSource(name: string, files: readonly Input[], options: Options, once: boolean): TraceSource {
  const traces = files.length === 1 ? openArchive(files[0], sniff(files[0]), options.members?.map(String)) : undefined;
  if (!traces && options.members)
    throw new WorkloadError(`${name}: is no tar or zip archive, so it has no \`members\``);
  if (!traces) return openFiles(name, files, options, once);
  const sources = traces.map((each) => openFiles(each[0].name, each, options, false));
  return sources.length === 1 ? sources[0] : merged(name, sources);
}

/** Opens a trace: a path, `-` for standard input, or the file's bytes. It may be compressed, or in an archive. */
export function readTrace(file: string | Uint8Array, { once = false, files, ...given }: TraceOptions = {}): Trace {
  const options = parseOptions('the trace reader', traceOptionsSchema, given);
  if (options.readBit !== undefined && options.writeBit !== undefined)
    throw new WorkloadError('give readBit or writeBit, not both');
  const store = new Store(files);
  const inputs =
    typeof file === 'string' ? store.expand(file).map((path) => store.open(path)) : [inMemory('trace', file)];
  const source = openSource(inputs.length > 1 ? String(file) : inputs[0].name, inputs, options, once);
  const idle = [...COLUMN_OPTIONS, ...(['action', 'directory', 'fileSystem'] as const)].find(
    (key) => options[key] !== undefined && !source.takes.includes(key),
  );
  if (idle)
    throw new WorkloadError(
      `${source.name}: the ${source.format} format has no use for ${idle === 'fileSystem' ? 'a file system' : `\`${idle}\``}`,
    );
  return new Trace(source, options, once);
}

/** The files that reading `path` takes in: itself, or all those of a blktrace capture. */
export const traceFiles = (path: string): string[] => new Store().expand(path);
