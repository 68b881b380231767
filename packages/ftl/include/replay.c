/* Plays a fuzz case back into a native build of an FTL, for a debugger or a sanitizer. It needs POSIX.
 *
 *   ./replay      runs every power-on, each in a process of its own, so that each starts with fresh memory
 *   ./replay N    runs only the Nth, in this process: use this under gdb
 *
 * The trace holds the host's calls and the flash's answers as they were in flashlab. So the FTL must be the same code:
 * if it asks the flash for something else, the replay says so and stops. It aborts where the case failed.
 * In gdb, `break ftl_write if flashlab_operation == 3` stops in an operation of the case. */
#define _POSIX_C_SOURCE 200809L
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
#include "flashlab.h"

#pragma weak ftl_trim
#pragma weak ftl_flush
#pragma weak ftl_idle

enum kind {
  POWER_ON, OPERATION, RETURN, STOP, VERDICT,
  CAPACITY, OPEN, HOST_READ, WRITE, TRIM, FLUSH, IDLE,
  READ, PROGRAM, ERASE, IS_ERASED, IS_BAD, MARK_BAD
};
static const char *const flash_names[] = {"read", "program", "erase", "is_erased", "is_bad", "mark_bad"};

struct record { int32_t kind, a, b, first_bytes, second_bytes; };

/* The operation of the case that is under way, and its round if it is a repeat. */
int flashlab_operation, flashlab_round;

static FILE *trace;
static struct record now;
static unsigned char first[FLASHLAB_MAX_PAGE_BYTES + 1], second[FLASHLAB_MAX_PAGE_BYTES];
static struct flashlab_drive drive;

static void quit(int status) {
  fflush(NULL);
  _exit(status); /* What the FTL still holds when power fails is no leak. */
}

static void next(void) {
  if (fread(&now, sizeof now, 1, trace) == 1 && (size_t)now.first_bytes < sizeof first &&
      (size_t)now.second_bytes <= sizeof second && fread(first, 1, now.first_bytes, trace) == (size_t)now.first_bytes &&
      fread(second, 1, now.second_bytes, trace) == (size_t)now.second_bytes)
    return;
  fprintf(stderr, "%s is cut short or damaged\n", FLASHLAB_TRACE);
  quit(2);
}

/* At the end of a power-on. */
static void finish(void) {
  if (now.kind != VERDICT) quit(0);
  fprintf(stderr, "%.*s\n", now.first_bytes, (const char *)first);
  fflush(NULL);
  if (now.a) abort();
  quit(0);
}

static void diverge(const char *what, long number) {
  fprintf(stderr, "In operation %d this build left the trace, with %s %ld. It may be other code, depend on the width of a "
          "pointer or a long, or use memory that it never set.\n", flashlab_operation, what, number);
  abort();
}

/* Returns what the flash answered. A cut, or an operation that the chip refused, ends the power-on here. */
static int answer(enum kind kind, uint32_t address) {
  next();
  if (now.kind == VERDICT) finish();
  if ((now.kind == STOP ? now.b : now.kind) != (int32_t)kind || (uint32_t)now.a != address) diverge(flash_names[kind - READ], address);
  if (now.kind != STOP) return now.b;
  next();
  finish();
  return FLASHLAB_FAILED;
}

int flashlab_read(uint32_t page, uint32_t offset, uint32_t length, void *data, void *spare) {
  (void)offset;
  /* Touched first, so that a sanitizer sees a buffer that is too small. */
  if (data && length <= sizeof first) memmove(data, memcpy(first, data, length), length);
  const int result = answer(READ, page);
  if (data) memcpy(data, first, now.first_bytes);
  if (spare) memcpy(spare, second, now.second_bytes);
  return result;
}

int flashlab_program(uint32_t page, const void *data, const void *spare) {
  if (data) memcpy(first, data, drive.page_bytes);
  if (spare) memcpy(second, spare, drive.spare_bytes);
  return answer(PROGRAM, page);
}

int flashlab_erase(uint32_t block) { return answer(ERASE, block); }
int flashlab_is_erased(uint32_t page) { return answer(IS_ERASED, page); }
int flashlab_is_bad(uint32_t block) { return answer(IS_BAD, block); }
void flashlab_mark_bad(uint32_t block) { answer(MARK_BAD, block); }

static int call(const struct record *asked) {
  if (asked->kind == CAPACITY || asked->kind == OPEN) memcpy(&drive, first, sizeof drive);
  if (asked->kind == CAPACITY) return (int)ftl_capacity(&drive);
  if (asked->kind == OPEN) return ftl_open(&drive, asked->a);
  if (asked->kind == TRIM && ftl_trim) return ftl_trim(asked->a);
  if (asked->kind == FLUSH && ftl_flush) return ftl_flush();
  if (asked->kind == IDLE && ftl_idle) return ftl_idle();
  if (asked->kind != WRITE && asked->kind != HOST_READ) diverge("no function for a call of kind", asked->kind);
  /* On the heap and of the exact size, so that a sanitizer sees a use past its end or after the call. */
  void *data = memcpy(malloc(drive.sector_bytes), first, drive.sector_bytes);
  const int result = asked->kind == WRITE ? ftl_write(asked->a, data, asked->b) : ftl_read(asked->a, data);
  free(data);
  return result;
}

static void run_power_on(void) {
  for (next(); now.kind == OPERATION; next()) {
    flashlab_operation = now.a;
    flashlab_round = now.b;
    next();
    const struct record asked = now;
    const int result = call(&asked);
    next();
    if (now.kind == VERDICT) break;
    if (now.kind != RETURN || now.a != result) diverge("the result", result);
  }
  finish();
}

static void open_trace(long position) {
  trace = fopen(FLASHLAB_TRACE, "rb");
  if (trace && fseek(trace, position, SEEK_SET) == 0) return;
  perror(FLASHLAB_TRACE);
  quit(2);
}

int main(int count, char **given) {
  const int wanted = count > 1 ? atoi(given[1]) : 0;
  int number = 0;
  open_trace(0);
  for (next(); now.kind != VERDICT; next()) {
    if (now.kind != POWER_ON || (++number != wanted && count > 1)) continue;
    const long position = ftell(trace);
    if (count > 1 || fork() == 0) {
      open_trace(position);
      run_power_on();
    }
    int status;
    if (wait(&status) > 0 && status == 0) continue;
    fprintf(stderr, "That was power-on %d. To debug it: gdb --args %s %d\n", number, given[0], number);
    return 1;
  }
  if (count > 1) fprintf(stderr, "The case has power-ons 1 to %d.\n", number);
  return count > 1 ? 2 : 0;
}
