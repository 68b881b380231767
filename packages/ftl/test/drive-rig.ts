import { Nand } from '@flashlab/nand';
import { blocksNeeded, createFtl, recoverFtl, SectorDevice } from '../src/index.js';
import { range } from './rig.js';

/** A drive that keeps data and can be recovered. Its logical pages are single sectors, and write n stores n. */
export function driveRig(options, { scheme = 'page', logicalPages, spare = 0, context: more = {}, ...chip }) {
  const shape = { pagesPerBlock: 4, pageBytes: 512, ...chip };
  const drive = { ...shape, ...more, dies: shape.channels ?? 1, logicalPages };
  const blocksPerDie = blocksNeeded(scheme, drive, options) + spare;
  const nand = new Nand({ blocksPerDie, payloads: true, serials: true, ...shape });
  const context = { nand, logicalPages, ...more };
  const use = (ftl) => Object.assign(rig, { ftl, device: new SectorDevice(ftl, context) });
  let writes = 0;
  const rig = {
    nand,
    context,
    /** What each page last had acknowledged. */
    written: new Array(logicalPages).fill(0),
    write(pages, stream = 0) {
      for (const page of pages) {
        rig.device.write(page, 1, Uint32Array.of(++writes), stream);
        rig.written[page] = writes;
      }
    },
    readAll: () => [...rig.device.read(0, logicalPages)],
    physicalPages: (count) => range(count).map((page) => rig.ftl.layer.pageOf(rig.ftl.inspect().locate(page))),
    powerCycle() {
      nand.restorePower();
      use(recoverFtl(scheme, context, options));
    },
    /** The nanoseconds that some work takes: command 1, read 10, program 100, erase 1,000, and 8 a page on the bus. */
    timeOf(work) {
      const clock = nand.startClock({ commandNs: 1, readNs: 10, programNs: 100, eraseNs: 1000, transferNs: 8 });
      clock.begin();
      work();
      clock.end(0);
      return clock.advance() === 0 ? clock.nowNs : undefined;
    },
  };
  return use(createFtl(scheme, context, options));
}
