// The same overwrites and reads on a conventional drive, and on a zoned one under a log that the host keeps.
// The host's GC counts in the WAF, and its reads and appends queue with the user's.
import { createDrive, createZonedDrive } from '@flashlab/drive';
import { hotcold, Workload } from '@flashlab/workload';

const MIB = 2 ** 20;
const PAGE = 16_384;
const LOGICAL_BYTES = 192 * MIB;
const PAGES = LOGICAL_BYTES / PAGE;
const REQUESTS = 100_000;
const WARMUP = REQUESTS / 2;
const GAP_NS = 600_000;
/** How many pages the host's GC moves at a time. */
const COPIERS = 4;

// Both get 256 MiB of the same flash, a quarter of it spare, and the same buffer.
const device = {
  channels: 4,
  diesPerChannel: 2,
  blocksPerDie: 128,
  pagesPerBlock: 16,
  pageSize: PAGE,
  timing: { read: '60us', program: '700us', erase: '3ms', transfer: '14us' },
};
const writeBuffer = { size: '1MiB', watermark: 0, powerProtected: true };

// Half are reads. A tenth of the pages take nine tenths of the requests, which come at a steady pace.
const classes = [
  { share: 0.1, space: 0.9 },
  { share: 0.9, space: 0.1, stream: 1 },
];
const drawn = [
  ...hotcold({ classes, readRatio: 0.5, requests: REQUESTS }, { capacity: LOGICAL_BYTES, pageSize: PAGE }),
];
const requests = drawn.map(({ op, offsetBytes }, at) => ({ op, offsetBytes, lengthBytes: PAGE, timeNs: at * GAP_NS }));
const hot = new Set(drawn.filter(({ stream }) => stream === 1).map(({ offsetBytes }) => offsetBytes / PAGE));

/** A page map over appends. When few zones are free, it copies what is live out of the emptiest, and resets that. */
class HostLog {
  /** By log, the zone that it is filling. */
  heads = {};
  /** By page, its address. */
  where = new Map();
  cleaning = false;

  /** @param logOf names the log for a page; each log fills zones of its own */
  constructor(drive, logOf) {
    this.drive = drive;
    this.zones = Array.from({ length: drive.zones }, (_, zone) => ({
      start: zone * drive.zoneBytes,
      live: new Set(),
      used: 0,
      landed: 0,
    }));
    this.free = [...this.zones];
    this.logOf = logOf;
  }

  read(page, onDone) {
    this.drive.submit({ op: 'read', offsetBytes: this.where.get(page), lengthBytes: PAGE }, onDone);
  }

  write(page) {
    this.append(this.logOf(page, false), (address) => this.map(page, address));
    this.clean();
  }

  append(log, onLanded) {
    const { heads } = this;
    if (!heads[log] || heads[log].used === this.drive.zoneCapacityBytes) heads[log] = this.free.shift();
    const zone = heads[log];
    if (!zone) throw new Error('GC has fallen behind: slow the requests down, or give it more spare');
    zone.used += PAGE;
    this.drive.submit({ op: 'append', offsetBytes: zone.start, lengthBytes: PAGE }, ({ status, landedBytes }) => {
      if (status !== 'success') throw new Error(`an append was refused: ${status}`);
      zone.landed += PAGE;
      onLanded(landedBytes);
    });
  }

  map(page, address) {
    const zoneOf = (bytes) => this.zones[Math.floor(bytes / this.drive.zoneBytes)];
    zoneOf(this.where.get(page))?.live.delete(page);
    zoneOf(address).live.add(page);
    this.where.set(page, address);
  }

  clean() {
    if (this.cleaning || this.free.length > 2) return;
    this.cleaning = true;
    const full = this.zones.filter(({ landed }) => landed === this.drive.zoneCapacityBytes);
    const victim = full.reduce((best, zone) => (zone.live.size < best.live.size ? zone : best));
    const pages = [...victim.live];
    let copiers = COPIERS;
    const next = () => {
      const page = pages.pop();
      if (page !== undefined) this.copy(page, victim, next);
      else if (--copiers === 0) this.recycle(victim);
    };
    for (let copier = 0; copier < COPIERS; copier++) next();
  }

  /** The user may overwrite the page at any point of this, and then the copy is dead. */
  copy(page, victim, onDone) {
    if (!victim.live.has(page)) return onDone();
    this.read(page, () =>
      this.append(this.logOf(page, true), (address) => {
        if (victim.live.has(page)) this.map(page, address);
        onDone();
      }),
    );
  }

  recycle(zone) {
    this.drive.submit({ op: 'reset', offsetBytes: zone.start }, () => {
      zone.used = zone.landed = 0;
      this.free.push(zone);
      this.cleaning = false;
      this.clean();
    });
  }
}

async function onZones(logOf) {
  const drive = await createZonedDrive({ device: { ...device, spareFactor: 0 }, ftl: 'zoned', writeBuffer });
  const log = new HostLog(drive, logOf);
  for (let page = 0; page < PAGES; page++) log.write(page);
  drive.advance();
  const startNs = drive.nowNs;
  const latenciesNs = [];
  let [programsBefore, writes] = [0, 0];
  for (const [index, { op, offsetBytes, timeNs }] of requests.entries()) {
    drive.advance(startNs + timeNs);
    if (index === WARMUP) [programsBefore, writes] = [drive.nand.counts.programs, 0];
    if (op === 'read') log.read(offsetBytes / PAGE, ({ latencyNs }) => index >= WARMUP && latenciesNs.push(latencyNs));
    else {
      log.write(offsetBytes / PAGE);
      writes++;
    }
  }
  drive.advance();
  latenciesNs.sort((a, b) => a - b);
  const us = (share) => latenciesNs[Math.ceil(share * latenciesNs.length) - 1] / 1000;
  return {
    waf: (drive.nand.counts.programs - programsBefore) / writes,
    p50Us: us(0.5),
    p99Us: us(0.99),
    p999Us: us(0.999),
  };
}

async function conventional(ftl) {
  const drive = await createDrive({
    device: { ...device, logicalSize: LOGICAL_BYTES },
    writeBuffer,
    warmup: `${WARMUP} requests`,
    ftl: { scheme: 'page', superblocks: true, ...ftl },
    host: { arrivals: 'timestamps', queueDepth: 1024 },
  });
  const { waf, time } = drive.run(Workload.from(requests, { hasTimes: true }));
  return { waf, ...time.latency.read };
}

const rows = {
  'conventional, GC a block at a time': await conventional({}),
  'conventional, in steps, copies apart': await conventional({ gcSteps: true, separateCopies: true }),
  'zoned, one log': await onZones(() => 'all'),
  'zoned, copies apart': await onZones((_page, isCopy) => (isCopy ? 'copies' : 'fresh')),
  'zoned, and the host knows what is hot': await onZones((page) => (hot.has(page) ? 'hot' : 'cold')),
};
const line = (name, ...cells) => console.log(name.padEnd(38) + cells.map((cell) => cell.padStart(10)).join(''));
line('End-to-end WAF, and read latency in us', 'WAF', 'p50', 'p99', 'p99.9');
for (const [name, { waf, p50Us, p99Us, p999Us }] of Object.entries(rows)) {
  line(name, waf.toFixed(2), ...[p50Us, p99Us, p999Us].map((us) => us.toFixed(0)));
}
