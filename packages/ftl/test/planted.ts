// Two small FTLs for the fuzzer to find fault with. Each is correct unless one of its bugs is switched on by name.
import { PowerLoss } from '@flashlab/nand';

class Base {
  constructor({ nand, logicalPages }, bug) {
    Object.assign(this, { nand, bug, size: nand.geometry.pagesPerBlock, copies: 0 });
    this.map = new Int32Array(logicalPages).fill(-1);
    this.valid = new Int32Array(nand.geometry.blocks);
    this.free = [...this.valid.keys()].filter((block) => nand.writePointOf(block) === 0);
  }

  read(page) {
    if (this.map[page] >= 0) return this.nand.read(this.map[page]);
    return this.bug === 'an unwritten page reads as physical page 0' ? this.nand.read(0) : undefined;
  }

  trim(page) {
    if (this.bug === 'a trim leaves the valid count') this.map[page] = -1;
    else if (this.bug !== 'a trim is ignored') this.point(page, -1);
  }

  point(page, location) {
    const first = this.map[page] < 0 && location >= 0;
    if (this.map[page] >= 0) this.valid[Math.floor(this.map[page] / this.size)]--;
    if (first && this.bug === 'a first write invalidates physical page 0') this.lose(this.nand.spareOf(0), 0);
    if (location >= 0) this.valid[Math.floor(location / this.size)]++;
    this.map[page] = location;
  }

  lose(page, location) {
    if (this.map[page] === location) this.point(page, -1);
  }

  move(page, location) {
    this.nand.copy(this.map[page], location);
    this.point(page, location);
    if (this.bug !== 'copies are not counted') this.copies++;
  }

  recycle(block) {
    if (this.bug !== 'a block is reused without an erase') this.nand.erase(block);
    this.free.push(block);
  }

  counters() {
    return { copies: this.copies };
  }

  inspect() {
    return {
      locate: (page) => this.map[page],
      validPages: (block) => this.valid[block],
      roles: () => ({ ...this.roles(), free: this.free }),
    };
  }
}

class Paged extends Base {
  used = [];

  write(page, data) {
    const { bug, nand } = this;
    const early = bug === 'the old copy is dropped before the new is safe' ? this.map[page] : -1;
    if (early >= 0) this.point(page, -1);
    while (this.room() === 0 && this.free.length <= 1) this.collect();
    const location = this.next();
    // This FTL's caller has already merged the page, so the bug undoes that, as a driver without the read would.
    const short = bug === 'a short write zeroes the rest of its page' && this.map[page] >= 0;
    const old = short ? nand.payloadOf(this.map[page]) : [];
    nand.program(
      location,
      page,
      short && data[0] !== old[0] ? data.map((stamp, sector) => (stamp === old[sector] ? 0 : stamp)) : data,
    );
    this.point(page, location);
  }

  room() {
    return this.used.length === 0 ? 0 : this.size - this.nand.writePointOf(this.used.at(-1));
  }

  next() {
    if (this.room() === 0) this.used.push(this.free.shift());
    return (this.used.at(-1) + 1) * this.size - this.room();
  }

  collect() {
    const { bug, size, valid, nand } = this;
    const sign = bug === 'GC takes the fullest block' ? -1 : 1;
    const victim = this.used.reduce((best, block) => (sign * valid[block] < sign * valid[best] ? block : best));
    if (bug === 'GC spins when the victim has a valid page' && valid[victim] > 0) return;
    this.used = this.used.filter((block) => block !== victim);
    for (let offset = 0; offset < size - Number(bug === "GC skips a block's last page"); offset++) {
      const page = nand.spareOf(victim * size + offset);
      const revives = bug === 'GC revives a trimmed page' && page >= 0 && this.map[page] < 0;
      if (revives) this.point(page, victim * size + offset);
      if (this.map[page] === victim * size + offset) this.move(page, this.next());
    }
    if (bug === 'an empty victim is never freed' && this.room() === 0) nand.erase(victim);
    else this.recycle(victim);
  }

  roles() {
    return { used: this.used };
  }

  /** Copies everything out to RAM and writes it back, which is safe only because no second cut is let in. */
  static recover(context, bug) {
    const { nand } = context;
    const newest = new Map();
    for (let location = 0; location < nand.geometry.pages; location++) {
      const page = nand.spareOf(location);
      const stale =
        newest.has(page) &&
        (bug === 'recovery takes the first copy it sees' || nand.serialOf(newest.get(page)) > nand.serialOf(location));
      if (page >= 0 && !stale) newest.set(page, location);
    }
    const saved = [...newest].map(([page, location]) => [page, nand.read(location)]);
    const uninterrupted = (work) => {
      try {
        return work();
      } catch (error) {
        if (!(error instanceof PowerLoss)) throw error;
        nand.restorePower();
        return uninterrupted(work);
      }
    };
    return uninterrupted(() => {
      for (let block = 0; block < nand.geometry.blocks; block++) nand.erase(block);
      const ftl = new Paged(context, bug);
      for (const [page, data] of saved) ftl.write(page, data);
      return ftl;
    });
  }
}

/** BAST with one log block. */
class Logged extends Base {
  data = new Map();
  log = undefined;

  write(page, data) {
    const owner = Math.floor(page / this.size);
    if (this.log && this.log.owner !== owner && this.bug !== 'a log block takes the pages of another block')
      this.merge();
    this.log ??= { owner, block: this.free.shift(), pages: [] };
    const location = this.log.block * this.size + this.log.pages.push(page) - 1;
    this.nand.program(location, page, data);
    this.point(page, location);
    if (this.log.pages.length === this.size) this.merge();
  }

  merge() {
    const { bug, size } = this;
    const { owner, block, pages } = this.log;
    const inPlace =
      pages.every((page, offset) => page === owner * size + offset) ||
      (bug === 'a shuffled log block is switched in' && pages.length === size);
    const target = inPlace ? block : this.free.shift();
    const offsets = [...new Array(size).keys()];
    for (const offset of bug === 'a merge programs from the top down' ? offsets.reverse() : offsets) {
      const [page, slot] = [owner * size + offset, target * size + offset];
      if (!(this.map[page] >= 0)) continue;
      if (inPlace && offset < pages.length) this.point(page, slot);
      else if (bug !== 'a partial merge copies nothing in' || !inPlace) this.move(page, slot);
    }
    if (this.data.has(owner)) this.recycle(this.data.get(owner));
    if (!inPlace) this.recycle(block);
    if (!inPlace && bug === 'a full merge frees its log block twice') this.free.push(block);
    this.data.set(owner, target);
    this.log = undefined;
  }

  roles() {
    return { data: [...this.data.values()], log: this.log ? [this.log.block] : [] };
  }
}

const blocksNeeded = ({ logicalPages, pagesPerBlock, dies }) =>
  Math.ceil((Math.ceil(logicalPages / pagesPerBlock) + 2) / dies);

export const paged = (bug) => ({
  name: 'paged',
  blocksNeeded,
  create: (context) => new Paged(context, bug),
  recover: (context) => Paged.recover(context, bug),
});
export const logged = (bug) => ({ name: 'logged', blocksNeeded, create: (context) => new Logged(context, bug) });

/** The same FTL with nothing to inspect and no word on its needs. */
export const opaque = (scheme) => ({
  name: scheme.name,
  create(context) {
    const ftl = scheme.create(context);
    return {
      read: (page) => ftl.read(page),
      write: (page, data) => ftl.write(page, data),
      trim: (page) => ftl.trim(page),
    };
  },
});
