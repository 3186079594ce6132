/* CEL4RO31 and its kin, for Linux. An ordinary shared library stands for a 31-bit DLL. */
#include <assert.h>
#include <dlfcn.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "services.h"
#undef free

enum { VERSION = 0, LENGTH = 4, FLAGS = 8, MODULE = 12, FUNCTION = 16, ARGUMENTS = 20, HANDLE = 24, DESCRIPTOR = 28 };
enum { R15 = 32, RETURN_CODE = 52, FIXED_PART = 56, MAX_HANDLES = 64, MAX_ARGUMENTS = 4 };

static _Alignas(8) unsigned char below_bar[1 << 20];
static size_t used;
/* A DLL handle or a function descriptor is a place in here. */
static void *handles[MAX_HANDLES];
static uint32_t handle_count;

static bool is_below_bar(const void *address) { return (uintptr_t)address - (uintptr_t)below_bar < sizeof below_bar; }

void *__malloc31(size_t size) {
  if (size > sizeof below_bar - used) return NULL;
  void *storage = below_bar + used;
  used += (size + 7) / 8 * 8;
  return storage;
}

void free_either(void *storage) {
  if (!is_below_bar(storage)) free(storage);
}

/* The characters of a path, as runs: the first and the last in ASCII, and the first in EBCDIC. */
static const unsigned char RUNS[][3] = {
    {'A', 'I', 0xc1}, {'J', 'R', 0xd1}, {'S', 'Z', 0xe2}, {'a', 'i', 0x81}, {'j', 'r', 0x91}, {'s', 'z', 0xa2},
    {'0', '9', 0xf0}, {'.', '.', 0x4b}, {'-', '-', 0x60}, {'/', '/', 0x61}, {'_', '_', 0x6d}};

static char translate(unsigned char byte, int from, int to) {
  for (size_t n = 0; n < sizeof RUNS / sizeof *RUNS; n++) {
    int place = byte - RUNS[n][from];
    if (place >= 0 && place <= RUNS[n][1] - RUNS[n][0]) return (char)(RUNS[n][to] + place);
  }
  return '?';
}

size_t __a2e_l(char *text, size_t length) {
  for (size_t n = 0; n < length; n++) text[n] = translate((unsigned char)text[n], 0, 2);
  return length;
}

static uint32_t word_at(const unsigned char *place) {
  uint32_t word;
  memcpy(&word, place, sizeof word);
  return word;
}

static void set_word(unsigned char *place, uint32_t word) { memcpy(place, &word, sizeof word); }

/* The variable part that the fullword at `field` points to. */
static const unsigned char *part_of(const unsigned char *block, int field, uint32_t *length) {
  uint32_t offset = word_at(block + field);
  *length = offset ? word_at(block + offset) : 0;
  assert(!offset || (offset >= FIXED_PART && offset + 4 + *length <= word_at(block + LENGTH)));
  return block + offset + 4;
}

static const char *name_of(const unsigned char *block, int field) {
  static char name[1024];
  uint32_t length;
  const unsigned char *text = part_of(block, field, &length);
  assert(length < sizeof name);
  for (uint32_t n = 0; n < length; n++) name[n] = translate(text[n], 2, 0);
  name[length] = '\0';
  return name;
}

static bool keep(unsigned char *place, void *handle) {
  if (!handle) return false;
  assert(handle_count + 1 < MAX_HANDLES);
  handles[++handle_count] = handle;
  set_word(place, handle_count);
  return true;
}

static void call(unsigned char *block) {
  void *arguments[MAX_ARGUMENTS] = {0};
  uint32_t length;
  const unsigned char *list = part_of(block, ARGUMENTS, &length);
  assert(length / 4 <= MAX_ARGUMENTS);
  for (uint32_t n = 0; n < length / 4; n++) {
    uint32_t address = word_at(list + 4 * n);
    arguments[n] = (void *)(uintptr_t)(address & 0x7fffffff);
    assert(is_below_bar(arguments[n]) && (address >> 31) == (n + 1 == length / 4));
  }
  int (*entry)(void *, void *, void *, void *) = handles[word_at(block + DESCRIPTOR)];
  set_word(block + R15, (uint32_t)entry(arguments[0], arguments[1], arguments[2], arguments[3]));
}

static uint32_t run(unsigned char *block) {
  static pthread_t first;
  static bool has_run;
  if (has_run && !pthread_equal(first, pthread_self())) return 1;
  first = pthread_self();
  has_run = true;

  assert(is_below_bar(block) && word_at(block + VERSION) == 1 && block + word_at(block + LENGTH) <= below_bar + used);
  uint32_t flags = word_at(block + FLAGS);
  if (flags & 0x80000000 && !keep(block + HANDLE, dlopen(name_of(block, MODULE), RTLD_NOW))) return 4;
  void *module = handles[word_at(block + HANDLE)];
  if (flags & 0x40000000 && !keep(block + DESCRIPTOR, dlsym(module, name_of(block, FUNCTION)))) return 5;
  if (flags & 0x20000000) call(block);
  return 0;
}

static void cel4ro31(void *block) { set_word((unsigned char *)block + RETURN_CODE, run(block)); }

void *__gtca(void) {
  static unsigned char anchor[1100];
  assert((uintptr_t)cel4ro31 < 0x80000000);
  set_word(anchor + 1096, (uint32_t)(uintptr_t)cel4ro31 - 8);
  return anchor;
}
