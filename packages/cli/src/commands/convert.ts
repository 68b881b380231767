import { filter, type OpName, readTrace, traceOptionsSchema } from '@flashlab/workload';
import type { Command } from 'commander';
import { parse } from '../scenario/parse.js';
import { addSchemaFlags, splitList } from './flags.js';
import { addTraceOutputFlags, FORMAT_NAMES, writeTrace } from './trace-output.js';

export function define(command: Command): void {
  command
    .argument('<file>', 'a trace; - is standard input')
    .option('--to <format>', FORMAT_NAMES, 'native')
    .option('--ops <list>', 'keep only these, such as read,trim');
  addTraceOutputFlags(command);
  const readerFlags = addSchemaFlags(command, traceOptionsSchema, 'Options of the reader:');
  command.action(async (path: string, { to, ops }) => {
    const trace = readTrace(path, parse(traceOptionsSchema, readerFlags()));
    const workload = ops === undefined ? trace : filter(trace, { ops: splitList(ops) as OpName[] });
    await writeTrace(command, workload, to, [path], trace.hasVolumes);
  });
}
