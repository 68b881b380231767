/* A small log-structured FTL that survives all that a real MLC chip does.
 *
 *   flashlab compile examples/mlc-ftl.c -o mlc.wasm && flashlab fuzz --module mlc.wasm --chip mlc
 *
 * Each page says in its spare area (OOB) whose it is and how new, and a power-on rebuilds the L2P map from those tags.
 * There is one open block. So when the next is erased, all that has replaced its data is in full blocks, and safe.
 * Each comment that names a fault is at the defence against it.
 *
 * To stay short it reads every page at power-on, has no trim, and keeps a reserve for only two cuts in a row. */
#include <stdlib.h>
#include <string.h>
#include "flashlab.h"

#define NONE UINT32_MAX
#define LOST 0x80000000u /* in a tag's page: this stands for data that could not be read */
enum { NO_MEMORY = -2, NO_FREE_BLOCK = -3, UNREADABLE = -4 };
enum { RESERVE = 5 }; /* free blocks for a collection, and for the open blocks that cuts make it abandon */
enum finding { NOTHING, GOOD, DATA_LOST };

struct tag { uint32_t page, sequence, data_crc, tag_crc; };
struct block { uint32_t valid; uint8_t bad, disturbed; };

static struct flashlab_drive drive;
static struct block *blocks;
static uint32_t *map, crc_table[256];
static uint8_t *buffer, *spare;
static uint32_t sequence, last_taken, bad_blocks;
static uint32_t next = NONE; /* the next page to program, if a block is open */
static uint32_t exposed_to;  /* a cut program of any page before this one could tear data */
static int needs_room, needs_scrub;

static struct block *block_of(uint32_t location) { return &blocks[location / drive.pages_per_block]; }
static int is_open(const struct block *block) { return next != NONE && block == block_of(next); }
static int is_free(const struct block *block) { return block->valid == 0 && !block->bad && !is_open(block); }

static uint32_t crc(const void *bytes, uint32_t length) {
  uint32_t sum = NONE;
  for (const uint8_t *byte = bytes; length > 0; length--) sum = crc_table[(sum ^ *byte++) & 0xff] ^ (sum >> 8);
  return ~sum;
}

uint32_t ftl_capacity(const struct flashlab_drive *d) {
  if (d->spare_bytes < sizeof(struct tag) || d->blocks < d->max_bad_blocks + RESERVE + 3) return 0;
  return (uint64_t)(d->blocks - d->max_bad_blocks - RESERVE - 1) * d->pages_per_block * 4 / 5;
}

static void retire(uint32_t block) {
  blocks[block].bad = 1;
  bad_blocks++;
  flashlab_mark_bad(block);
}

/* half-erased, blank-torn: no block is trusted to be erased, and none that was open at a cut is written again. */
static int open_block(void) {
  for (uint32_t tried = 0; tried < drive.blocks; tried++) {
    const uint32_t block = last_taken = (last_taken + 1) % drive.blocks;
    if (!is_free(&blocks[block])) continue;
    if (flashlab_erase(block) != FLASHLAB_OK) {
      retire(block);
      continue;
    }
    blocks[block].disturbed = 0;
    next = exposed_to = block * drive.pages_per_block;
    needs_room = 1;
    return FLASHLAB_OK;
  }
  return NO_FREE_BLOCK;
}

static int program_next(const void *data, const void *oob) {
  const uint32_t location = next++;
  const int status = flashlab_program(location, data, oob);
  if (status != FLASHLAB_OK) retire(location / drive.pages_per_block);
  if (status != FLASHLAB_OK || next % drive.pages_per_block == 0) next = NONE;
  return status;
}

/* paired-pages: data is safe only once the pages that could tear it have been programmed too. */
static int pad(void) {
  while (next != NONE && next < exposed_to) program_next(NULL, NULL);
  return FLASHLAB_OK;
}

static void remap(uint32_t page, uint32_t location) {
  if (map[page] != NONE) block_of(map[page])->valid--;
  block_of(location)->valid++;
  map[page] = location;
}

/* With no data, it records that the page is lost. */
static int store(uint32_t page, const void *data) {
  for (;;) {
    if (next == NONE && open_block() != FLASHLAB_OK) return NO_FREE_BLOCK;
    struct tag tag = {data ? page : page | LOST, ++sequence, data ? crc(data, drive.page_bytes) : 0, 0};
    tag.tag_crc = crc(&tag, sizeof tag - 4);
    memcpy(memset(spare, 0xff, drive.spare_bytes), &tag, sizeof tag);
    const uint32_t location = next, offset = next % drive.pages_per_block;
    if (program_next(data, spare) != FLASHLAB_OK) continue;
    const uint32_t end = location - offset + flashlab_pair_of(&drive, offset) + 1;
    if (end > exposed_to) exposed_to = end;
    remap(page, location);
    return FLASHLAB_OK;
  }
}

/* bit-flips: a corrected read is good. read-disturb: at the chip's threshold, the block's data must move. */
static int read_flash(uint32_t location, void *data) {
  const int flips = flashlab_read(location, 0, data ? drive.page_bytes : 0, data, spare);
  if (flips >= (int)drive.bitflip_threshold) needs_scrub = block_of(location)->disturbed = 1;
  return flips >= 0;
}

/* garbled: a page counts only if its CRCs hold. unreadable: the tag outlasts the data, and says whose that was. */
static enum finding load(uint32_t location, void *data, struct tag *tag) {
  const int has_data = read_flash(location, data);
  tag->sequence = 0;
  if (!has_data && !read_flash(location, NULL)) return NOTHING;
  if (crc(spare, sizeof *tag - 4) != ((struct tag *)spare)->tag_crc) return NOTHING;
  memcpy(tag, spare, sizeof *tag);
  const int is_lost = !has_data || (tag->page & LOST);
  tag->page &= ~LOST;
  if (tag->page >= drive.logical_pages) return NOTHING;
  if (is_lost) return DATA_LOST;
  return crc(data, drive.page_bytes) == tag->data_crc ? GOOD : NOTHING;
}

static int move_if_valid(uint32_t location) {
  struct tag tag;
  const enum finding found = load(location, buffer, &tag);
  if (found == NOTHING || map[tag.page] != location) return FLASHLAB_OK;
  return store(tag.page, found == GOOD ? buffer : NULL);
}

static int evacuate(struct block *block) {
  int status = FLASHLAB_OK;
  if (is_open(block)) next = NONE;
  const uint32_t first = (block - blocks) * drive.pages_per_block;
  for (uint32_t offset = 0; status == FLASHLAB_OK && block->valid > 0; offset++)
    status = offset < drive.pages_per_block ? move_if_valid(first + offset) : UNREADABLE;
  return status;
}

/* Collects the blocks with the fewest valid pages until the reserve is whole, and then scrubs the disturbed ones. */
static int maintain(void) {
  while (needs_room || needs_scrub) {
    struct block *victim = NULL, *disturbed = NULL;
    uint32_t free_blocks = 0;
    for (struct block *block = blocks; block < blocks + drive.blocks; block++) {
      free_blocks += is_free(block);
      if (block->valid > 0 && block->disturbed) disturbed = block;
      if (block->valid > 0 && !block->bad && !is_open(block) && (!victim || block->valid < victim->valid)) victim = block;
    }
    if (free_blocks + bad_blocks >= RESERVE + drive.max_bad_blocks) victim = disturbed;
    if (!victim) break;
    const int status = evacuate(victim);
    if (status != FLASHLAB_OK) return status;
  }
  needs_room = needs_scrub = 0;
  return FLASHLAB_OK;
}

int ftl_open(const struct flashlab_drive *d, int blank) {
  drive = *d;
  blocks = calloc(drive.blocks, sizeof *blocks);
  map = malloc(drive.logical_pages * sizeof *map);
  buffer = malloc(drive.page_bytes);
  spare = malloc(drive.spare_bytes);
  uint32_t *sequences = calloc(drive.logical_pages, sizeof *sequences), newest = NONE, newest_sequence = 0;
  if (!blocks || !map || !buffer || !spare || !sequences) return NO_MEMORY;
  memset(map, 0xff, drive.logical_pages * sizeof *map);
  for (uint32_t byte = 0; byte < 256; byte++) {
    uint32_t sum = byte;
    for (int bit = 0; bit < 8; bit++) sum = (sum >> 1) ^ (sum & 1 ? 0xedb88320 : 0);
    crc_table[byte] = sum;
  }

  for (uint32_t block = 0; block < drive.blocks; block++) bad_blocks += blocks[block].bad = flashlab_is_bad(block);
  for (uint32_t location = 0; !blank && location < drive.blocks * drive.pages_per_block; location++) {
    struct tag tag;
    const enum finding found = load(location, buffer, &tag);
    if (tag.sequence > sequence) sequence = tag.sequence;
    if (found == NOTHING || tag.sequence < sequences[tag.page]) continue;
    sequences[tag.page] = tag.sequence;
    remap(tag.page, location);
    if (tag.sequence > newest_sequence) newest = location, newest_sequence = tag.sequence;
  }
  free(sequences);
  if (newest == NONE) return FLASHLAB_OK;

  /* weak: the newest page may be the one that the cut met, so it is written again before anything relies on it. */
  last_taken = newest / drive.pages_per_block;
  const int status = move_if_valid(newest);
  pad();
  return status == FLASHLAB_OK ? maintain() : status;
}

int ftl_read(uint32_t page, void *data) {
  if (map[page] == NONE) return FLASHLAB_UNMAPPED;
  struct tag tag;
  const int status = load(map[page], data, &tag) == GOOD ? FLASHLAB_OK : UNREADABLE;
  const int scrubbed = needs_scrub ? maintain() : FLASHLAB_OK;
  return status == FLASHLAB_OK ? scrubbed : status;
}

int ftl_write(uint32_t page, const void *data, uint32_t stream) {
  const int status = store(page, data);
  return status == FLASHLAB_OK ? maintain() : status;
}

int ftl_flush(void) { return pad(); }

const char *ftl_error_text(int error) {
  return error == NO_MEMORY ? "no memory" : error == NO_FREE_BLOCK ? "no free block" : "a page cannot be read";
}
