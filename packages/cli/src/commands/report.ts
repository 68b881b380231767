import { join } from 'node:path';
import { SCHEMA_VERSION } from '@flashlab/drive/internal';
import { REPORTABLE_KINDS, type Reportable, reportCharts, reportHtml } from '@flashlab/study';
import { checkWritable, makeFolder, readText, writeOutput } from '@flashlab/study/files';
import type { Command } from 'commander';
import { isData } from '../data.js';
import { InputError, isBadInput, messageOf } from '../errors.js';
import { tell } from '../output/print.js';

const MAX_RESULT_BYTES = 2 ** 29 - 2 ** 17;

function readResult(path: string): Reportable {
  const wanted = `the JSON of ${REPORTABLE_KINDS.join(', ')}`;
  const text = readText(path, MAX_RESULT_BYTES, `${path}: is too large for a report`);
  let document: unknown;
  try {
    document = JSON.parse(text);
  } catch (error) {
    throw new InputError(`${path}: is not JSON (${messageOf(error)}); a report is made from ${wanted}`);
  }
  if (!isData(document) || !REPORTABLE_KINDS.includes(String(document.kind)))
    throw new InputError(`${path}: is not ${wanted}`);
  if (document.schemaVersion !== SCHEMA_VERSION) {
    throw new InputError(
      `${path}: has schemaVersion ${document.schemaVersion}, and this release reads ${SCHEMA_VERSION}`,
    );
  }
  return document as unknown as Reportable;
}

async function saveCharts(document: Reportable, folder: string): Promise<void> {
  const charts = await reportCharts(document);
  makeFolder(folder);
  for (const { name, svg } of charts) await writeOutput(join(folder, name), svg);
  tell(`Wrote ${charts.length} chart(s) to ${folder}.`);
}

export function define(command: Command): void {
  command
    .argument('<result>', 'the JSON of run, compare, sweep or reproduce; - is standard input')
    .option('-o, --output <file>', "the page (default: the result's name with .html, or standard output for -)")
    .option('--html <file>', 'the same as --output')
    .option('--svg <folder>', 'save each chart as a file, and make a page only if one is named');
  command.action(async (path: string, { html, output = html, svg }) => {
    const page = output ?? (svg === undefined ? path.replace(/(?<!^-)(\.json)?$/i, '.html') : undefined);
    const document = readResult(path);
    checkWritable(page, [path]);
    try {
      if (svg !== undefined) await saveCharts(document, svg);
      if (page !== undefined) await writeOutput(page, await reportHtml(document));
    } catch (error) {
      if (isBadInput(error) || !(error instanceof TypeError)) throw error;
      throw new InputError(`${path}: is not a whole ${document.kind} result (${error.message})`);
    }
    if (output === undefined && page !== undefined && page !== '-') tell(`Wrote ${page}.`);
  });
}
