/* Feeds the frame parser and the properties reader mutated input: fuzz SEED COUNT. With -DLIBFUZZER, clang's
 * -fsanitize=fuzzer drives it instead. */
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "batch-manager/settings.h"

static long accepted;

int LLVMFuzzerTestOneInput(const unsigned char *bytes, size_t size) {
  Frame frame;
  if (zbt_read_frame(bytes, size, &frame)) {
    accepted++;
    size_t used = (size_t)((const unsigned char *)frame.data.start - bytes) + frame.data.length;
    assert(used <= size && frame.name.length <= MAX_NAME && frame.user.length <= MAX_NAME);
    /* What is accepted has one spelling, so writing it gives the same bytes. */
    unsigned char *copy = allocate(used);
    assert(!zbt_write_frame(copy, used - 1, &frame) && zbt_write_frame(copy, used, &frame) && memcmp(copy, bytes, used) == 0);
    free(copy);
  }
  Settings settings = {0};
  add_properties(&settings, bytes, size);
  free_settings(&settings);
  return 0;
}

#ifndef LIBFUZZER
#define SAMPLE(text) {text, sizeof text - 1}

static const Bytes samples[] = {
    SAMPLE("\x5a\x42\x54\x01\x02\x01\0\0\0\0\x01\x02\0\0\0\x03\0\0\0\x01\0\0\0\x04" "svcUdata"),
    SAMPLE("\x5a\x42\x54\x01\x05\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0"),
    SAMPLE("# c\r\n--a = b\\\n  c\\u00e9\xc3\xa9\xf0\x9f\x98\x80\n--w"),
    SAMPLE("\xff\xfe-\0a\0=\0\xac\x20\n\0"),
    SAMPLE("\x60\x60\x81\x7e\x82\x15"),
};

static uint32_t state;

static uint32_t below(uint32_t limit) {
  state ^= state << 13, state ^= state >> 17, state ^= state << 5;
  return state % limit;
}

static void mutate(unsigned char *bytes, size_t size) {
  const uint32_t edges[] = {0, 1, MAX_NAME, MAX_NAME + 1, MAX_DATA, MAX_DATA + 1, 0x7fffffff, 0xffffffe8, 0xffffffff, (uint32_t)size - HEADER_SIZE};
  for (uint32_t count = below(4); count > 0 && size >= 4; count--) {
    uint32_t at = below((uint32_t)size);
    if (below(3) == 0) zbt_store(bytes + below((uint32_t)size / 4) * 4, edges[below(10)]);
    else bytes[at] = below(2) ? (unsigned char)below(256) : (unsigned char)"\\u\n=\0\x80"[below(6)];
  }
}

int main(int count, char **words) {
  assert(count == 3);
  Frame known;
  assert(zbt_read_frame(samples[0].start, samples[0].length, &known) && known.type == FRAME_INVOKE && known.is_ebcdic);
  assert(known.code == 258 && known.name.length == 3 && known.user.length == 1 && memcmp(known.data.start, "data", 4) == 0);

  state = (uint32_t)atol(words[1]);
  for (long left = atol(words[2]); left > 0; left--) {
    Bytes sample = samples[below(sizeof samples / sizeof *samples)];
    /* Of the exact size, so that the sanitizer sees a read one byte past it. */
    size_t size = below(2) ? sample.length : 1 + below(below(8) ? 48 : 600);
    unsigned char *bytes = allocate(size);
    memcpy(bytes, sample.start, size < sample.length ? size : sample.length);
    mutate(bytes, size);
    LLVMFuzzerTestOneInput(bytes, size);
    free(bytes);
  }
  printf("%ld\n", accepted);
  return 0;
}
#endif
