// A complete page-mapped FTL: one log over the whole flash, cleaned from its tail.
class RingFtl {
  constructor({ nand, logicalPages }) {
    this.nand = nand;
    this.size = nand.geometry.pagesPerBlock;
    this.map = new Int32Array(logicalPages).fill(-1);
    this.free = Array.from({ length: nand.geometry.blocks }, (_, block) => block);
    this.log = []; // Blocks in use, oldest first. The last is open.
    this.copies = 0;
    this.collections = 0;
  }

  read(page) {
    return this.map[page] < 0 ? undefined : this.nand.read(this.map[page]);
  }

  write(page, data) {
    // One free block is kept back, for the copies of the next collection.
    while (this.room() === 0 && this.free.length <= 1) this.collect();
    this.map[page] = this.nextPage();
    this.nand.program(this.map[page], page, data); // The OOB word says whose page this is.
  }

  trim(page) {
    this.map[page] = -1;
  }

  room() {
    return this.log.length === 0 ? 0 : this.size - this.nand.writePointOf(this.log.at(-1));
  }

  nextPage() {
    if (this.room() === 0) this.log.push(this.free.shift());
    return (this.log.at(-1) + 1) * this.size - this.room();
  }

  validIn(block) {
    const locations = Array.from({ length: this.size }, (_, offset) => block * this.size + offset);
    return locations.filter((location) => this.map[this.nand.spareOf(location)] === location);
  }

  collect() {
    const victim = this.log.shift();
    for (const location of this.validIn(victim)) {
      const target = this.nextPage();
      this.nand.copy(location, target);
      this.map[this.nand.spareOf(target)] = target;
      this.copies++;
    }
    this.nand.erase(victim);
    this.free.push(victim);
    this.collections++;
  }

  // The rest is optional. It adds counts to results, and lets the fuzzer check more.
  counters() {
    return { copies: this.copies, collections: this.collections };
  }

  inspect() {
    return {
      locate: (page) => this.map[page],
      validPages: (block) => this.validIn(block).length,
      roles: () => ({ log: this.log, free: this.free }),
    };
  }
}

export default {
  name: 'ring',
  // Blocks per die: room for the data and one invalid page, and the block that is kept back.
  blocksNeeded: ({ logicalPages, pagesPerBlock, dies }) =>
    Math.ceil((Math.floor(logicalPages / pagesPerBlock) + 2) / dies),
  create: (context) => new RingFtl(context),
};
