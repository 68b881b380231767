import { checkWritable, statOf } from '@flashlab/study/files';
import { parseOptions } from '@flashlab/study/text';
import { filter, Op, type OpName, readTrace, traceFiles, traceOptionsSchema, Workload } from '@flashlab/workload';
import type { Command } from 'commander';
import * as z from 'zod';
import { addReaderFlags, splitList } from './flags.js';
import { addTraceOutputFlags, FORMAT_NAMES, writeTrace } from './trace-output.js';

const opName = z.enum(Object.keys(Op) as OpName[]);

/** Passes on the batches that it empties too, so that Ctrl-C is heard while nothing is kept. */
function only(ops: OpName[], trace: Workload): Workload {
  return new Workload(function* (warn) {
    for (const batch of trace.batches(warn)) {
      const [kept] = filter(new Workload(() => [batch]), { ops }).batches();
      if (!kept) batch.size = 0;
      yield kept ?? batch;
    }
  }, trace.hasTimes);
}

export function define(command: Command): void {
  command
    .argument('<file>', 'a trace; - is standard input')
    .option('--to <format>', FORMAT_NAMES)
    .option('--ops <list>', 'keep only these, such as read,trim');
  addTraceOutputFlags(command);
  const readerFlags = addReaderFlags(command);
  command.action(async (path: string, { to, ops, output }) => {
    const trace = readTrace(path, parseOptions(traceOptionsSchema, readerFlags()));
    const workload =
      ops === undefined
        ? trace
        : only(
            splitList(ops).map((op) => parseOptions(opName, op, ['--ops'])),
            trace,
          );
    const inputs = traceFiles(path);
    checkWritable(output, inputs);
    // A wait for a pipe cannot be interrupted once the file is open, so the pipe is read to its end first.
    if (output !== '-' && !statOf(inputs[0])?.isFile()) for (const _ of trace.batches());
    await writeTrace(command, workload, to, inputs, trace.hasVolumes);
  });
}
