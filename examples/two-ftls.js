// A generator of your own, fed into two FTLs.
import { createFtl, SectorDevice } from '@flashlab/ftl';
import { Nand } from '@flashlab/nand';
import { mix, SECTOR_BYTES, uniform, Workload } from '@flashlab/workload';

const MIB = 2 ** 20;
const logicalPages = (64 * MIB) / 4096;

// A journal that goes round the first 8 MiB, among random writes to the rest.
const journal = Workload.from(function* () {
  for (let index = 0; index < 20_000; index++) {
    yield { op: 'write', offsetBytes: (index * 16_384) % (8 * MIB), lengthBytes: 16_384, stream: 1 };
  }
});
const workload = mix([journal, uniform({ requests: 20_000, range: { start: '8MiB' } }, { capacity: '64MiB' })]);

for (const scheme of ['page', 'multistream']) {
  const context = { nand: new Nand({ blocksPerDie: 288, pagesPerBlock: 64 }), logicalPages };
  const device = new SectorDevice(createFtl(scheme, context), context);
  device.write(0, device.sectors);
  for (const { offsetBytes, lengthBytes, stream } of workload) {
    device.write(offsetBytes / SECTOR_BYTES, lengthBytes / SECTOR_BYTES, undefined, stream);
  }
  console.log(`${scheme}: WAF ${(context.nand.counts.programs / device.pagesWritten).toFixed(2)}`);
}
