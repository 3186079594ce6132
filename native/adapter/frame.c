#include <string.h>

#include "protocol.h"

enum { TYPE_AT = 4, FLAGS_AT = 5, SPARE_AT = 6, CODE_AT = 8, LENGTHS_AT = 12, EBCDIC_FLAG = 1, PART_COUNT = 3 };

uint32_t zbt_load(const unsigned char *at) {
  return (uint32_t)at[0] << 24 | (uint32_t)at[1] << 16 | (uint32_t)at[2] << 8 | at[3];
}

void zbt_store(unsigned char *at, uint32_t value) {
  for (int index = 0; index < 4; index++) at[index] = (unsigned char)(value >> (24 - 8 * index));
}

static bool fits(const Frame *frame, size_t size) {
  if (frame->name.length > MAX_NAME || frame->user.length > MAX_NAME || frame->data.length > MAX_DATA) return false;
  return HEADER_SIZE + frame->name.length + frame->user.length + frame->data.length <= size;
}

bool zbt_read_frame(const unsigned char *space, size_t size, Frame *frame) {
  if (size < HEADER_SIZE) return false;
  /* Each byte is fetched once, so what is checked is what is used. */
  unsigned char header[HEADER_SIZE];
  for (int at = 0; at < HEADER_SIZE; at++) header[at] = ((const volatile unsigned char *)space)[at];
  if (zbt_load(header) != PROTOCOL_MARK || header[TYPE_AT] < FRAME_HELLO || header[TYPE_AT] >= FRAME_TYPE_END) return false;
  if (header[FLAGS_AT] > EBCDIC_FLAG || header[SPARE_AT] != 0 || header[SPARE_AT + 1] != 0) return false;

  frame->type = (FrameType)header[TYPE_AT];
  frame->is_ebcdic = header[FLAGS_AT] == EBCDIC_FLAG;
  frame->code = zbt_load(header + CODE_AT);
  Bytes *parts[PART_COUNT] = {&frame->name, &frame->user, &frame->data};
  for (int index = 0; index < PART_COUNT; index++) parts[index]->length = zbt_load(header + LENGTHS_AT + 4 * index);
  if (!fits(frame, size)) return false;

  const unsigned char *next = space + HEADER_SIZE;
  for (int index = 0; index < PART_COUNT; next += parts[index++]->length) parts[index]->start = next;
  return true;
}

bool zbt_write_frame(unsigned char *space, size_t size, const Frame *frame) {
  if (!fits(frame, size)) return false;
  memset(space, 0, HEADER_SIZE);
  zbt_store(space, PROTOCOL_MARK);
  space[TYPE_AT] = (unsigned char)frame->type;
  space[FLAGS_AT] = frame->is_ebcdic ? EBCDIC_FLAG : 0;
  zbt_store(space + CODE_AT, frame->code);

  const Bytes parts[PART_COUNT] = {frame->name, frame->user, frame->data};
  unsigned char *next = space + HEADER_SIZE;
  for (int index = 0; index < PART_COUNT; next += parts[index++].length) {
    zbt_store(space + LENGTHS_AT + 4 * index, parts[index].length);
    if (parts[index].length > 0) memcpy(next, parts[index].start, parts[index].length);
  }
  return true;
}
