import { Readable } from 'node:stream';
import { createGzip } from 'node:zlib';
import { formatTrace, type Workload, writableFormats } from '@flashlab/workload';
import type { Command } from 'commander';
import { InputError } from '../errors.js';
import { checkWritable, writeOutput } from '../output/files.js';
import { warn } from '../output/print.js';

export const FORMAT_NAMES = `${writableFormats.map(({ name }) => name).join(', ')} (default: native, or fio for an .iolog file)`;

export function addTraceOutputFlags(command: Command): void {
  command
    .option('-o, --output <file>', 'where to write; a name ending in .gz is compressed', '-')
    .option('--target <file>', 'the file that a fio iolog reads and overwrites (default: flashlab.img)');
}

function gzipped(pieces: Iterable<string>): Readable {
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
  const { output, target } = command.opts();
  checkWritable(output, inputs);
  if (/\.zst$/i.test(output))
    throw new InputError(`${output}: zstd can be read but not written; use .gz, or pipe into zstd`);
  const warnings = new Set<string>();
  const pieces = formatTrace(workload, format ?? (/\.iolog(\.gz)?$/i.test(output) ? 'fio' : 'native'), {
    target,
    hasVolumes,
    warn: (sentence) => warnings.add(sentence),
  });
  await writeOutput(output, /\.gz$/i.test(output) ? gzipped(pieces) : pieces);
  for (const sentence of warnings) warn(sentence);
}
