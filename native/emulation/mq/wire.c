#include "wire.h"

#include <arpa/inet.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

enum { WORD = 4, MAX_FRAME = 128 * 1024 * 1024 };

static uint32_t word_at(const unsigned char *bytes) {
  uint32_t word;
  memcpy(&word, bytes, WORD);
  return ntohl(word);
}

static void append(Frame *frame, const void *bytes, size_t length) {
  if (length == 0) return;
  unsigned char *grown = realloc(frame->bytes, frame->length + length);
  if (!grown) {
    frame->out_of_memory = true;
    return;
  }
  memcpy(grown + frame->length, bytes, length);
  frame->bytes = grown;
  frame->length += length;
}

void add_bytes(Frame *frame, const char *name, const void *value, size_t length) {
  uint32_t word = htonl((uint32_t)length);
  append(frame, name, strlen(name) + 1);
  append(frame, &word, WORD);
  append(frame, value, length);
}

Frame frame_for(const char *verb) {
  Frame frame = {0};
  append(&frame, "size", WORD); /* Room for the length, which exchange fills in. */
  add_name(&frame, "verb", verb, strlen(verb));
  return frame;
}

void frame_free(Frame *frame) {
  free(frame->bytes);
  *frame = (Frame){0};
}

void add_int(Frame *frame, const char *name, int32_t value) {
  uint32_t word = htonl((uint32_t)value);
  add_bytes(frame, name, &word, WORD);
}

void add_name(Frame *frame, const char *name, const char *value, size_t width) {
  size_t length = strnlen(value, width);
  while (length > 0 && value[length - 1] == ' ') length--;
  add_bytes(frame, name, value, length);
}

static const unsigned char *find(const Frame *frame, const char *name, size_t *length) {
  for (size_t at = 0; at < frame->length; at += *length) {
    const char *found = (const char *)frame->bytes + at;
    at += strnlen(found, frame->length - at) + 1 + WORD;
    if (at > frame->length) break;
    *length = word_at(frame->bytes + at - WORD);
    if (*length > frame->length - at) break;
    if (strcmp(found, name) == 0) return frame->bytes + at;
  }
  *length = 0;
  return NULL;
}

bool has_field(const Frame *frame, const char *name) {
  size_t length;
  return find(frame, name, &length) != NULL;
}

int32_t int_field(const Frame *frame, const char *name) {
  size_t length;
  const unsigned char *value = find(frame, name, &length);
  return length == WORD ? (int32_t)word_at(value) : 0;
}

size_t copy_field(const Frame *frame, const char *name, void *target, size_t width, int padding) {
  size_t length;
  const unsigned char *value = find(frame, name, &length);
  size_t copied = length < width ? length : width;
  if (copied > 0) memcpy(target, value, copied);
  if (width > copied) memset((char *)target + copied, padding, width - copied);
  return length;
}

static bool transfer(int socket, unsigned char *bytes, size_t length, bool sending) {
  while (length > 0) {
    ssize_t count = sending ? send(socket, bytes, length, MSG_NOSIGNAL) : recv(socket, bytes, length, 0);
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) return false;
    bytes += count;
    length -= (size_t)count;
  }
  return true;
}

bool exchange(int socket, Frame *frame) {
  uint32_t word = htonl((uint32_t)(frame->length - WORD));
  memcpy(frame->bytes, &word, WORD);
  bool sent = transfer(socket, frame->bytes, frame->length, true);
  frame_free(frame);
  if (!sent || !transfer(socket, (unsigned char *)&word, WORD, false) || ntohl(word) > MAX_FRAME) return false;

  frame->bytes = malloc(ntohl(word));
  if (!frame->bytes || !transfer(socket, frame->bytes, ntohl(word), false)) return false;
  frame->length = ntohl(word);
  return has_field(frame, "reason");
}
