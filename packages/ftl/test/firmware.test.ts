import { Nand } from '@flashlab/nand';
import { beforeAll, describe, expect, it } from 'vitest';
import { blocksNeeded, createFtl, recoverFtl } from '../src/index.js';
import { loadFirmware } from '../src/wasm/firmware.js';
import { compiled, hasClang } from './clang.js';

/** Logical page n is physical page n. A write's stream picks a variation, or checks the chip and returns the line that failed. */
const DIRECT = `
#include <string.h>
#include "flashlab.h"
#define CHECK(condition) if (!(condition)) return -__LINE__
enum { PLAIN, UNALIGNED_COPY, OWN_BYTES, SHIFTED, SPLICED, FAILS, TORN, BLANK, DRIVE, ZEROS, LAZY };
static const struct flashlab_drive *drive;
static uint8_t odd[1 + 1024], other[1024], spare[32], was_blank, lazy, opens;
uint32_t ftl_capacity(const struct flashlab_drive *d) {
  return d->page_bytes == 1024 && __builtin_popcount(d->blocks) == 1 && d->blocks <= 64 ? (d->blocks - 2) * d->pages_per_block : 0;
}
int ftl_open(const struct flashlab_drive *d, int blank) {
  drive = d, was_blank = blank;
  CHECK(opens++ == 0 && !flashlab_is_bad(0));
  return 0;
}
int ftl_read(uint32_t page, void *data) {
  if (lazy) return 0;
  return flashlab_read(page, 0, 700, data, 0) | flashlab_read(page, 700, 324, (uint8_t *)data + 700, 0);
}
int ftl_write(uint32_t page, const void *data, uint32_t stream) {
  switch (stream) {
  case PLAIN: return flashlab_program(page, data, 0);
  case UNALIGNED_COPY:
    CHECK(flashlab_program(page + 1, data, 0) == 0 && flashlab_read(page + 1, 0, 1024, odd + 1, 0) == 0);
    CHECK(memcmp(odd + 1, data, 1024) == 0);
    return flashlab_program(page + 4, odd + 1, 0);
  case OWN_BYTES:
    CHECK(flashlab_is_erased(8) && flashlab_read(8, 0, 1024, other, spare) == 0 && other[1023] == 0xff && spare[31] == 0xff);
    strcpy((char *)other + 10, "map"), spare[1] = 7;
    CHECK(flashlab_program(8, other, spare) == 0 && flashlab_program(9, data, spare) == 0 && flashlab_program(10, 0, 0) == 0);
    memset(other, 0, 1024), memset(spare, 0, 32);
    CHECK(flashlab_read(8, 11, 9, other, 0) == 0 && !strcmp((char *)other, "ap") && other[8] == 0xff && other[9] == 0);
    CHECK(flashlab_read(9, 0, 0, 0, spare) == 0 && spare[1] == 7 && spare[31] == 0xff && !flashlab_is_erased(10));
    CHECK(flashlab_erase(2) == 0 && flashlab_read(9, 0, 0, 0, spare) == 0 && spare[1] == 0xff);
    return 0;
  case SHIFTED: memcpy(other + 4, data, 1020); return flashlab_program(page, other, 0);
  case SPLICED: flashlab_read(page + 1, 0, 1024, other, 0); memcpy(other, data, 600); return flashlab_program(page + 4, other, 0);
  case FAILS:
    CHECK(flashlab_program(4, data, 0) == 0 && flashlab_program(5, data, 0) == FLASHLAB_FAILED);
    CHECK(flashlab_read(4, 0, 1024, other, 0) == 0 && flashlab_read(5, 0, 1, other, 0) == FLASHLAB_FAILED);
    CHECK(!flashlab_is_bad(1) && flashlab_erase(1) == FLASHLAB_FAILED && flashlab_is_bad(3));
    flashlab_mark_bad(1);
    return !flashlab_is_bad(1);
  case TORN: CHECK(!was_blank && !flashlab_is_erased(page) && flashlab_read(page, 0, 0, 0, spare) == FLASHLAB_FAILED); return 0;
  case BLANK: return was_blank - 1;
  case DRIVE: return -!!memcmp(drive, &(struct flashlab_drive){52, 4, 4, 1024, 32, 2, 1, 6, 1, 6, 0, 1, 1024}, 52);
  case ZEROS: return flashlab_program(page, other, 0);
  default: lazy = 1; return 0;
  }
}`;
const [PLAIN, UNALIGNED_COPY, OWN_BYTES, SHIFTED, SPLICED, FAILS, TORN, BLANK, DRIVE, ZEROS, LAZY] = Array(11).keys();

describe.skipIf(!hasClang)('an FTL in C', () => {
  let scheme: unknown;
  beforeAll(async () => {
    scheme = await loadFirmware(compiled(DIRECT), 'lab/direct.wasm');
  });
  const contextOf = (more = {}, logicalPages = 6) => ({
    nand: new Nand({ blocksPerDie: 4, pagesPerBlock: 4, pageBytes: 1024, payloads: true, ...more }),
    logicalPages,
  });
  function start(more = {}) {
    const context = contextOf(more);
    return { context, nand: context.nand, ftl: createFtl(scheme, context) };
  }
  const data = Uint32Array.of(0xffff_fff0, 0);

  it('is named for its file, and offers only what it exports', () => {
    const { ftl } = start();
    expect([scheme.name, ftl.flush, ftl.collectIdle]).toEqual(['direct', undefined, undefined]);
  });

  it('is told the drive', () => {
    const { ftl } = start({ channels: 2, blocksPerDie: 2, programOrder: 'any', badBlocks: { max: 1 } });
    expect(() => ftl.write(0, data, DRIVE)).not.toThrow();
    expect(() => start().ftl.write(0, data, DRIVE)).toThrow('returned error -1');
  });

  it('returns what the host wrote, of which the NAND keeps no bytes', () => {
    const { ftl, nand } = start();
    ftl.write(2, data, PLAIN);
    ftl.write(3, data, ZEROS);
    expect([ftl.read(2), ftl.read(1), ftl.read(3)]).toEqual([data, undefined, undefined]);
    expect([nand.spareOf(2), nand.bytesOf(2)]).toEqual([2, undefined]);
  });

  it.each([true, false])('has its programs told apart by their contents, with payloads %s', (payloads) => {
    const { ftl, nand } = start({ payloads });
    ftl.write(0, data, UNALIGNED_COPY);
    ftl.write(0, data, OWN_BYTES);
    expect(ftl.counters()).toEqual({ hostPrograms: 2, copies: 1, metadataPrograms: 2 });
    expect(nand.counts).toMatchObject({ programs: 5, erases: 1, reads: 1 + 1 + 6 });
  });

  it('meets failing and bad blocks', () => {
    const { ftl, nand } = start({ badBlocks: { max: 2, factory: [3] } });
    nand.badBlocks.failAfter(1);
    ftl.write(0, data, FAILS);
    expect(nand.badBlocks.counts).toMatchObject({ failedPrograms: 1, failedErases: 1, marked: 1 });
  });

  it('starts afresh after a cut, and is blank until an open has returned', () => {
    const context = contextOf();
    const { nand } = context;
    nand.cutPowerAfter(0);
    expect(() => createFtl(scheme, context)).toThrow(/power/);
    nand.restorePower();
    const first = recoverFtl(scheme, context);
    first.write(0, data, BLANK);
    first.write(0, data, PLAIN);
    nand.cutPowerAfter(0);
    expect(() => first.write(1, data, PLAIN)).toThrow(/power/);
    nand.restorePower();
    const second = recoverFtl(scheme, context);
    second.write(1, data, TORN);
    expect(second.read(0)).toEqual(data);
    expect(scheme.evidence(nand).join('\n')).toMatch(
      /ftl_write\(1\) +program page 1 .*logical page 1: power failed\n +power on/,
    );
  });

  it.each([
    ['another page', [[0, UNALIGNED_COPY]], 4, 'returned the data of logical page 0'],
    ['shifted bytes', [[0, SHIFTED]], 0, 'returned bytes that the host never wrote'],
    [
      'two writes in one page',
      [
        [1, PLAIN],
        [0, SPLICED],
      ],
      4,
      'returned a mixture: the first 576 bytes are from logical page 0',
    ],
    ['nothing at all', [[0, LAZY]], 0, 'left `data` as it was'],
  ])('is caught returning %s', (_, writes, page, message) => {
    const { ftl } = start();
    for (const [each, stream] of writes) ftl.write(each, data, stream);
    expect(() => ftl.read(page)).toThrow(message);
  });

  it('hides a trimmed page if it has no ftl_trim, and says so', () => {
    const warnings = [];
    const ftl = createFtl(scheme, { ...contextOf(), warn: (sentence) => warnings.push(sentence) });
    ftl.trim(1);
    ftl.write(1, data, PLAIN);
    ftl.write(2, data, PLAIN);
    ftl.trim(2);
    expect([ftl.read(1), ftl.read(2)]).toEqual([data, undefined]);
    expect(warnings[0]).toMatch(/no ftl_trim/);
  });

  it('needs the least blocks that its capacity allows, though that skips most numbers', () => {
    const needs = (logicalPages) => blocksNeeded(scheme, { logicalPages, dies: 1, pagesPerBlock: 4, pageBytes: 1024 });
    expect([8, 9, 120, 121, 248].map(needs)).toEqual([4, 8, 32, 64, 64]);
    expect(() => needs(249)).toThrow(/What would fit: logicalSize 248KiB with blocksPerDie 64$/);
  });

  it.each([
    [{}, 9, 'logicalSize 8KiB with blocksPerDie 4, or logicalSize 9KiB with blocksPerDie 8'],
    [{ blocksPerDie: 5 }, 6, 'logicalSize 6KiB with blocksPerDie 4'],
    [{ pageBytes: 2048 }, 6, 'pageSize 1024, with blocksPerDie 8'],
  ])('refuses %o for %i pages with what would fit', (shape, pages, fix) => {
    expect(() => createFtl(scheme, contextOf(shape, pages))).toThrow(
      new RegExp(`^lab/direct.wasm: .*What would fit: ${fix}$`),
    );
  });
});
