/* The calls of zbatch.h. */
#include <stdio.h>

#include "fields.h"

/* A host's wait is timed by the server, so that no request is handed to a host that has just given up. */
enum { HOST_GRACE_MICROSECONDS = 10 * 1000000 };

static ZbtOutcome wrong_state(void) { return zbt_fail(ZBT_WRONG_STATE, TEXT_WRONG_STATE); }

/* A connection from before a restart of the server refuses the frame, which is then safe to send on a new one. */
static ZbtOutcome begin(Connection *connection, Frame frame, Deadline deadline) {
  if (connection->state == AWAITING_ANSWER || connection->state == SERVING) return wrong_state();
  ZbtOutcome outcome = connection->channel.segment ? zbt_send(&connection->channel, frame) : ZBT_CONNECTION_LOST;
  if (outcome == ZBT_CONNECTION_LOST) {
    TRY(zbt_reconnect(connection, deadline));
    outcome = zbt_send(&connection->channel, frame);
  }
  if (!outcome) connection->state = AWAITING_ANSWER;
  return outcome;
}

static ZbtOutcome finish(Connection *connection, Deadline deadline) {
  ZbtOutcome outcome = zbt_receive(&connection->channel, &connection->received, deadline);
  if (outcome == ZBT_CONNECTION_LOST) zbt_disconnect(connection);
  else if (outcome == ZBT_OK) connection->state = connection->received.type == FRAME_REQUEST ? SERVING : ANSWERED;
  else if (!connection->channel.is_asleep) connection->state = IDLE;
  return outcome;
}

static ZbtOutcome copy_out(const Connection *connection, Area area, ZbtOut length) {
  Bytes data = connection->received.data;
  set_number(length, (int32_t)data.length);
  if (data.length > area.length) return zbt_fail(ZBT_BUFFER_TOO_SMALL, TEXT_BUFFER_TOO_SMALL);
  if (data.length > 0) memcpy(area.start, data.start, data.length);
  return ZBT_OK;
}

static ZbtOutcome invocation(ZbtIn type, const char *service, ZbtIn service_length, const void *request, ZbtIn length, Frame *frame) {
  if (number_at(type) != 1 && number_at(type) != 2) return zbt_fail(ZBT_BAD_REQUEST_TYPE, TEXT_BAD_REQUEST_TYPE);
  Area area;
  TRY(area_at(request, length, &area));
  *frame = (Frame){.type = FRAME_INVOKE, .data = {area.start, area.length}};
  return service_at(service, service_length, &frame->name);
}

int ZBTA1REG(const char group[8], const char name2[8], const char name3[8], const char registration[12], ZbtIn min_connections,
             ZbtIn max_connections, ZbtIn flags, ZbtOut rc, ZbtOut rsn) {
  Route route = {.spins = number_at(flags) & ZBT_SPIN};
  snprintf(route.server, sizeof route.server, "%.8s+%.8s+%.8s", name_at(group, 8).text, name_at(name2, 8).text, name_at(name3, 8).text);
  strcpy(route.registration, name_at(registration, 12).text);
  int32_t least = number_at(min_connections), most = number_at(max_connections);

  ZbtOutcome outcome;
  if (!zbt_check_server_name(route.server) || !route.registration[0]) outcome = zbt_fail(ZBT_BAD_PARAMETER, TEXT_BAD_NAMES);
  else if (least < 0 || least > most || most < 1 || most > MAX_CONNECTIONS) outcome = zbt_fail(ZBT_BAD_POOL_SIZE, TEXT_BAD_POOL_SIZE);
  else if (number_at(flags) & ZBT_TRANSACTIONAL) outcome = zbt_fail(ZBT_NO_TRANSACTIONS, TEXT_NO_TRANSACTIONS);
  else outcome = zbt_register(&route, least, most);
  return report(outcome, rc, rsn);
}

int ZBTA1URG(const char registration[12], ZbtIn flags, ZbtOut rc, ZbtOut rsn) {
  return report(zbt_unregister(name_at(registration, 12).text, number_at(flags) & ZBT_FORCE), rc, rsn);
}

int ZBTA1INV(const char registration[12], ZbtIn type, const char *service, ZbtIn service_length, void *const *request,
             ZbtIn request_length, void *const *response, ZbtIn response_space, ZbtIn wait, ZbtOut rc, ZbtOut rsn,
             ZbtOut response_length) {
  Frame frame;
  Area area;
  Deadline deadline;
  Connection *connection;
  ZbtOutcome outcome = invocation(type, service, service_length, request, request_length, &frame);
  if (!outcome) outcome = area_at(response, response_space, &area);
  set_number(response_length, 0);
  if (!outcome) outcome = deadline_at(wait, &deadline);
  if (!outcome) outcome = zbt_take(name_at(registration, 12).text, deadline, &connection);
  if (outcome) return report(outcome, rc, rsn);

  outcome = begin(connection, frame, deadline);
  if (!outcome) outcome = finish(connection, deadline);
  if (!outcome) outcome = copy_out(connection, area, response_length);
  zbt_give_back(connection);
  return report(outcome, rc, rsn);
}

int ZBTA1CNG(const char registration[12], char handle[12], ZbtIn wait, ZbtOut rc, ZbtOut rsn) {
  Deadline deadline;
  Connection *connection;
  ZbtOutcome outcome = deadline_at(wait, &deadline);
  if (!outcome) outcome = zbt_take(name_at(registration, 12).text, deadline, &connection);
  if (!outcome) zbt_write_handle(connection, handle);
  return report(outcome, rc, rsn);
}

int ZBTA1CNR(const char handle[12], ZbtOut rc, ZbtOut rsn) {
  Connection *connection;
  ZbtOutcome outcome = zbt_find(handle, &connection);
  if (connection) zbt_give_back(connection);
  return report(connection ? ZBT_OK : outcome, rc, rsn);
}

static ZbtOutcome receive_length(Connection *connection, ZbtIn async, ZbtOut length) {
  set_number(length, -1);
  if (connection->state == AWAITING_ANSWER) {
    ZbtOutcome outcome = finish(connection, number_at(async) ? 0 : NEVER);
    if (outcome) return connection->state == AWAITING_ANSWER ? ZBT_OK : outcome;
  }
  if (connection->state != ANSWERED) return wrong_state();
  set_number(length, (int32_t)connection->received.data.length);
  return ZBT_OK;
}

int ZBTA1SRQ(const char handle[12], ZbtIn type, const char *service, ZbtIn service_length, void *const *request,
             ZbtIn request_length, ZbtIn async, ZbtOut response_length, ZbtOut rc, ZbtOut rsn) {
  Frame frame;
  Connection *connection;
  ZbtOutcome outcome = zbt_find(handle, &connection);
  if (!outcome) outcome = invocation(type, service, service_length, request, request_length, &frame);
  if (!outcome) outcome = begin(connection, frame, NEVER);
  if (!outcome) outcome = receive_length(connection, async, response_length);
  return report(outcome, rc, rsn);
}

int ZBTA1RCL(const char handle[12], ZbtIn async, ZbtOut response_length, ZbtOut rc, ZbtOut rsn) {
  Connection *connection;
  ZbtOutcome outcome = zbt_find(handle, &connection);
  return report(outcome ? outcome : receive_length(connection, async, response_length), rc, rsn);
}

int ZBTA1GET(const char handle[12], void *const *data, ZbtIn space, ZbtOut rc, ZbtOut rsn, ZbtOut length) {
  Area area;
  Connection *connection;
  ZbtOutcome outcome = zbt_find(handle, &connection);
  if (!outcome) outcome = area_at(data, space, &area);
  if (!outcome && connection->state != ANSWERED && connection->state != SERVING) outcome = wrong_state();
  return report(outcome ? outcome : copy_out(connection, area, length), rc, rsn);
}

static ZbtOutcome await_request(const char *registration, Frame frame, char handle[12], Deadline deadline, Connection **taken) {
  bool is_reused = zbt_find(handle, taken) == ZBT_OK && strcmp((*taken)->channel.route.registration, registration) == 0;
  if (!is_reused) TRY(zbt_take(registration, deadline, taken));
  ZbtOutcome outcome = begin(*taken, frame, deadline);
  if (outcome == ZBT_WRONG_STATE) return outcome;
  if (!outcome) outcome = finish(*taken, deadline == NEVER ? NEVER : deadline + HOST_GRACE_MICROSECONDS);
  if (!outcome) zbt_write_handle(*taken, handle);
  else if (!is_reused) zbt_give_back(*taken);
  else if ((*taken)->state == AWAITING_ANSWER) zbt_disconnect(*taken);
  return outcome;
}

int ZBTA1SRV(const char registration[12], char *service, ZbtIn service_length, void *const *request, ZbtIn request_space,
             char handle[12], ZbtIn wait, ZbtOut rc, ZbtOut rsn, ZbtOut request_length) {
  Frame frame = {.type = FRAME_RECEIVE, .code = (uint32_t)number_at(wait)};
  Area area;
  Deadline deadline;
  Connection *connection;
  ZbtOutcome outcome = service_at(service, service_length, &frame.name);
  if (!outcome) outcome = area_at(request, request_space, &area);
  set_number(request_length, 0);
  if (!outcome) outcome = deadline_at(wait, &deadline);
  if (!outcome) outcome = await_request(name_at(registration, 12).text, frame, handle, deadline, &connection);
  if (outcome) return report(outcome, rc, rsn);
  if (service[0] == '*' && number_at(service_length) > 1) pad_into(service, number_at(service_length), connection->received.name);
  return report(copy_out(connection, area, request_length), rc, rsn);
}

static ZbtOutcome respond(const char handle[12], FrameType type, const void *data, ZbtIn length) {
  Area area;
  Connection *connection;
  TRY(zbt_find(handle, &connection));
  TRY(area_at(data, length, &area));
  if (connection->state != SERVING) return wrong_state();
  ZbtOutcome outcome = zbt_send(&connection->channel, (Frame){.type = type, .data = {area.start, area.length}});
  if (outcome == ZBT_CONNECTION_LOST) zbt_disconnect(connection);
  if (outcome) return outcome;
  outcome = finish(connection, NEVER);
  connection->state = IDLE;
  return outcome;
}

int ZBTA1SRP(const char handle[12], void *const *response, ZbtIn length, ZbtOut rc, ZbtOut rsn) {
  return report(respond(handle, FRAME_DONE, response, length), rc, rsn);
}

int ZBTA1SRX(const char handle[12], void *const *text, ZbtIn length, ZbtOut rc, ZbtOut rsn) {
  return report(respond(handle, FRAME_FAILED, text, length), rc, rsn);
}

int ZBTA1WHO(const char handle[12], char *user, ZbtIn space, ZbtOut rc, ZbtOut rsn) {
  Connection *connection;
  ZbtOutcome outcome = zbt_find(handle, &connection);
  if (!outcome && connection->state != SERVING) outcome = wrong_state();
  /* A name that is cut short could be somebody else's. */
  if (!outcome && (int32_t)connection->received.user.length > number_at(space)) outcome = zbt_fail(ZBT_BUFFER_TOO_SMALL, TEXT_BUFFER_TOO_SMALL);
  pad_into(user, number_at(space), outcome ? (Bytes){0} : connection->received.user);
  return report(outcome, rc, rsn);
}

int ZBTA1MSG(char *text, ZbtIn space) {
  pad_into(text, number_at(space), zbt_bytes_of(zbt_fault_text()));
  return 0;
}
