/* The server's side of a segment. JavaScript only ever sees copies of what is in it. */
#include <errno.h>
#include <stdlib.h>
#include <sys/shm.h>
#include <unistd.h>

#include "binding.h"
#include "protocol.h"

#ifndef IPC_BELOWBAR /* On z/OS it keeps a segment within a 31-bit client's reach. */
#define IPC_BELOWBAR 0
#endif

typedef struct {
  int id; /* -1 once it is unlisted. */
  unsigned char *start;
} Segment;

static void unlist(Segment *segment) {
  if (segment->id >= 0) shmctl(segment->id, IPC_RMID, NULL);
  segment->id = -1;
}

static void detach(Segment *segment) {
  unlist(segment);
  if (segment->start) shmdt(segment->start);
  segment->start = NULL;
}

static void finalize(napi_env env, void *segment, void *hint) {
  (void)env, (void)hint;
  detach(segment);
  free(segment);
}

static Segment *segment_in(napi_env env, napi_value value) {
  Segment *segment = NULL;
  if (napi_unwrap(env, value, (void **)&segment) == napi_ok && segment->start) return segment;
  napi_throw_error(env, NULL, "The segment is closed.");
  return NULL;
}

/* With mode 600, only its creator and its owner can attach it. So the client is made the owner. */
static bool share(Segment *segment, uid_t client) {
  struct shmid_ds state;
  void *start = shmat(segment->id, NULL, 0);
  if (start == (void *)-1) return false;
  segment->start = start;
  if (shmctl(segment->id, IPC_STAT, &state) != 0) return false;
  state.shm_perm.uid = client;
  return shmctl(segment->id, IPC_SET, &state) == 0;
}

napi_value create_segment(napi_env env, napi_callback_info info) {
  ARGUMENTS(2);
  uint32_t key = number_in(env, argv[0]);
  Segment *segment = calloc(1, sizeof *segment);
  if (!segment) return throw_errno(env, "calloc");
  segment->id = shmget((key_t)key, SEGMENT_SIZE, IPC_CREAT | IPC_EXCL | IPC_BELOWBAR | 0600);
  if (segment->id < 0 || !share(segment, (uid_t)number_in(env, argv[1]))) {
    if (errno != EEXIST) throw_errno(env, "shared memory");
    finalize(env, segment, NULL);
    return NULL;
  }
  zbt_store(segment->start + KEY_OFFSET, key);
  napi_value object = NULL;
  napi_create_object(env, &object);
  napi_set_named_property(env, object, "id", number_of(env, (uint32_t)segment->id));
  napi_set_named_property(env, object, "key", argv[0]);
  if (napi_wrap(env, object, segment, finalize, NULL, NULL) != napi_ok) finalize(env, segment, NULL);
  return object;
}

napi_value unlist_segment(napi_env env, napi_callback_info info) {
  ARGUMENTS(1);
  Segment *segment = segment_in(env, argv[0]);
  if (segment) unlist(segment);
  return NULL;
}

napi_value close_segment(napi_env env, napi_callback_info info) {
  ARGUMENTS(1);
  Segment *segment = segment_in(env, argv[0]);
  if (segment) detach(segment);
  return NULL;
}

napi_value remove_left_segment(napi_env env, napi_callback_info info) {
  ARGUMENTS(2);
  struct shmid_ds state;
  int id = shmget((key_t)number_in(env, argv[0]), 0, 0);
  if (id < 0 || shmctl(id, IPC_STAT, &state) != 0) return NULL;
  bool is_ours = state.shm_perm.cuid == geteuid() && (uint32_t)state.shm_cpid == number_in(env, argv[1]);
  if (is_ours) shmctl(id, IPC_RMID, NULL);
  return NULL;
}

static napi_value latin1_of(napi_env env, Bytes bytes) {
  napi_value value = NULL;
  napi_create_string_latin1(env, bytes.start, bytes.length, &value);
  return value;
}

napi_value take_frame(napi_env env, napi_callback_info info) {
  ARGUMENTS(2);
  Segment *segment = segment_in(env, argv[0]);
  Frame frame;
  __atomic_thread_fence(__ATOMIC_ACQUIRE);
  if (!segment || !zbt_read_frame(segment->start + FRAME_OFFSET, FRAME_SPACE, &frame)) return NULL;
  napi_value parts[] = {number_of(env, frame.type),  boolean_of(env, frame.is_ebcdic), number_of(env, frame.code),
                        latin1_of(env, frame.name), latin1_of(env, frame.user),       NULL};
  size_t count = sizeof parts / sizeof *parts;
  if (frame.data.length == 0) count--;
  else if (napi_create_buffer_copy(env, frame.data.length, frame.data.start, NULL, &parts[count - 1]) != napi_ok) return NULL;
  /* JavaScript makes an object several times as fast as Node-API does. */
  napi_value made = NULL;
  napi_call_function(env, argv[0], argv[1], count, parts, &made);
  return made;
}

static Bytes bytes_in(napi_env env, napi_value value) {
  void *start = NULL;
  size_t length = 0;
  napi_get_buffer_info(env, value, &start, &length);
  return (Bytes){start, length > UINT32_MAX ? UINT32_MAX : (uint32_t)length};
}

napi_value put_frame(napi_env env, napi_callback_info info) {
  ARGUMENTS(6);
  Segment *segment = segment_in(env, argv[0]);
  if (!segment) return NULL;
  Frame frame = {.type = (FrameType)number_in(env, argv[1]), .code = number_in(env, argv[2])};
  frame.name = bytes_in(env, argv[3]);
  frame.user = bytes_in(env, argv[4]);
  frame.data = bytes_in(env, argv[5]);
  if (!zbt_write_frame(segment->start + FRAME_OFFSET, FRAME_SPACE, &frame)) {
    napi_throw_range_error(env, NULL, "A part of the frame is too long.");
    return NULL;
  }
  uint32_t before = __atomic_exchange_n((uint32_t *)segment->start, SERVER_ANSWERED, __ATOMIC_SEQ_CST);
  return boolean_of(env, before != CLIENT_WATCHES);
}
