/* Enterprise COBOL on z/OS. A 64-bit DLL is loaded like any other. A 31-bit one is reached through CEL4RO31. */
#include <dlfcn.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "platform.h"

#ifndef __MVS__
#include "../emulation/cobol/services.h"
#endif

enum { MAX_MODULES = 256, CEL4RO31_VECTOR = 1096, CEL4RO31_SLOT = 8 };
static const uint32_t LOAD = 0x80000000, FIND = 0x40000000, CALL = 0x20000000, LAST_ADDRESS = 0x80000000;

/* CEL4RO31's control block. The names and the arguments follow it, each behind a fullword with its length. */
typedef struct {
  uint32_t version, length, flags, module_offset, function_offset, arguments_offset, dll_handle, descriptor;
  int32_t r15;
  uint32_t r0_to_r3[4], return_code;
} Block;

static const char *const REFUSALS[] = {
    "CEL4RO31 failed",
    "CEL4RO31 was called on a second thread",
    "CEL4RO31 found no storage below the bar",
    "CEL4RO31 could not start a 31-bit Language Environment",
    "CEL4RO31 could not load the DLL from LIBPATH or STEPLIB",
    "CEL4RO31 did not find the program among the DLL's exports",
};

const bool platform_has_one_thread = true;

static Program *loaded[MAX_MODULES];
static size_t loaded_count;

static void *required(void *found) {
  if (!found) container_end(FAILED, 0, dlerror());
  return found;
}

static void run_31(Block *block, uint32_t flags) {
  uint32_t vector;
  memcpy(&vector, (char *)__gtca() + CEL4RO31_VECTOR, sizeof vector);
  block->flags = flags;
  ((void (*)(void *))(uintptr_t)(vector + CEL4RO31_SLOT))(block);
  uint32_t code = block->return_code;
  if (code != 0) container_end(FAILED, (int)code, REFUSALS[code < sizeof REFUSALS / sizeof *REFUSALS ? code : 0]);
}

/* Gives the offset of the part. */
static uint32_t append(Block *block, const void *bytes, size_t size, bool is_text) {
  uint32_t offset = block->length, length = (uint32_t)size;
  char *part = (char *)block + offset;
  memcpy(part, &length, sizeof length);
  memcpy(part + sizeof length, bytes, size);
  if (is_text) __a2e_l(part + sizeof length, size);
  block->length += (uint32_t)sizeof length + length;
  return offset;
}

static void load_31(Program *program) {
  uint32_t addresses[MAX_PARAMETERS];
  size_t path = strlen(program->path), symbol = strlen(program->symbol), count = program->count;
  Block *block = __malloc31(sizeof(Block) + 3 * sizeof(uint32_t) + path + symbol + sizeof addresses);
  if (!block) container_end(FAILED, 0, REFUSALS[2]);
  program->module = block;
  *block = (Block){.version = 1, .length = sizeof(Block)};
  block->module_offset = append(block, program->path, path, true);
  block->function_offset = append(block, program->symbol, symbol, true);
  for (size_t n = 0; n < count; n++)
    addresses[n] = (uint32_t)(uintptr_t)program->parameters[n] | (n + 1 == count ? LAST_ADDRESS : 0);
  if (count > 0) block->arguments_offset = append(block, addresses, count * sizeof *addresses, false);
  run_31(block, LOAD | FIND);
}

int platform_open(Program *none) {
  (void)none;
  /* With no SYSOUT DD, this is where DISPLAY goes. A servant's standard output is in the job log. */
  return setenv("_IGZ_SYSOUT", "stdout", 0);
}

int platform_load(Program *program) {
  if (loaded_count == MAX_MODULES) container_end(FAILED, 0, "a step can load at most 256 programs");
  loaded[loaded_count++] = program;
  if (program->amode31) load_31(program);
  else {
    program->module = required(dlopen(program->path, RTLD_NOW));
    program->entry = required(dlsym(program->module, program->symbol));
  }
  return 0;
}

int platform_call(Program *program) {
  if (!program->amode31) return call_entry(program);
  Block *block = program->module;
  run_31(block, CALL);
  return block->r15;
}

int platform_close(Program *none) {
  (void)none;
  bool is_all_gone = true;
  while (loaded_count > 0) {
    Program *program = loaded[--loaded_count];
    if (!program->module) continue;
    /* CEL4RO31 has no way to unload a DLL. */
    if (program->amode31 ? ((Block *)program->module)->dll_handle != 0 : dlclose(program->module) != 0)
      is_all_gone = false;
    if (program->amode31) free(program->module);
  }
  return is_all_gone;
}

void platform_capture_output(bool captures) { (void)captures; }

void *platform_allocate(size_t size, bool amode31) { return amode31 ? __malloc31(size) : malloc(size); }

void platform_free(void *storage, size_t size) {
  (void)size;
  free(storage);
}
