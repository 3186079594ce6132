/* The verbs on objects and messages. Each checks its structures and leaves the rest to the queue manager. */
#include "connection.h"

enum { MAX_STRING = 10240, MAX_MESSAGE = 100 * 1024 * 1024, MAX_SELECTORS = 256 };

static bool is_string(const MQCHARV *text) {
  if (text->VSLength == 0) return true;
  bool has_one_place = (text->VSPtr != NULL) != (text->VSOffset != 0);
  return has_one_place && text->VSLength >= MQVS_NULL_TERMINATED && text->VSLength <= MAX_STRING;
}

static void add_string(Frame *frame, const char *name, const void *structure, const MQCHARV *text) {
  const char *start = text->VSPtr ? text->VSPtr : (const char *)structure + text->VSOffset;
  add_bytes(frame, name, start, text->VSLength == MQVS_NULL_TERMINATED ? strlen(start) : (size_t)text->VSLength);
}

static MQLONG object_fault(const MQOD *object) {
  if (!IS_STRUCTURE(object, MQOD)) return MQRC_OD_ERROR;
  if (object->Version < MQOD_VERSION_4) return MQRC_NONE;
  if (!is_string(&object->ObjectString)) return MQRC_OBJECT_STRING_ERROR;
  return is_string(&object->SelectionString) ? MQRC_NONE : MQRC_SELECTION_STRING_ERROR;
}

static void add_object(Frame *frame, const MQOD *object) {
  add_int(frame, "objectType", object->ObjectType);
  ADD_NAME(frame, "queue", object->ObjectName);
  if (object->Version < MQOD_VERSION_4) return;
  add_string(frame, "topic", object, &object->ObjectString);
  add_string(frame, "selector", object, &object->SelectionString);
}

static void add_descriptor(Frame *frame, const MQMD *message) {
  ADD_NAME(frame, "format", message->Format);
  add_int(frame, "encoding", message->Encoding);
  add_int(frame, "ccsid", message->CodedCharSetId);
  add_int(frame, "priority", message->Priority);
  add_int(frame, "persistence", message->Persistence);
  add_int(frame, "expiry", message->Expiry);
  add_bytes(frame, "messageId", message->MsgId, sizeof message->MsgId);
  add_bytes(frame, "correlationId", message->CorrelId, sizeof message->CorrelId);
}

static void read_descriptor(const Frame *frame, MQMD *message) {
  copy_field(frame, "format", message->Format, sizeof message->Format, ' ');
  message->Encoding = int_field(frame, "encoding");
  message->CodedCharSetId = int_field(frame, "ccsid");
  message->Priority = int_field(frame, "priority");
  message->Persistence = int_field(frame, "persistence");
  message->Expiry = int_field(frame, "expiry");
  message->BackoutCount = int_field(frame, "backoutCount");
  copy_field(frame, "messageId", message->MsgId, sizeof message->MsgId, 0);
  copy_field(frame, "correlationId", message->CorrelId, sizeof message->CorrelId, 0);
}

static Frame frame_on(const char *verb, MQHOBJ object, MQLONG options) {
  Frame frame = frame_for(verb);
  add_int(&frame, "handle", object);
  add_int(&frame, "options", options);
  return frame;
}

void MQENTRY MQOPEN(MQHCONN connection, PMQVOID descriptor, MQLONG options, PMQHOBJ object, PMQLONG completion,
                    PMQLONG reason) {
  REQUIRE(object, MQRC_HOBJ_ERROR);
  REQUIRE(object_fault(descriptor) == MQRC_NONE, object_fault(descriptor));
  Frame frame = frame_on("open", MQHO_NONE, options);
  add_object(&frame, descriptor);
  *object = call(connection, &frame, completion, reason) ? int_field(&frame, "handle") : MQHO_UNUSABLE_HOBJ;
  frame_free(&frame);
}

void MQENTRY MQCLOSE(MQHCONN connection, PMQHOBJ object, MQLONG options, PMQLONG completion, PMQLONG reason) {
  REQUIRE(object, MQRC_HOBJ_ERROR);
  Frame frame = frame_on("close", *object, options);
  if (call(connection, &frame, completion, reason)) *object = MQHO_UNUSABLE_HOBJ;
  frame_free(&frame);
}

void MQENTRY MQSUB(MQHCONN connection, PMQVOID descriptor, PMQHOBJ queue, PMQHOBJ subscription, PMQLONG completion,
                   PMQLONG reason) {
  const MQSD *wanted = descriptor;
  REQUIRE(queue && subscription, MQRC_HOBJ_ERROR);
  REQUIRE(IS_STRUCTURE(wanted, MQSD), MQRC_SD_ERROR);
  REQUIRE(is_string(&wanted->ObjectString), MQRC_OBJECT_STRING_ERROR);
  REQUIRE(is_string(&wanted->SelectionString), MQRC_SELECTION_STRING_ERROR);
  REQUIRE(is_string(&wanted->SubName), MQRC_SUB_NAME_ERROR);
  Frame frame = frame_on("subscribe", *queue, wanted->Options);
  add_string(&frame, "topic", wanted, &wanted->ObjectString);
  add_string(&frame, "selector", wanted, &wanted->SelectionString);
  add_string(&frame, "name", wanted, &wanted->SubName);
  if (call(connection, &frame, completion, reason)) {
    *queue = int_field(&frame, "handle");
    *subscription = int_field(&frame, "subscription");
  }
  frame_free(&frame);
}

/* MQPUT1 has a `target`, and MQPUT an `object`. */
static void put(MQHCONN connection, MQHOBJ object, const MQOD *target, MQMD *message, const MQPMO *options,
                MQLONG length, const void *data, PMQLONG completion, PMQLONG reason) {
  REQUIRE(IS_STRUCTURE(message, MQMD), MQRC_MD_ERROR);
  REQUIRE(IS_STRUCTURE(options, MQPMO), MQRC_PMO_ERROR);
  REQUIRE(length >= 0, MQRC_BUFFER_LENGTH_ERROR);
  REQUIRE(data || length == 0, MQRC_BUFFER_ERROR);
  REQUIRE(length <= MAX_MESSAGE, MQRC_MSG_TOO_BIG_FOR_Q_MGR);
  REQUIRE(options->Version < MQPMO_VERSION_3 || !(options->OriginalMsgHandle || options->NewMsgHandle), MQRC_HMSG_ERROR);
  Frame frame = frame_on(target ? "putOne" : "put", object, options->Options);
  if (target) add_object(&frame, target);
  add_descriptor(&frame, message);
  add_bytes(&frame, "data", data, (size_t)length);
  if (call(connection, &frame, completion, reason)) {
    copy_field(&frame, "messageId", message->MsgId, sizeof message->MsgId, 0);
    copy_field(&frame, "correlationId", message->CorrelId, sizeof message->CorrelId, 0);
  }
  frame_free(&frame);
}

void MQENTRY MQPUT(MQHCONN connection, MQHOBJ object, PMQVOID message, PMQVOID options, MQLONG length, PMQVOID data,
                   PMQLONG completion, PMQLONG reason) {
  put(connection, object, NULL, message, options, length, data, completion, reason);
}

void MQENTRY MQPUT1(MQHCONN connection, PMQVOID target, PMQVOID message, PMQVOID options, MQLONG length, PMQVOID data,
                    PMQLONG completion, PMQLONG reason) {
  REQUIRE(object_fault(target) == MQRC_NONE, object_fault(target));
  put(connection, MQHO_NONE, target, message, options, length, data, completion, reason);
}

void MQENTRY MQGET(MQHCONN connection, MQHOBJ object, PMQVOID descriptor, PMQVOID get_options, MQLONG capacity,
                   PMQVOID buffer, PMQLONG length, PMQLONG completion, PMQLONG reason) {
  MQMD *message = descriptor;
  const MQGMO *options = get_options;
  REQUIRE(length, MQRC_DATA_LENGTH_ERROR);
  *length = 0;
  REQUIRE(IS_STRUCTURE(message, MQMD), MQRC_MD_ERROR);
  REQUIRE(IS_STRUCTURE(options, MQGMO), MQRC_GMO_ERROR);
  REQUIRE(capacity >= 0, MQRC_BUFFER_LENGTH_ERROR);
  REQUIRE(buffer || capacity == 0, MQRC_BUFFER_ERROR);
  REQUIRE(options->Version < MQGMO_VERSION_4 || options->MsgHandle == MQHM_NONE, MQRC_HMSG_ERROR);
  Frame frame = frame_on("get", object, options->Options);
  add_int(&frame, "waitMs", options->WaitInterval);
  add_int(&frame, "match",
          options->Version >= MQGMO_VERSION_2 ? options->MatchOptions : MQMO_MATCH_MSG_ID | MQMO_MATCH_CORREL_ID);
  add_int(&frame, "capacity", capacity);
  add_descriptor(&frame, message);
  if (call(connection, &frame, completion, reason)) {
    read_descriptor(&frame, message);
    *length = int_field(&frame, "length");
    copy_field(&frame, "data", buffer, (size_t)(*length < capacity ? *length : capacity), 0);
  }
  frame_free(&frame);
}

void MQENTRY MQINQ(MQHCONN connection, MQHOBJ object, MQLONG count, PMQLONG selectors, MQLONG int_count, PMQLONG ints,
                   MQLONG char_count, PMQCHAR chars, PMQLONG completion, PMQLONG reason) {
  REQUIRE(count >= 0, MQRC_SELECTOR_COUNT_ERROR);
  REQUIRE(count <= MAX_SELECTORS, MQRC_SELECTOR_LIMIT_EXCEEDED);
  Frame frame = frame_on("inquire", object, 0);
  MQLONG ints_used = 0, chars_used = 0;
  bool answered = call(connection, &frame, completion, reason);
  for (MQLONG at = 0; answered && at < count && *reason == MQRC_NONE; at++) {
    MQLONG selector = selectors[at];
    if (selector == MQIA_BACKOUT_THRESHOLD || selector == MQIA_CURRENT_Q_DEPTH) {
      if (ints_used >= int_count) *reason = MQRC_INT_ATTR_COUNT_TOO_SMALL;
      else ints[ints_used++] = int_field(&frame, selector == MQIA_CURRENT_Q_DEPTH ? "depth" : "backoutThreshold");
    } else if (selector == MQCA_BACKOUT_REQ_Q_NAME) {
      if (char_count - chars_used < MQ_Q_NAME_LENGTH) *reason = MQRC_CHAR_ATTRS_TOO_SHORT;
      else copy_field(&frame, "backoutQueue", chars + chars_used, MQ_Q_NAME_LENGTH, ' ');
      chars_used += MQ_Q_NAME_LENGTH;
    } else {
      *reason = MQRC_SELECTOR_ERROR;
    }
    if (*reason != MQRC_NONE) *completion = *reason == MQRC_SELECTOR_ERROR ? MQCC_FAILED : MQCC_WARNING;
  }
  frame_free(&frame);
}

void MQENTRY MQCMIT(MQHCONN connection, PMQLONG completion, PMQLONG reason) {
  Frame frame = frame_for("commit");
  call_and_free(connection, &frame, completion, reason);
}

void MQENTRY MQBACK(MQHCONN connection, PMQLONG completion, PMQLONG reason) {
  Frame frame = frame_for("backOut");
  call_and_free(connection, &frame, completion, reason);
}
