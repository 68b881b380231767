// The prefetcher over another store: a file behind four connections that take 2 ms a fetch.
import { readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { Prefetcher } from '@flashlab/prefetch';

const file = readFileSync(new URL(import.meta.url));
const unitBytes = 16;

const store = {
  unitBytes,
  units: Math.ceil(file.length / unitBytes),
  queues: 4,
  fetch(unit, done, fail) {
    setTimeout(2, file.subarray(unit * unitBytes, (unit + 1) * unitBytes)).then(done, fail);
  },
};

for (const policy of ['none', 'adaptive']) {
  const prefetcher = new Prefetcher(store, { policy, bufferBytes: 1024 });
  const pieces = [];
  for (let offset = 0; offset < file.length; offset += unitBytes)
    pieces.push(...(await prefetcher.read(offset, unitBytes)));
  if (!Buffer.concat(pieces).equals(file)) throw new Error('the file came back changed');
  console.log(`${policy}: ${Math.round(100 * prefetcher.results().hitRatio)}% of units were there or on their way`);
}
