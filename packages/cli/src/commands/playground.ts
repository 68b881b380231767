import { readFile } from 'node:fs/promises';
import { checkWritable, writeOutput } from '@flashlab/study/files';
import type { Command } from 'commander';
import { tell } from '../output/print.js';

export function define(command: Command): void {
  command.option('-o, --output <file>', 'the page; - is standard output', 'playground.html');
  command.action(async ({ output }) => {
    checkWritable(output);
    // scripts/bundle.mjs puts it beside the bundled program.
    await writeOutput(output, await readFile(new URL('./playground.html', import.meta.url), 'utf8'));
    if (output !== '-') tell(`Wrote ${output}. Open it in a browser; it needs no server and no network.`);
  });
}
