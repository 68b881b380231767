import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { filter, fromGenerator, map, measure, mix, planWorkload, reorder, slice, uniform } from '../src/index.js';

const BLOCK = 4096;
const create = (file, hint?) => ({ op: 'create', file, hint });
const write = (file, offsetBytes, lengthBytes, more = {}) => ({ op: 'write', file, offsetBytes, lengthBytes, ...more });
const read = (file, offsetBytes, lengthBytes) => ({ op: 'read', file, offsetBytes, lengthBytes });
const sync = (file, dataOnly = true) => ({ op: 'sync', file, dataOnly });
const remove = (file) => ({ op: 'delete', file });

const through = (operations, files = {}, capacity = '4MiB') =>
  fromGenerator(() => operations, { files: { journal: false, cache: '1MiB', ...files }, volume: '1TiB' }, { capacity });
/** In blocks, and without the trim that a new file system starts with. */
const requestsOf = (...args) =>
  [...through(...args)]
    .slice(args[1]?.discard === false ? 0 : 1)
    .map(({ op, offsetBytes, lengthBytes }) =>
      op === 'flush' ? op : `${op} ${offsetBytes / BLOCK}+${lengthBytes / BLOCK}`,
    );

describe('the page cache', () => {
  it('joins small writes, and writes the last page again at each sync', () => {
    const appends = [write('a', 0, 3000), write('a', 3000, 3000), sync('a'), write('a', 6000, 100), sync('a')];
    expect(requestsOf([create('a'), ...appends])).toEqual(['write 0+2', 'flush', 'write 1+1', 'flush']);
  });

  it('keeps a file that is deleted first off the drive, and still counts it', () => {
    const operations = [create('a'), write('a', 0, 9000), remove('a'), create('b'), write('b', 0, 1)];
    expect(requestsOf(operations)).toEqual(['write 0+1']);
    expect(measure(through(operations)).files).toMatchObject({ bytesWritten: 9001, drive: { bytesWritten: BLOCK } });
  });

  it('writes a file out 30 s after it became dirty', () => {
    const at = (seconds, operation) => ({ ...operation, timeNs: seconds * 1e9 });
    const operations = [at(0, create('a')), at(1, write('a', 0, 1)), at(20, write('a', 1, 1)), at(50, remove('a'))];
    expect([...through(operations)].slice(1).map(({ op, timeNs }) => [op, timeNs / 1e9])).toEqual([
      ['write', 31],
      ['trim', 50],
    ]);
  });

  it('writes the oldest file out when a tenth of it is dirty', () => {
    const operations = [create('a'), create('b'), write('a', 0, 20 * BLOCK), write('b', 0, 6 * BLOCK)];
    expect(requestsOf([...operations, remove('b'), remove('a')])).toEqual(['write 0+20', 'trim 0+20']);
  });

  it('reads a page once, reads ahead, evicts, and reads a page that is written in part', () => {
    const old = { op: 'exists', file: 'a', lengthBytes: 600 * BLOCK };
    const reads = [read('a', 0, 10), read('a', 0, BLOCK), read('a', BLOCK, BLOCK), read('a', 2 * BLOCK, BLOCK)];
    expect(requestsOf([old, ...reads, write('a', 100 * BLOCK + 1, 1)])).toEqual([
      'read 0+1',
      'read 1+32',
      'read 100+1',
      'write 100+1',
    ]);
    expect(requestsOf([old, reads[0], read('a', 256 * BLOCK, 256 * BLOCK), reads[0]]).at(-1)).toBe('read 0+1');
  });

  it('is passed by with direct I/O', () => {
    const operations = [create('a'), write('a', 0, 10), write('a', 10, 10), read('a', 0, 10)];
    expect(requestsOf(operations, { cache: false })).toEqual(['write 0+1', 'write 0+1', 'read 0+1']);
  });
});

describe('the file system', () => {
  const file = (name, blocks) => [create(name), write(name, 0, blocks * BLOCK)];

  it('reuses the lowest extent that is long enough, and trims unless told not to', () => {
    const operations = [...file('a', 2), ...file('b', 1), remove('a'), ...file('c', 3), ...file('d', 2)];
    const expected = ['write 0+2', 'write 2+1', 'trim 0+2', 'write 3+3', 'write 0+2'];
    expect(requestsOf(operations, { cache: false })).toEqual(expected);
    expect(requestsOf(operations, { cache: false, discard: false })).toEqual(expected.toSpliced(2, 1));
  });

  it('commits to the journal only if metadata changed', () => {
    const again = write('a', 0, 1);
    // The ring is a 64th of the 1,024 blocks.
    expect(
      requestsOf([...file('a', 1), sync('a'), again, sync('a'), again, sync('a', false)], { journal: '8KiB' }),
    ).toEqual(['write 16+1', 'write 0+2', 'flush', 'write 16+1', 'flush', 'write 16+1', 'write 2+2', 'flush']);
  });

  it('keeps allocated space for its file, reads none of it, and frees what a truncate cuts', () => {
    const allocate = { op: 'allocate', file: 'a', offsetBytes: 0, lengthBytes: 8 * BLOCK };
    const cut = { op: 'truncate', file: 'a', lengthBytes: 1 };
    const operations = [create('a'), allocate, ...file('b', 1), read('a', 0, BLOCK), write('a', 0, 2 * BLOCK), cut];
    expect(requestsOf(operations, { cache: false })).toEqual(['write 8+1', 'write 0+2', 'trim 1+1', 'trim 2+6']);
  });

  it('frees the file that a rename replaces', () => {
    const operations = [...file('a', 1), ...file('b', 1), { op: 'rename', file: 'b', to: 'a' }, read('a', 0, 1)];
    expect(requestsOf(operations, { cache: false }).slice(2)).toEqual(['trim 0+1', 'read 1+1']);
  });

  it('gives streams by hint, by name or not at all', () => {
    const operations = [create('x/1.log', 'short'), write('x/1.log', 0, 1), create('t', 'long'), write('t', 0, 1)];
    const streams = (hints) => [...through(operations, { hints })].slice(1).map(({ stream = 0 }) => stream);
    expect([streams('application'), streams('none'), streams({ '*.log': 7 })]).toEqual([
      [1, 3],
      [0, 0],
      [7, 0],
    ]);
    const warnings = [];
    measure(through(operations, { hints: { '*.lg': 7 } }), {}, (sentence) => warnings.push(sentence));
    expect(warnings.join()).toContain('"*.lg"');
  });

  it.each(['in-place', 'log'])('names a size that would do, %s', (layout) => {
    const operations = [...file('a', 2000), sync('a')];
    let message = '';
    try {
      measure(through(operations, { layout }));
    } catch (error) {
      message = error.message;
    }
    const [, size] = /do not fit in 4 MiB; (\d+ MiB) would do/.exec(message);
    expect(measure(through(operations, { layout }, size)).files.bytesWritten).toBe(2000 * BLOCK);
    expect(Number.parseInt(size, 10)).toBeLessThan(12);
  });

  it('cleans a log as much as theory says for greedy cleaning, under uniform writes', () => {
    function* overwrites({ random }) {
      yield { op: 'exists', file: 'a', lengthBytes: 2 ** 15 * BLOCK * 0.75 };
      for (;;) yield write('a', random.below(2 ** 15 * 0.75) * BLOCK, BLOCK);
    }
    const files = { layout: 'log', cache: false, journal: false };
    const all = fromGenerator(overwrites, { files, requests: 300_000 }, { capacity: '128MiB' });
    // For large segments, a log that is three quarters full writes 2.2 blocks for each (x = exp((x - 1) / 0.75), and 1 / (1 - x)).
    expect(measure(slice(all, { skip: 150_000 })).files.amplification.fileSystem).closeTo(2.2, 0.05);
  });

  it('refuses what is no file operation, with its place', () => {
    expect(() => [...through([create('a'), write('a', -1, 1)])]).toThrow(/item 2: .* whole offsetBytes/);
    expect(() => [...through([create('a', 'brief')])]).toThrow(/a hint is one of short/);
  });
});

describe('work on files', () => {
  const commits = Array.from({ length: 1500 }, (_, at) => [write('a', at * 100, 100, { userBytes: 40 }), sync('a')]);
  const log = through([create('a'), ...commits.flat()]);
  const totals = { userBytes: 60_000, bytesWritten: 150_000, syncs: 1500 };

  it.each([
    ['a mix', mix([log, uniform({ requests: 5000 })])],
    ['a reorder', reorder(log, 16)],
    ['a filter', filter(log, { ops: ['flush'] })],
    ['a map', map(log, (request) => (request.op === 'write' ? null : [request, request]))],
  ])('is counted once through %s', (_, workload) => {
    expect(measure(workload).files).toMatchObject(totals);
  });

  it('is counted with the requests that complete it', () => {
    const { files } = measure(slice(through([create('a'), write('a', 0, 2 ** 20)], { cache: '1GiB' }), { take: 3 }));
    expect(files).toMatchObject({ bytesWritten: 2 ** 18, userBytes: null, amplification: { fileSystem: 1 } });
  });
});

describe('any operations', () => {
  const name = fc.constantFrom('a', 'b', 'c');
  const span = { file: name, offsetBytes: fc.nat(200_000), lengthBytes: fc.integer({ min: 1, max: 60_000 }) };
  const operation = fc.oneof(
    { weight: 12, arbitrary: fc.record({ op: fc.constant('write'), ...span, direct: fc.boolean() }) },
    {
      weight: 3,
      arbitrary: fc.record({ op: fc.constantFrom('read', 'allocate', 'deallocate', 'writeback'), ...span }),
    },
    fc.record({ op: fc.constant('sync'), file: name }),
    fc.record({ op: fc.constant('truncate'), file: name, lengthBytes: fc.nat(260_000) }),
    fc.record({ op: fc.constant('create'), file: name, hint: fc.constantFrom('short', 'long') }),
  );
  const settings = fc.record({
    layout: fc.constantFrom('in-place', 'log', 'zoned'),
    cache: fc.constantFrom(false, '64KiB', '2MiB'),
  });

  /** The blocks of each file that hold data, by a plain model. */
  function blocksAfter(operations) {
    const files = { a: new Set(), b: new Set(), c: new Set() };
    for (const { op, file, offsetBytes: from = 0, lengthBytes } of operations) {
      const drop = (first, end) =>
        [...files[file]].map((block) => block >= first && block < end && files[file].delete(block));
      if (op === 'write')
        for (let at = Math.floor(from / BLOCK); at * BLOCK < from + lengthBytes; at++) files[file].add(at);
      if (op === 'create') files[file].clear();
      if (op === 'truncate') drop(Math.ceil(lengthBytes / BLOCK), Number.POSITIVE_INFINITY);
      if (op === 'deallocate') drop(Math.ceil(from / BLOCK), Math.floor((from + lengthBytes) / BLOCK));
    }
    return files.a.size + files.b.size + files.c.size;
  }

  it('leave each block of data at an address of its own that holds it, and keep the rules of zones', () => {
    const operationsOf = fc.array(operation, { minLength: 20, maxLength: 300, size: 'max' });
    const property = fc.property(operationsOf, settings, (drawn, { layout, cache }) => {
      const names = ['a', 'b', 'c'];
      const check = names.map((file) => ({ ...read(file, 0, 300_000), direct: true, timeNs: 1 }));
      const operations = [...names.map((file) => ({ ...create(file), timeNs: 0 })), ...drawn, { op: 'sync' }, ...check];
      const zoned = layout === 'zoned';
      const zones = {
        sizeBytes: 16 * BLOCK,
        capacityBytes: 12 * BLOCK,
        maxOpen: 4,
        isUsed: () => true,
        writtenBytes: () => 12 * BLOCK,
      };
      const { workload } = planWorkload(
        { kind: 'module', path: 'm', files: { cache, ...(!zoned && { layout }) }, volume: '1TiB' },
        {
          seed: 1,
          pageBytes: BLOCK,
          pagesPerBlock: 4,
          capacityBytes: (zoned ? 400 : 520) * BLOCK,
          modules: new Map([['m', () => operations]]),
          zones: zoned ? zones : undefined,
        },
      );
      const [stored, found, pointers] = [new Set(), new Set(), new Map()];
      const faults = [];
      for (const { op, offsetBytes, lengthBytes, timeNs } of workload) {
        const [first, count] = [offsetBytes / BLOCK, op === 'reset' ? 16 : lengthBytes / BLOCK];
        if (op === 'reset') pointers.set(first / 16, 0);
        if (op === 'write' && zoned) {
          if (pointers.get(first >> 4) !== first % 16 || (first % 16) + count > 12) faults.push(`write at ${first}`);
          pointers.set(first >> 4, (first % 16) + count);
          if ([...pointers.values()].filter((at) => at > 0 && at < 12).length > 4) faults.push('too many open');
        }
        for (let block = first; block < first + count; block++) {
          if (op === 'write') stored.add(block);
          else if (op !== 'read') stored.delete(block);
          else if (!stored.has(block) || (timeNs === 1 && found.has(block))) faults.push(`read of ${block}`);
          else if (timeNs === 1) found.add(block);
        }
      }
      expect(faults).toEqual([]);
      expect(found.size).toBe(blocksAfter(drawn));
      const written = drawn.reduce((sum, { op, lengthBytes }) => sum + (op === 'write' ? lengthBytes : 0), 0);
      expect(measure(workload).files.bytesWritten).toBe(written);
    });
    fc.assert(property, { seed: 1, numRuns: Number(process.env.FLASHLAB_FILE_RUNS ?? 60) });
  });
});
