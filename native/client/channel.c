#include "channel.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/shm.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/un.h>
#include <time.h>
#include <unistd.h>

#ifndef TEXT_IS_EBCDIC
#define TEXT_IS_EBCDIC ('A' != 0x41)
#endif
#ifndef MSG_NOSIGNAL /* Without it, the program has to ignore SIGPIPE. */
#define MSG_NOSIGNAL 0
#endif
#ifndef SOCK_CLOEXEC
#define SOCK_CLOEXEC 0
#endif

enum { SPIN_MICROSECONDS = 200, MILLION = 1000000, LONGEST_POLL_MS = 1 << 30 };

Deadline zbt_now(void) {
#ifdef CLOCK_MONOTONIC
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (Deadline)time.tv_sec * MILLION + time.tv_nsec / 1000;
#else
  struct timeval time;
  gettimeofday(&time, NULL);
  return (Deadline)time.tv_sec * MILLION + time.tv_usec;
#endif
}

Deadline zbt_after(int64_t seconds) { return seconds == 0 || seconds > UINT32_MAX ? NEVER : zbt_now() + seconds * MILLION; }

Bytes zbt_bytes_of(const char *text) { return (Bytes){text, (uint32_t)strlen(text)}; }

static ZbtOutcome lost(const Channel *channel) { return zbt_fail(ZBT_CONNECTION_LOST, TEXT_CONNECTION_LOST, channel->route.server); }

static ZbtOutcome read_socket(const Channel *channel, unsigned char *bytes, size_t count, Deadline deadline) {
  while (count > 0) {
    if (deadline != NEVER) {
      Deadline left_ms = (deadline - zbt_now() + 999) / 1000;
      int patience = left_ms < 0 ? 0 : left_ms > LONGEST_POLL_MS ? LONGEST_POLL_MS : (int)left_ms;
      int ready = poll(&(struct pollfd){.fd = channel->socket, .events = POLLIN}, 1, patience);
      if (ready == 0 && patience == 0) return zbt_fail(ZBT_TIMED_OUT, TEXT_TIMED_OUT, channel->route.server);
      if (ready == 0 || (ready < 0 && errno == EINTR)) continue;
    }
    ssize_t got = recv(channel->socket, bytes, count, 0);
    if (got < 0 && errno == EINTR) continue;
    if (got <= 0) return lost(channel);
    bytes += got;
    count -= (size_t)got;
  }
  return ZBT_OK;
}

/* Never in the place of a closed standard stream, or what the program prints would reach the server as signals. */
static int new_socket(void) {
  int first = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
  if (first < 0 || first > STDERR_FILENO) return first;
  int moved = fcntl(first, F_DUPFD, STDERR_FILENO + 1);
  close(first);
  return moved;
}

static ZbtOutcome dial(Channel *channel, Deadline deadline) {
  const char *server = channel->route.server;
  char folder[PATH_SPACE], culprit[PATH_SPACE];
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  zbt_server_folder(server, folder);
  if (strlen(folder) + sizeof "/socket" > sizeof address.sun_path) errno = ENAMETOOLONG;
  else strcat(strcpy(address.sun_path, folder), "/socket");
  if (!address.sun_path[0] || access(address.sun_path, F_OK) != 0) {
    return zbt_fail(ZBT_NO_SERVER, TEXT_NO_SERVER, server, folder, strerror(errno));
  }
  if (!zbt_is_guarded(folder, culprit)) return zbt_fail(ZBT_UNGUARDED_FOLDER, TEXT_UNGUARDED, culprit);

  channel->socket = new_socket();
  if (channel->socket < 0) return zbt_fail(ZBT_NO_RESOURCES, TEXT_NO_RESOURCES, strerror(errno));
  fcntl(channel->socket, F_SETFD, FD_CLOEXEC);
  if (deadline != NEVER) {
    /* A server that is frozen, with a full backlog, would hold connect for ever. */
    struct timeval patience = {.tv_sec = (time_t)((deadline - zbt_now()) / MILLION + 1)};
    setsockopt(channel->socket, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
  }
  while (connect(channel->socket, (struct sockaddr *)&address, sizeof address) != 0) {
    if (errno != EINTR) return zbt_fail(ZBT_NO_SERVER, TEXT_NO_SERVER, server, folder, strerror(errno));
  }
  return ZBT_OK;
}

static ZbtOutcome attach(Channel *channel, Deadline deadline) {
  const char *server = channel->route.server;
  unsigned char greeting[GREETING_SIZE];
  ZbtOutcome outcome = read_socket(channel, greeting, sizeof greeting, deadline);
  if (outcome) return outcome;
  if (zbt_load(greeting) != PROTOCOL_MARK) return zbt_fail(ZBT_OTHER_VERSION, TEXT_OTHER_VERSION, server);
  if (zbt_load(greeting + 4) == ZBT_NO_ACCESS) return zbt_fail(ZBT_NO_ACCESS, TEXT_NO_ACCESS, server);
  if (zbt_load(greeting + 4) != ZBT_OK) return zbt_fail(ZBT_NO_RESOURCES, TEXT_SERVER_FULL, server);

  struct shmid_ds state;
  int id = (int)zbt_load(greeting + 8);
  unsigned char *segment = shmctl(id, IPC_STAT, &state) == 0 ? shmat(id, NULL, 0) : (void *)-1;
  if (segment == (void *)-1) return zbt_fail(ZBT_NO_RESOURCES, TEXT_NO_SEGMENT, server, strerror(errno));
  /* In another container, the same id can name some other segment. */
  if (state.shm_segsz < SEGMENT_SIZE || memcmp(segment + KEY_OFFSET, greeting + 12, 4) != 0) {
    shmdt(segment);
    return zbt_fail(ZBT_NO_RESOURCES, TEXT_NO_SEGMENT, server, strerror(EINVAL));
  }
  channel->segment = segment;
  return ZBT_OK;
}

ZbtOutcome zbt_open(Channel *channel, const Route *route, Deadline deadline) {
  *channel = (Channel){.route = *route, .socket = -1};
  char job[17];
  zbt_own_job(job);
  Frame hello = {.type = FRAME_HELLO, .name = zbt_bytes_of(route->registration), .user = zbt_bytes_of(job)};
  ZbtOutcome outcome = dial(channel, deadline);
  if (!outcome) outcome = attach(channel, deadline);
  if (!outcome) outcome = zbt_send(channel, hello);
  if (!outcome) outcome = zbt_receive(channel, &hello, deadline);
  if (!outcome) return ZBT_OK;

  if (channel->segment) zbt_close(channel);
  else if (channel->socket >= 0) close(channel->socket);
  /* No request has left, so there is no doubt about one. */
  bool is_silent = outcome == ZBT_CONNECTION_LOST || outcome == ZBT_TIMED_OUT;
  return is_silent ? zbt_fail(ZBT_NO_SERVER, TEXT_NOT_ANSWERING, route->server) : outcome;
}

void zbt_close(Channel *channel) {
  if (!channel->segment) return;
  shmdt(channel->segment);
  close(channel->socket);
  channel->segment = NULL;
}

ZbtOutcome zbt_send(Channel *channel, Frame frame) {
  frame.is_ebcdic = TEXT_IS_EBCDIC;
  if (!zbt_write_frame(channel->segment + FRAME_OFFSET, FRAME_SPACE, &frame)) return zbt_fail(ZBT_TOO_BIG, TEXT_TOO_BIG);
  channel->is_asleep = false;
  __atomic_store_n((uint32_t *)channel->segment, CLIENT_WATCHES, __ATOMIC_SEQ_CST);
  while (send(channel->socket, &(unsigned char){BELL}, 1, MSG_NOSIGNAL) != 1) {
    if (errno != EINTR) return lost(channel);
  }
  return ZBT_OK;
}

/* Whether the answer came before the client gave up watching. If not, and only then, the server will ring. */
static bool watch(Channel *channel) {
  uint32_t *state = (uint32_t *)channel->segment;
  if (channel->route.spins) {
    Deadline end = zbt_now() + SPIN_MICROSECONDS;
    while (__atomic_load_n(state, __ATOMIC_ACQUIRE) == CLIENT_WATCHES && zbt_now() < end) continue;
  }
  channel->is_asleep = __atomic_exchange_n(state, CLIENT_SLEEPS, __ATOMIC_SEQ_CST) == CLIENT_WATCHES;
  return !channel->is_asleep;
}

ZbtOutcome zbt_receive(Channel *channel, Frame *answer, Deadline deadline) {
  if (channel->is_asleep || !watch(channel)) {
    ZbtOutcome outcome = read_socket(channel, &(unsigned char){0}, 1, deadline);
    if (outcome) return outcome;
    __atomic_thread_fence(__ATOMIC_ACQUIRE);
  }
  channel->is_asleep = false;
  if (!zbt_read_frame(channel->segment + FRAME_OFFSET, FRAME_SPACE, answer)) return lost(channel);
  if (answer->type != FRAME_FAILED) return ZBT_OK;
  ZbtOutcome outcome = answer->code == ZBT_OK ? ZBT_SERVICE_FAILED : (ZbtOutcome)answer->code;
  return zbt_fail(outcome, "%.*s", (int)answer->data.length, (const char *)answer->data.start);
}

bool zbt_is_cut(const Channel *channel) { return poll(&(struct pollfd){.fd = channel->socket, .events = POLLIN}, 1, 0) > 0; }
