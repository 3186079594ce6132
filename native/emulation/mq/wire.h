/* Frames between the stand-in library and the emulated queue manager. src/messaging/mq/emulator/wire.ts has the format. */
#ifndef ZBATCH_WIRE_H
#define ZBATCH_WIRE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
  unsigned char *bytes;
  size_t length;
  bool out_of_memory;
} Frame;

Frame frame_for(const char *verb);
void frame_free(Frame *frame);

void add_int(Frame *frame, const char *name, int32_t value);
void add_bytes(Frame *frame, const char *name, const void *value, size_t length);
/* Adds a fixed-width MQI name, which ends at its first NUL, without its trailing blanks. */
void add_name(Frame *frame, const char *name, const char *value, size_t width);

bool has_field(const Frame *frame, const char *name);
/* A missing field is 0. */
int32_t int_field(const Frame *frame, const char *name);
/* Copies what fits, pads the rest, and gives the field's whole length. */
size_t copy_field(const Frame *frame, const char *name, void *target, size_t width, int padding);

/* Sends the frame and replaces it with the reply. False if the connection is broken. */
bool exchange(int socket, Frame *frame);

#endif
