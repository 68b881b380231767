import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { assertFtl, explainFinding, fuzzCaseSchema, fuzzFtl, replayCase } from '../src/testing/index.js';
import { logged, opaque, paged } from './planted.js';

const kinds = ['tiny'];

const BUGS = [
  [paged, 'a short write zeroes the rest of its page', /mapping|read-back/],
  [paged, 'an unwritten page reads as physical page 0', /read-back/],
  [paged, 'a first write invalidates physical page 0', /mapping/],
  [paged, 'a trim is ignored', /mapping/],
  [paged, 'a trim leaves the valid count', /conservation/],
  [paged, "GC skips a block's last page", /mapping/],
  [paged, 'GC revives a trimmed page', /mapping/],
  [paged, 'GC takes the fullest block', /bounded work/],
  [paged, 'GC spins when the victim has a valid page', /termination/],
  [paged, 'an empty victim is never freed', /conservation|NAND/],
  [paged, 'copies are not counted', /accounting/],
  [paged, 'the old copy is dropped before the new is safe', /read-back/],
  [paged, 'recovery takes the first copy it sees', /read-back/],
  [logged, 'a block is reused without an erase', /conservation|NAND/],
  [logged, 'a log block takes the pages of another block', /mapping/],
  [logged, 'a shuffled log block is switched in', /mapping/],
  [logged, 'a merge programs from the top down', /NAND/],
  [logged, 'a partial merge copies nothing in', /mapping/],
  [logged, 'a full merge frees its log block twice', /conservation/],
].map(([family, bug, invariant]) => ({ family, bug, invariant }));

describe('planted bugs', () => {
  it('are absent until switched on', () => {
    for (const scheme of [paged(), logged(), opaque(paged()), opaque(logged())])
      expect(assertFtl(scheme, { kinds, runs: 30 }).reached.erases).toBeGreaterThan(1000);
  });

  it.each(BUGS)('are caught and shrunk: $bug', ({ family, bug, invariant }) => {
    const { finding } = fuzzFtl(family(bug), { kinds });
    expect(finding.invariant).toMatch(invariant);
    expect(finding.case.operations.length).toBeLessThanOrEqual(6);
    const stored = fuzzCaseSchema.parse(JSON.parse(JSON.stringify(finding.case)));
    expect(replayCase(family(bug), stored)).toMatchObject({
      invariant: finding.invariant,
      operation: finding.operation,
    });
    expect(replayCase(family(), stored)).toBeUndefined();
  });

  it.each(BUGS.filter(({ invariant }) => /mapping/.test(invariant.source)))(
    'are caught with nothing to inspect: $bug',
    ({ family, bug }) => {
      expect(fuzzFtl(opaque(family(bug)), { kinds, shrinkMs: 0 }).finding.invariant).toMatch(/read-back|NAND/);
    },
  );
});

describe('a finding', () => {
  it('names the invariant, the page, and what was expected and found', () => {
    const drive = {
      channels: 1,
      diesPerChannel: 1,
      blocksPerDie: 4,
      pagesPerBlock: 1,
      sectorsPerPage: 2,
      logicalPages: 2,
      programOrder: 'any',
    };
    const fuzzCase = {
      seed: 0,
      drive,
      options: {},
      operations: [
        { op: 'write', sector: 0, count: 2, stream: 3 },
        { op: 'read', sector: 3, count: 1 },
      ],
    };
    expect(
      explainFinding(fuzzCase, replayCase(paged('an unwritten page reads as physical page 0'), fuzzCase))
        .split('\n')
        .slice(2),
    ).toEqual([
      '   1. write page 0 in stream 3',
      '   2. read sector 3 (page 1)',
      'Broken at operation 2: read-back',
      '  sector 3 (page 1): expected zeros, found what operation 1 wrote to sector 1',
    ]);
  });

  it('is thrown by assertFtl with its seed', () =>
    expect(() => assertFtl(paged('a trim is ignored'), { seed: 9 })).toThrow(/of seed 9.*mapping consistency/s));

  const lying = (change) => ({
    ...paged(),
    create(context) {
      const ftl = paged().create(context);
      const honest = ftl.inspect();
      return Object.assign(ftl, { inspect: () => ({ ...honest, ...change(honest) }) });
    },
    recover: undefined,
  });

  it.each([
    [
      ({ locate }) => ({ locate: (page) => (page === 1 && locate(0) >= 0 ? locate(0) : locate(page)) }),
      /and so is logical page 0/,
    ],
    [() => ({ locate: () => 1e6 }), /which does not exist/],
    [() => ({ locate: () => 0 }), /expected to be programmed, found erased/],
    [() => ({ metadataPages: () => [0] }), /a metadata page/],
    [({ roles }) => ({ roles: () => ({ ...roles(), bad: [99_999] }) }), /listed as bad, and does not exist/],
  ])('comes of an account that the NAND contradicts (%#)', (change, detail) =>
    expect(fuzzFtl(lying(change)).finding.detail).toMatch(detail),
  );

  it('comes of an FTL that throws, even when it is created', () => {
    const create = () => {
      throw new TypeError('no map');
    };
    expect(fuzzFtl({ name: 'broken', create }).finding).toMatchObject({
      invariant: 'no exception',
      operation: 0,
      detail: 'the FTL threw TypeError: no map',
      case: { operations: [] },
    });
  });
});

describe('a finding in code of the user', () => {
  const changed = (change) => ({
    ...paged(),
    create(context) {
      const ftl = paged().create(context);
      return Object.assign(ftl, change(ftl, paged().create(context)));
    },
    recover: undefined,
  });

  it('names the line that threw', () => {
    const here = new Error().stack.split('\n')[1];
    const trim = () => null.entry;
    const line = Number(/:(\d+):\d+\)?$/.exec(here)[1]) + 1;
    expect(fuzzFtl(changed(() => ({ trim }))).finding.stack).toEqual([
      expect.stringContaining(`fuzz.test.ts:${line}:`),
    ]);
  });

  it.each(['read', 'write', 'trim', 'flush', 'finishRequest', 'collectIdle', 'counters', 'inspect'])(
    'names an async %s, even one that rejects',
    (method) => {
      const { finding } = fuzzFtl(changed(() => ({ [method]: () => Promise.reject(new Error('late')) })));
      expect([finding.invariant, finding.detail]).toEqual(['no promise', expect.stringContaining(`\`${method}\``)]);
      expect(finding.case.operations.length).toBeLessThanOrEqual(1);
    },
  );

  it.each(['create', 'recover', 'blocksNeeded'])('names an async %s of the scheme', (method) => {
    const { finding } = fuzzFtl({ ...paged(), [method]: async (...given) => paged()[method](...given) });
    expect([finding.invariant, finding.detail]).toEqual(['no promise', expect.stringContaining(`\`${method}\``)]);
  });

  it('says when a case does not replay the same way', () => {
    let trims = 0;
    const { finding } = fuzzFtl(changed((ftl) => ({ trim: (page) => ++trims % 50 > 0 && ftl.point(page, -1) })));
    expect(finding.unsteady).toBe(true);
    expect(explainFinding(finding.case, finding)).toMatch(/does not replay the same way twice/);
    expect(fuzzFtl(paged('a trim is ignored')).finding.unsteady).toBeUndefined();
  });

  it('is given as found when there is no time to shrink it, but ends at the failing operation', () => {
    const { finding } = fuzzFtl(opaque(paged('an unwritten page reads as physical page 0')), { shrinkMs: 0 });
    expect(finding).toMatchObject({ unfinished: true, originalOperations: finding.case.operations.length });
    expect(finding.operation).toBeGreaterThanOrEqual(finding.case.operations.length);
  });
});

describe('a campaign', () => {
  it('is decided by its seed, however it is split', () => {
    const operations = (settings) => fuzzFtl('fast', settings).operations;
    expect(operations({ runs: 6 })).toBe(operations({ runs: 2 }) + operations({ runs: 4, firstRun: 2 }));
    expect(operations({ runs: 6, seed: 2 })).not.toBe(operations({ runs: 6 }));
  });

  it("draws a scheme's options from its schema, but for those held fixed", () => {
    const seen = [];
    const options = z.strictObject({
      depth: z.int().min(3).max(5).default(3),
      mode: z.enum(['a', 'b']).default('a'),
      eager: z.boolean().default(false),
      held: z.int().default(0),
    });
    const create = (context, drawn) => [seen.push(drawn), logged().create(context)][1];
    assertFtl({ ...logged(), options, create }, { kinds, runs: 120, operations: 2, options: { held: 77 } });
    const values = (key) => [...new Set(seen.map((drawn) => drawn[key]))].sort();
    expect(['depth', 'mode', 'eager', 'held'].map(values)).toEqual([[3, 4, 5], ['a', 'b'], [false, true], [77]]);
  });

  it('shows a run that exercised nothing', () =>
    expect(
      fuzzFtl('bast', { kinds: ['tiny'], runs: 20, operations: 1, options: { logBlocks: 9 } }).runsWithoutErase,
    ).toBeGreaterThan(0));

  it('cuts power only where it may', () => {
    expect(fuzzFtl('page', { runs: 5 }).reached.powerCuts).toBeGreaterThan(0);
    const { powerCuts, restarts } = fuzzFtl('page', { runs: 5, powerLoss: false }).reached;
    expect([powerCuts, restarts]).toEqual([undefined, undefined]);
  });

  it('refuses settings that would check nothing', () =>
    expect(() => fuzzFtl('page', { runs: 0 })).toThrow(/runs is 0/));
});
