/* A client's connection to a server. */
#ifndef ZBATCH_CHANNEL_H
#define ZBATCH_CHANNEL_H

#include "../adapter/protocol.h"
#include "../adapter/rendezvous.h"
#include "fault.h"

/* In microseconds, on the clock of zbt_now. */
typedef int64_t Deadline;
#define NEVER INT64_MAX

typedef struct {
  char server[SERVER_NAME_SPACE];
  char registration[13];
  bool spins;
} Route;

typedef struct {
  Route route;
  unsigned char *segment; /* NULL while it is closed. */
  int socket;
  bool is_asleep;
} Channel;

Deadline zbt_now(void);
/* 0 seconds is never. */
Deadline zbt_after(int64_t seconds);

ZbtOutcome zbt_open(Channel *channel, const Route *route, Deadline deadline);
void zbt_close(Channel *channel);

/* After ZBT_CONNECTION_LOST, the server has certainly not seen the frame. */
ZbtOutcome zbt_send(Channel *channel, Frame frame);
/* The answer lies in the segment until the next send. A FRAME_FAILED becomes its outcome. */
ZbtOutcome zbt_receive(Channel *channel, Frame *answer, Deadline deadline);
/* Only while no answer is due. */
bool zbt_is_cut(const Channel *channel);

Bytes zbt_bytes_of(const char *text);

/* This process's job name and job id, eight characters each. */
void zbt_own_job(char job[17]);

#endif
