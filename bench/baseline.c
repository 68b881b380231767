/* What C can do: a greedy page-mapped FTL with no rules, no timing and no options.
 * It fills the drive, makes uniform one-page writes, and prints their WAF.
 *
 *   baseline BLOCKS PAGES_PER_BLOCK LOGICAL_PAGES WRITES */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

/* Full blocks hang in one ring for each count of valid pages. The rings' heads follow the blocks in the same array. */
struct node {
  uint32_t after, before, valid;
};

struct drive {
  struct node *nodes;
  uint32_t *place; /* by logical page: its physical page plus one */
  uint32_t *owner; /* by physical page: its logical page plus one, while valid */
  uint32_t blocks, size, unused, spare, open, cursor;
  uint64_t programs;
};

static inline void detach(struct node *nodes, uint32_t block) {
  nodes[nodes[block].before].after = nodes[block].after;
  nodes[nodes[block].after].before = nodes[block].before;
}

static inline void attach(struct drive *d, uint32_t block) {
  struct node *nodes = d->nodes;
  uint32_t head = d->blocks + nodes[block].valid, first = nodes[head].after;
  nodes[block].after = first;
  nodes[block].before = head;
  nodes[first].before = nodes[head].after = block;
}

/* Opens the spare block with the emptiest full block's pages in it. That block is the next spare. */
static void clean(struct drive *d) {
  uint32_t head = d->blocks;
  while (d->nodes[head].after == head) head++;
  uint32_t victim = d->nodes[head].after, start = d->spare * d->size, end = start;
  detach(d->nodes, victim);
  for (uint32_t at = victim * d->size; at < (victim + 1) * d->size; at++) {
    if (d->owner[at] == 0) continue;
    d->owner[end] = d->owner[at];
    d->place[d->owner[at] - 1] = ++end;
  }
  d->nodes[d->spare].valid = end - start;
  d->programs += end - start;
  d->open = d->spare;
  d->spare = victim;
  d->cursor = end;
}

static inline void store(struct drive *d, uint32_t page) {
  while (d->cursor == (d->open + 1) * d->size) {
    attach(d, d->open);
    if (d->unused < d->blocks - 1) d->cursor = (d->open = d->unused++) * d->size;
    else clean(d);
  }
  uint32_t old = d->place[page];
  d->owner[d->cursor] = page + 1;
  d->place[page] = ++d->cursor;
  d->nodes[d->open].valid++;
  d->programs++;
  if (old-- == 0) return;
  uint32_t block = old / d->size;
  d->owner[old] = 0;
  d->nodes[block].valid--;
  if (block == d->open) return;
  detach(d->nodes, block);
  attach(d, block);
}

int main(int count, char **args) {
  if (count != 5) {
    fprintf(stderr, "usage: %s BLOCKS PAGES_PER_BLOCK LOGICAL_PAGES WRITES\n", args[0]);
    return 2;
  }
  uint32_t blocks = atoi(args[1]), size = atoi(args[2]), logical = atoi(args[3]);
  uint64_t writes = strtoull(args[4], NULL, 10), seed = 1;
  struct drive d = {.blocks = blocks, .size = size, .unused = 1, .spare = blocks - 1};
  d.nodes = calloc(blocks + size + 1, sizeof *d.nodes);
  d.place = calloc(logical, sizeof *d.place);
  d.owner = calloc((size_t)blocks * size, sizeof *d.owner);
  for (uint32_t head = blocks; head <= blocks + size; head++) d.nodes[head].after = d.nodes[head].before = head;
  for (uint32_t page = 0; page < logical; page++) store(&d, page);
  d.programs = 0;
  for (uint64_t left = writes; left > 0; left--) {
    seed = seed * 6364136223846793005u + 1442695040888963407u;
    store(&d, (seed >> 32) * logical >> 32);
  }
  printf("%.3f\n", (double)d.programs / writes);
  return 0;
}
