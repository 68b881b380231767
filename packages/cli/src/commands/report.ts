import { join } from 'node:path';
import { InputError } from '@flashlab/drive';
import { report } from '@flashlab/study';
import { checkWritable, makeFolder, readResult, writeOutput } from '@flashlab/study/files';
import type { Command } from 'commander';
import { tell } from '../output/print.js';

export function define(command: Command): void {
  command
    .argument('<result>', 'the JSON of run, compare, sweep, reproduce, clone or calibrate; - is standard input')
    .option('-o, --output <file>', "the page (default: the result's name with .html, or standard output for -)")
    .option('--html <file>', 'the same as --output')
    .option('--svg <folder>', 'save each chart as a file, and make a page only if one is named');
  command.action(async (path: string, { html, output = html, svg }) => {
    const page = output ?? (svg === undefined ? path.replace(/(?<!^-)(\.json)?$/i, '.html') : undefined);
    const result = readResult(path);
    checkWritable(page, [path]);
    const drawn = await report(result).catch((error) => {
      throw error instanceof TypeError
        ? new InputError(`${path}: is not a whole ${result.kind} result (${error.message})`)
        : error;
    });
    if (svg !== undefined) {
      makeFolder(svg);
      for (const chart of drawn.charts) await writeOutput(join(svg, chart.name), chart.svg);
      tell(`Wrote ${drawn.charts.length} chart(s) to ${svg}.`);
    }
    if (page !== undefined) await writeOutput(page, drawn.html);
    if (output === undefined && page !== undefined && page !== '-') tell(`Wrote ${page}.`);
  });
}
