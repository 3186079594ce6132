/* This process's registrations and their connections. */
#ifndef ZBATCH_POOL_H
#define ZBATCH_POOL_H

#include "../channel.h"

enum { MAX_CONNECTIONS = 256, HANDLE_SIZE = 12 };

typedef enum { IDLE, AWAITING_ANSWER, ANSWERED, SERVING } State;

typedef struct {
  Channel channel;
  State state;
  Frame received; /* While ANSWERED or SERVING. */
  /* The rest is the pool's. */
  bool is_registered, is_taken;
  uint32_t serial;
} Connection;

ZbtOutcome zbt_register(const Route *route, int32_t min_connections, int32_t max_connections);
ZbtOutcome zbt_unregister(const char *registration, bool forces);

/* The connection may be closed. */
ZbtOutcome zbt_take(const char *registration, Deadline deadline, Connection **taken);
void zbt_give_back(Connection *connection);

ZbtOutcome zbt_reconnect(Connection *connection, Deadline deadline);
void zbt_disconnect(Connection *connection);

void zbt_write_handle(const Connection *connection, char handle[HANDLE_SIZE]);
/* After ZBT_UNREGISTERED the connection is found, and can only be given back. */
ZbtOutcome zbt_find(const char handle[HANDLE_SIZE], Connection **found);

#endif
