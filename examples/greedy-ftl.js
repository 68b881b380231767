// Greedy GC, with one open block for the host and one for its copies. It knows only read, program, copy and erase.
class Greedy {
  constructor({ nand, logicalPages }) {
    this.nand = nand;
    this.size = nand.geometry.pagesPerBlock;
    this.map = new Int32Array(logicalPages).fill(-1);
    this.valid = new Int32Array(nand.geometry.blocks);
    this.free = Array.from(this.valid.keys());
    this.full = new Set();
    this.next = { host: 0, copies: 0 }; // The next page of each open block.
    this.copies = 0;
  }

  read(page) {
    return this.map[page] < 0 ? undefined : this.nand.read(this.map[page]);
  }

  write(page, data) {
    while (this.next.host % this.size === 0 && this.free.length <= 1) this.collect();
    this.nand.program(this.place(page, 'host'), page, data);
  }

  trim(page) {
    if (this.map[page] >= 0) this.valid[Math.floor(this.map[page] / this.size)]--;
    this.map[page] = -1;
  }

  place(page, stream) {
    if (this.next[stream] % this.size === 0) this.next[stream] = this.free.shift() * this.size;
    const location = this.next[stream]++;
    const block = Math.floor(location / this.size);
    if (this.next[stream] % this.size === 0) this.full.add(block);
    this.trim(page);
    this.map[page] = location;
    this.valid[block]++;
    return location;
  }

  collect() {
    const victim = [...this.full].reduce((best, block) => (this.valid[block] < this.valid[best] ? block : best));
    for (let location = victim * this.size; this.valid[victim] > 0; location++) {
      const page = this.nand.spareOf(location);
      if (this.map[page] !== location) continue;
      this.nand.copy(location, this.place(page, 'copies'));
      this.copies++;
    }
    this.nand.erase(victim);
    this.full.delete(victim);
    this.free.push(victim);
  }

  counters() {
    return { copies: this.copies };
  }
}

export default {
  name: 'greedy',
  blocksNeeded: ({ logicalPages, pagesPerBlock, dies }) => Math.ceil((logicalPages / pagesPerBlock + 4) / dies),
  create: (context) => new Greedy(context),
};
