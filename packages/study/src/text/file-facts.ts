import { type FileTotals, formatBytes } from '@flashlab/workload';
import { list, number, plural } from './format.js';

/** What was done to files, and how many bytes each layer wrote for one that it was given. */
export function fileFacts(files: FileTotals | undefined, waf?: number | null): [name: string, text: string][] {
  if (!files) return [];
  const { userBytes, bytesWritten, bytesRead, syncs, drive, amplification } = files;
  const layers = Object.entries({
    application: amplification.application,
    'file system': amplification.fileSystem,
    drive: waf,
  }).filter((layer): layer is [string, number] => typeof layer[1] === 'number');
  const product = layers.reduce((total, [, factor]) => total * factor, 1);
  const factors = layers.map(([name, factor]) => `${number(factor)} (${name})`).join(' x ');
  const facts: [string, string][] = [
    [
      'Files',
      list(
        `${formatBytes(bytesWritten)} written${userBytes ? ` for ${formatBytes(userBytes)} of the user's` : ''}`,
        `${formatBytes(bytesRead)} read`,
        plural(syncs, 'sync'),
      ),
    ],
    [
      '  to drive',
      list(
        formatBytes(drive.bytesWritten),
        drive.journalBytes > 0 && `${formatBytes(drive.journalBytes)} of it by the journal`,
        drive.cleanerBytes > 0 && `${formatBytes(drive.cleanerBytes)} of it by the log's cleaner`,
      ),
    ],
  ];
  if (layers.length > 0) facts.push(['  amplified', layers.length > 1 ? `${number(product)} = ${factors}` : factors]);
  return facts;
}
