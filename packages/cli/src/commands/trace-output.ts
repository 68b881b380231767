import { dirname, join, parse } from 'node:path';
import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { createGzip } from 'node:zlib';
import { InputError } from '@flashlab/drive';
import { checkWritable, writeOutput } from '@flashlab/study/files';
import { formatFioReplay, formatTrace, type Workload, writableFormats } from '@flashlab/workload';
import type { Command } from 'commander';
import { warn } from '../output/print.js';
import { parsePairs } from './flags.js';

const FIO_STREAMS = 'fio-streams';
export const FORMAT_NAMES = `${writableFormats.map(({ name }) => name).join(', ')}, or ${FIO_STREAMS} for a job with a log and a placement handle for each stream (default: native, or fio for an .iolog file)`;

export function addTraceOutputFlags(command: Command): void {
  command
    .option('-o, --output <file>', 'where to write; a name ending in .gz is compressed', '-')
    .option('--target <file>', 'the file that a fio iolog reads and overwrites (default: flashlab.img)')
    .option('--units <pairs>', 'of the five columns of mqsim and disksim: time=us,offset=bytes,length=4KiB,read=0');
}

/**
 * While a file is being written, Ctrl-C is heard only between turns of the event loop. The first piece may take a whole
 * walk through the workload, so it is made at once, while Ctrl-C still ends the process by itself.
 */
function interruptible(pieces: Iterable<string>): AsyncIterable<Uint8Array> {
  const rest = pieces[Symbol.iterator]();
  let piece = rest.next();
  return (async function* () {
    for (; !piece.done; piece = rest.next()) {
      if (piece.value === '') await nextTurn();
      else yield Buffer.from(piece.value);
    }
  })();
}

function gzipped(pieces: AsyncIterable<Uint8Array>): Readable {
  const gzip = createGzip();
  return Readable.from(pieces)
    .on('error', (error) => gzip.destroy(error))
    .pipe(gzip);
}

/** The job goes last, so that there is never a new job without its logs. */
async function writeReplay(command: Command, workload: Workload, inputs: readonly string[]): Promise<void> {
  const { output, target, units } = command.opts();
  if (output === '-' || /\.gz$/i.test(output))
    throw new InputError(`${FIO_STREAMS} writes a job file with logs beside it; name the job, as in -o replay.fio`);
  if (units !== undefined) throw new InputError(`${FIO_STREAMS} has no use for --units`);
  const warnings = new Set<string>();
  const replay = formatFioReplay(workload, { name: parse(output).name, target, warn: (text) => warnings.add(text) });
  const logs = replay.logs.map(({ file, text }) => ({ path: join(dirname(output), file), text }));
  for (const { path } of logs) checkWritable(path, inputs);
  for (const { path, text } of logs) await writeOutput(path, interruptible(text));
  await writeOutput(output, replay.job);
  for (const sentence of warnings) warn(sentence);
}

export async function writeTrace(
  command: Command,
  workload: Workload,
  format: string | undefined,
  inputs: readonly string[],
  hasVolumes: boolean = false,
): Promise<void> {
  const { output, target, units } = command.opts();
  checkWritable(output, inputs);
  const packed = /\.(zst|bz2|xz|zip|tgz|tar(\.gz)?)$/i.exec(output)?.[0];
  if (packed)
    throw new InputError(
      `${output}: ${packed} can be read but not written; use .gz, or pipe into the program that packs`,
    );
  if (format === FIO_STREAMS) return writeReplay(command, workload, inputs);
  const warnings = new Set<string>();
  const pieces = formatTrace(workload, format ?? (/\.iolog(\.gz)?$/i.test(output) ? 'fio' : 'native'), {
    target,
    units: units === undefined ? undefined : parsePairs('--units', units),
    hasVolumes,
    warn: (sentence) => warnings.add(sentence),
  });
  const bytes = interruptible(pieces);
  await writeOutput(output, /\.gz$/i.test(output) ? gzipped(bytes) : bytes);
  for (const sentence of warnings) warn(sentence);
}
