/* The local adapter's wire format. src/zos/local-adapter.ts has the same numbers.
 *
 * A client connects to the server's socket, and the kernel tells the server who it is. The server answers with a
 * greeting, which names a segment that only the two of them may attach. From then on they take turns: the client puts
 * one frame in the segment and sends one byte, and the server puts its answer in the same place.
 *
 * Integers are four bytes and big-endian, and nothing is a pointer, so the two need not share an addressing mode. */
#ifndef ZBATCH_PROTOCOL_H
#define ZBATCH_PROTOCOL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
  PROTOCOL_MARK = 0x5a425401, /* The last byte is the version. */
  GREETING_SIZE = 16,         /* The mark, an outcome, the segment's id and its key. */
  MAX_NAME = 256,
  MAX_DATA = 4 << 20,
  HEADER_SIZE = 24,
  FRAME_SPACE = HEADER_SIZE + 2 * MAX_NAME + MAX_DATA,
  KEY_OFFSET = 8,
  FRAME_OFFSET = 64,
  SEGMENT_SIZE = FRAME_OFFSET + FRAME_SPACE,
  BELL = 0, /* Any other byte from a client is the number of a signal that it got. */
};

/* The segment's first word. The server rings only a client that has stopped watching it. */
enum { CLIENT_WATCHES = 0x01010101, CLIENT_SLEEPS = 0x02020202, SERVER_ANSWERED = 0x03030303 };

typedef enum {
  /* From a client. */
  FRAME_HELLO = 1,
  FRAME_INVOKE,
  FRAME_RECEIVE,
  FRAME_COMMAND,
  /* From either. */
  FRAME_DONE,
  FRAME_FAILED,
  /* From the server, to a host. */
  FRAME_REQUEST,
  /* From the server, to batchManagerZos. */
  FRAME_PRINT,
  FRAME_PRINT_ERROR,
  FRAME_CREATE_FILE,
  FRAME_WRITE_FILE,
  FRAME_CLOSE_FILE,
  FRAME_SAVE_TOKEN,
  FRAME_SUBSCRIBE,
  FRAME_AWAIT_EVENT,
  FRAME_HEARTBEAT,
  FRAME_EXIT,
  FRAME_TYPE_END
} FrameType;

typedef struct {
  const void *start;
  uint32_t length;
} Bytes;

typedef struct {
  FrameType type;
  bool is_ebcdic;
  uint32_t code;
  Bytes name, user, data;
} Frame;

uint32_t zbt_load(const unsigned char *at);
void zbt_store(unsigned char *at, uint32_t value);

/* The other side may change `space` at any moment. The parts of the frame lie within `size` whatever it does. */
bool zbt_read_frame(const unsigned char *space, size_t size, Frame *frame);
/* False, with nothing written, if a part is too long. */
bool zbt_write_frame(unsigned char *space, size_t size, const Frame *frame);

#endif
