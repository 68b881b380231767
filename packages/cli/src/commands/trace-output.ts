import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { createGzip } from 'node:zlib';
import { InputError } from '@flashlab/drive';
import { checkWritable, writeOutput } from '@flashlab/study/files';
import { formatTrace, type Workload, writableFormats } from '@flashlab/workload';
import type { Command } from 'commander';
import { warn } from '../output/print.js';
import { parsePairs } from './flags.js';

export const FORMAT_NAMES = `${writableFormats.map(({ name }) => name).join(', ')} (default: native, or fio for an .iolog file)`;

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
