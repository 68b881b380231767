/* The whole contract between flashlab and an FTL compiled to WebAssembly. It can only grow. */
#ifndef FLASHLAB_H
#define FLASHLAB_H
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#ifdef __wasm__
#define FLASHLAB_IMPORT(name) __attribute__((import_module("flashlab"), import_name(#name)))
#define FLASHLAB_EXPORT(name) __attribute__((export_name(#name)))
#else /* for editors, and for native builds against a NAND of your own */
#define FLASHLAB_IMPORT(name)
#define FLASHLAB_EXPORT(name)
#endif

enum { FLASHLAB_OK = 0, FLASHLAB_UNMAPPED = 1, FLASHLAB_FAILED = -1 };
enum { FLASHLAB_MAX_PAGE_BYTES = 65536 };

/* Pages are numbered block by block, and blocks die by die. The pointer to this stays valid until power fails. */
struct flashlab_drive {
  uint32_t size; /* of this structure, which may grow at its end */
  uint32_t blocks, pages_per_block, page_bytes, spare_bytes, dies;
  uint32_t max_bad_blocks; /* factory and grown together, as a data sheet would promise */
  uint32_t logical_pages;  /* in use, each of sector_bytes: at most ftl_capacity, and 0 when that is asked */
  uint32_t any_order;      /* 0: a block's pages must be programmed in ascending order, gaps allowed */
  uint32_t bitflip_threshold; /* a read that corrects this many bits says that its block's data must move */
  uint32_t pair_distance;     /* see flashlab_pair_of; 0: no pages are paired */
  uint32_t partial_programs;  /* how often a page may be programmed between erases (NOP); each program can only clear bits */
  uint32_t sector_bytes;      /* of a logical page: page_bytes, or what ftl_sector_bytes said */
};

/* The later page of the block whose cut program also tears the page at this offset, or else the offset itself. */
static inline uint32_t flashlab_pair_of(const struct flashlab_drive *drive, uint32_t offset) {
  const uint32_t distance = drive->pair_distance, later = offset + distance;
  return distance && offset / distance % 2 == 0 && later < drive->pages_per_block ? later : offset;
}

/* The NAND. Any data or spare pointer may be null. Erased bytes are 0xFF. */
FLASHLAB_IMPORT(read) /* FAILED: the page cannot be read. Above 0: good, with so many bits corrected. `spare` gets all of it. */
int flashlab_read(uint32_t page, uint32_t offset, uint32_t length, void *data, void *spare);
FLASHLAB_IMPORT(program) /* FAILED: the block has gone bad, and this page is torn. Earlier pages can still be read. */
int flashlab_program(uint32_t page, const void *data, const void *spare);
FLASHLAB_IMPORT(erase) /* FAILED: the block has gone bad, and all its pages are torn. */
int flashlab_erase(uint32_t block);
FLASHLAB_IMPORT(is_erased) /* 1 or 0. A torn page is not erased, nor is one that was programmed with 0xFF. */
int flashlab_is_erased(uint32_t page);
FLASHLAB_IMPORT(is_bad) /* 1 if marked, by the factory or by flashlab_mark_bad. A failure leaves no mark by itself. */
int flashlab_is_bad(uint32_t block);
FLASHLAB_IMPORT(mark_bad) /* The block can still be read, but never again programmed or erased. */
void flashlab_mark_bad(uint32_t block);

/* The FTL. Calls return FLASHLAB_OK, or a negative number of the FTL's own. `data` is valid only during the call. */
FLASHLAB_EXPORT(ftl_capacity) /* The most logical pages, or 0 if unsupported. Before ftl_open; no flash access. */
uint32_t ftl_capacity(const struct flashlab_drive *drive);
FLASHLAB_EXPORT(ftl_sector_bytes) /* optional; the size of a logical page: a multiple of 512 that divides page_bytes */
uint32_t ftl_sector_bytes(uint32_t page_bytes);
FLASHLAB_EXPORT(ftl_open) /* Once after each power-on, in fresh memory. `blank`: no open has yet returned. */
int ftl_open(const struct flashlab_drive *drive, int blank);
FLASHLAB_EXPORT(ftl_read) /* A page with no data: UNMAPPED, or all 0x00, or all 0xFF. */
int ftl_read(uint32_t page, void *data);
FLASHLAB_EXPORT(ftl_write) int ftl_write(uint32_t page, const void *data, uint32_t stream);
FLASHLAB_EXPORT(ftl_trim) int ftl_trim(uint32_t page); /* optional; the page then has no data */
FLASHLAB_EXPORT(ftl_flush) int ftl_flush(void);        /* optional; without it a write must last once it returns */
FLASHLAB_EXPORT(ftl_idle) int ftl_idle(void);          /* optional; one step of background work: 1 if it did any */
FLASHLAB_EXPORT(ftl_error_text) const char *ftl_error_text(int error); /* optional; names an error in a finding */

#ifdef __wasm__
/* For flashlab itself: this header's version, the memory in which it passes the drive and a page, and the end of the
 * static data, which the stack must not reach. */
FLASHLAB_EXPORT(flashlab_version) uint32_t flashlab_version(void);
FLASHLAB_EXPORT(flashlab_buffer) void *flashlab_buffer(void);
FLASHLAB_EXPORT(flashlab_data_end) void *flashlab_data_end(void);
extern char __data_end;

__attribute__((weak)) uint32_t flashlab_version(void) { return 1; }
__attribute__((weak)) void *flashlab_data_end(void) { return &__data_end; }
__attribute__((weak)) void *flashlab_buffer(void) {
  static uint64_t buffer[(1024 + FLASHLAB_MAX_PAGE_BYTES) / 8];
  return buffer;
}
#endif

#ifdef __cplusplus
}
#endif
#endif
