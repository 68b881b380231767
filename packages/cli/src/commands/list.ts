import {
  PRESETS,
  prefetchSchema,
  SCHEMA_VERSION,
  SCHEMES,
  scenarioJsonSchema,
  suggest,
  writeBufferSchema,
} from '@flashlab/drive/internal';
import { pageMappedParts } from '@flashlab/ftl';
import { prefetchPolicies } from '@flashlab/prefetch';
import { STUDIES } from '@flashlab/study';
import { factsText, label } from '@flashlab/study/text';
import { readableFormats, workloadKinds, writableFormats } from '@flashlab/workload';
import type { Command } from 'commander';
import type * as z from 'zod';
import { InputError } from '../errors.js';
import { print, printJson } from '../output/print.js';
import { describeField, fieldsOf } from './flags.js';

interface Item {
  name: string;
  summary?: string;
  options?: z.ZodType;
  device?: object;
}

const named = (table: Record<string, Omit<Item, 'name'>>): Item[] =>
  Object.entries(table).map(([name, item]) => ({ name, ...item }));

const TOPICS: Record<string, { title: string; items: readonly Item[] }> = {
  schemes: { title: 'FTL schemes (ftl.scheme)', items: SCHEMES },
  gc: { title: 'GC policies (ftl.gc)', items: pageMappedParts.gc },
  placement: { title: 'Placement in multistream (ftl.placement)', items: pageMappedParts.placement },
  wearLevelling: { title: 'Wear levelling (ftl.wearLevelling)', items: pageMappedParts.wearLevelling },
  prefetch: {
    title: 'Prefetch policies (prefetch.policy)',
    items: prefetchPolicies.map((policy) => ({ ...policy, options: prefetchSchema })),
  },
  parts: {
    title: 'Other parts of the drive',
    items: [
      {
        name: 'writeBuffer',
        summary: 'a write buffer in RAM that coalesces writes and serves reads',
        options: writeBufferSchema,
      },
      { name: 'ftl.idleGcBlocks', summary: 'GC in idle time, when timestamps are replayed' },
    ],
  },
  workloads: { title: 'Workloads (workload.kind)', items: workloadKinds },
  formats: { title: 'Trace formats read (--format)', items: readableFormats },
  writers: { title: 'Trace formats written (convert --to)', items: writableFormats },
  presets: { title: 'Drives (device.preset)', items: named(PRESETS) },
  studies: { title: 'Studies (reproduce)', items: STUDIES },
};

function details({ name, summary, options, device }: Item): string {
  const fields = Object.entries(options ? fieldsOf(options) : {}).map(([key, field]): [string, string] => [
    `  ${key}`,
    describeField(field) || `{${Object.keys(field.properties ?? {}).join(', ')}}`,
  ]);
  return [`${name}: ${summary}`, device && `  ${label(device)}`, fields.length > 0 && factsText(fields)]
    .filter(Boolean)
    .join('\n');
}

export function define(command: Command): void {
  command
    .argument('[name]', 'a topic such as `schemes`; one thing such as `sbfast`, for its options; or `schema`')
    .option('--json', 'print the list as JSON');
  command.action((name: string | undefined, { json }) => {
    if (name === 'schema') return printJson(scenarioJsonSchema());
    const wanted = (topic: string, item: Item): boolean => name === undefined || name === topic || name === item.name;
    const topics = Object.entries(TOPICS)
      .map(([topic, { title, items }]) => ({ topic, title, items: items.filter((item) => wanted(topic, item)) }))
      .filter(({ items }) => items.length > 0);
    if (topics.length === 0)
      throw new InputError(
        `"${name}" is not on offer. ${suggest(name, [...Object.keys(TOPICS), ...SCHEMES.map((each) => each.name)])}`,
      );
    if (json) {
      const plain = ({ name: itemName, summary, options, device }: Item) => ({
        name: itemName,
        summary,
        options: options && fieldsOf(options),
        device,
      });
      return printJson({
        schemaVersion: SCHEMA_VERSION,
        kind: 'list',
        ...Object.fromEntries(topics.map(({ topic, items }) => [topic, items.map(plain)])),
      });
    }
    const brief = name === undefined || name in TOPICS;
    const text = (items: Item[]): string =>
      brief ? factsText(items.map((item) => [`  ${item.name}`, item.summary ?? ''])) : items.map(details).join('\n');
    print(topics.map(({ title, items }) => `${title}\n${text(items)}`).join('\n\n'));
    if (brief) print('\n`flashlab list NAME` shows the options of one.');
  });
}
