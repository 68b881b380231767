// The rules of the hybrid schemes as plain counting, on one full die. It shares no code with the product.
export function countMerges(scheme, options, size, pages) {
  const counts = { copies: 0, erases: 0, switchMerges: 0, partialMerges: 0, fullMerges: 0 };
  /** The log block and slot of each page that is not in its data block. */
  const homes = new Map();
  let logs = [];
  const randoms = [];
  const blockOf = (page) => Math.floor(page / size);
  const pagesOf = (block) => Array.from({ length: size }, (_, offset) => block * size + offset);
  const newest = (block) => logs.find((log) => log.block === block && !log.superseded);
  const isValid = (log, slot) => homes.get(log.slots[slot])?.log === log && homes.get(log.slots[slot]).slot === slot;
  const used = (log) => Object.keys(log.slots).length;

  function put(log, slot, page) {
    log.slots[slot] = page;
    homes.set(page, { log, slot });
  }
  function close(block, log) {
    for (const page of pagesOf(block)) homes.delete(page);
    logs = logs.filter((other) => other !== log);
    counts.erases++;
  }
  function full(block, incoming = 0) {
    counts.fullMerges++;
    counts.copies += size - incoming;
    if (newest(block)) counts.erases++;
    close(block, newest(block));
  }
  function merge(log, incoming = 0) {
    if (log.slots.some((page, slot) => page % size !== slot)) return full(log.block);
    counts[used(log) === size ? 'switchMerges' : 'partialMerges']++;
    counts.copies += size - used(log) - incoming;
    close(log.block, log);
  }
  function open(block) {
    if (newest(block)) newest(block).superseded = true;
    logs.push({ block, slots: [] });
    return logs.at(-1);
  }
  function program(log, slot, page) {
    put(log, slot, page);
    if (used(log) === size) merge(log);
  }
  function copyTo(log, page) {
    counts.copies++;
    program(log, page % size, page);
  }
  function appendRandom(page, rescue) {
    if (randoms.length === 0 || used(randoms.at(-1)) === size) {
      if (randoms.length === options.randomLogBlocks) {
        const victim = randoms.shift();
        for (const [slot, held] of victim.slots.entries()) if (isValid(victim, slot)) rescue(held);
        counts.erases++;
      }
      randoms.push({ slots: [] });
    }
    put(randoms.at(-1), used(randoms.at(-1)), page);
  }
  function evict(victim) {
    if (!victim.superseded) return merge(victim);
    logs = logs.filter((log) => log !== victim);
    counts.erases++;
    for (const [slot, page] of victim.slots.entries()) if (isValid(victim, slot)) copyTo(newest(victim.block), page);
  }

  const rules = {
    block: (_page, block) => full(block, 1),
    bast(page, block, _offset, log) {
      if (!log && logs.length === options.logBlocks) merge(logs[0]);
      const target = log ?? open(block);
      program(target, used(target), page);
    },
    fast(page, block, offset, log) {
      if (offset === 0) {
        if (logs[0]) merge(logs[0]);
        program(open(block), 0, page);
      } else if (!log) appendRandom(page, (held) => full(blockOf(held)));
      else if (offset === used(log)) program(log, offset, page);
      else if (offset > used(log)) merge(log, 1);
      else full(block, 1);
    },
    sbfast(page, block, offset, log) {
      const noneFree = logs.length === options.sequentialLogBlocks;
      let target = log;
      if (offset % options.subBlockSize === 0) {
        if (!log && noneFree) evict(logs[0]);
        if (log && (options.onHeader === 'restart' || (offset in log.slots && noneFree))) merge(log);
        if (!log || options.onHeader === 'restart' || offset in log.slots) target = open(block);
      } else if (!log)
        return appendRandom(page, (held) =>
          newest(blockOf(held)) ? copyTo(newest(blockOf(held)), held) : full(blockOf(held)),
        );
      else if (offset in log.slots) return full(block, 1);
      if (options.victim === 'lru') logs = [...logs.filter((other) => other !== target), target];
      program(target, offset, page);
    },
  };
  for (const page of pages) rules[scheme](page, blockOf(page), page % size, newest(blockOf(page)));
  return counts;
}
