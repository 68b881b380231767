// A parity array of four drives, one of which also has a writer and so collects garbage. A stripe is as slow as its
// slowest member, unless a read that is late is rebuilt from the parity.
import { createDrive, runTogether } from '@flashlab/drive';
import { Random } from '@flashlab/workload';

const CHUNK = 4096;
const MEMBERS = 4;

async function readLatencies({ writing, rebuildAfterNs }) {
  const member = () => createDrive({ device: 'small', precondition: 'steady' });
  const drives = await Promise.all(Array.from({ length: MEMBERS }, member));
  const [first] = drives;
  const random = new Random(1, 'array');
  const anyChunk = () => random.below(first.sizeBytes / CHUNK) * CHUNK;
  const latenciesNs = [];

  /** Any three of a stripe's four chunks give its data. The parity moves on with each stripe. */
  async function readStripe(offset) {
    const parity = drives[(offset / CHUNK) % MEMBERS];
    const reads = drives.filter((drive) => drive !== parity).map((drive) => drive.read(offset, CHUNK));
    const data = Promise.all(reads).then(() => 'read');
    if (!rebuildAfterNs || (await Promise.race([data, first.sleep(rebuildAfterNs)]))) return data;
    reads.push(parity.read(offset, CHUNK));
    return Promise.any(reads.map((late) => Promise.all(reads.filter((read) => read !== late))));
  }

  async function timeRead() {
    const startNs = first.nowNs;
    await readStripe(anyChunk());
    latenciesNs.push(first.nowNs - startNs);
  }

  await runTogether(drives, async () => {
    const commands = [];
    for (let tick = 0; tick < 5000; tick++) {
      if (writing && tick % 20 === 0) commands.push(first.write(anyChunk(), CHUNK));
      commands.push(timeRead());
      await first.sleep(500_000);
    }
    await Promise.all(commands);
  });
  return latenciesNs.sort((a, b) => a - b);
}

const line = (name, ...cells) => console.log(name.padEnd(34) + cells.map((cell) => cell.padStart(8)).join(''));
line('Reads of a stripe, in us', 'p50', 'p99');
for (const [name, options] of [
  ['all members quiet', {}],
  ['one member collects garbage', { writing: true }],
  ['and late reads are rebuilt', { writing: true, rebuildAfterNs: 100_000 }],
]) {
  const sorted = await readLatencies(options);
  line(name, ...[0.5, 0.99].map((share) => (sorted[Math.ceil(share * sorted.length) - 1] / 1000).toFixed(0)));
}
