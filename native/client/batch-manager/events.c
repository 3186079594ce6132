/* Waits on IBM MQ for a job's final event. Its body is not needed: the server says how the job ended. */
#include <stdio.h>
#include <string.h>

#include "errands.h"

#ifndef HAVE_MQ
const char *subscribe(const char *queue_manager, Bytes wanted) {
  (void)queue_manager, (void)wanted;
  return TEXT_BUILT_WITHOUT_MQ;
}

const char *await_event(const Channel *channel, const volatile sig_atomic_t *signalled) {
  (void)channel, (void)signalled;
  return TEXT_BUILT_WITHOUT_MQ;
}

void unsubscribe(void) {}
#else
#include <cmqc.h>
#include <dlfcn.h>
#include <unistd.h>

enum { UTF8 = 1208, MAX_STRING = 10240, SIGNAL_CHECK_MS = 500 };

static struct {
  void (*connect)(PMQCHAR, PMQHCONN, PMQLONG, PMQLONG);
  void (*subscribe)(MQHCONN, PMQVOID, PMQHOBJ, PMQHOBJ, PMQLONG, PMQLONG);
  void (*get)(MQHCONN, MQHOBJ, PMQVOID, PMQVOID, MQLONG, PMQVOID, PMQLONG, PMQLONG, PMQLONG);
  void (*disconnect)(PMQHCONN, PMQLONG, PMQLONG);
} mq;

static MQHCONN connection = MQHC_UNUSABLE_HCONN;
static MQHOBJ queue = MQHO_NONE;
static char fault[1024];

#ifdef __MVS__
/* The program is compiled in ASCII mode, and the queue manager reads its structures as EBCDIC. */
#define TO_NATIVE(field) __a2e_l(field, sizeof(field))

/* It is bound with the side deck, and the DLL is loaded from STEPLIB at the first call. */
static bool load_library(void) {
  mq.connect = MQCONN, mq.subscribe = MQSUB, mq.get = MQGET, mq.disconnect = MQDISC;
  return true;
}
#else
#define TO_NATIVE(field) ((void)0)

/* Not linked, so that every other use of the command needs no MQ. */
static bool load_library(void) {
  void *library = dlopen("libmqm_r.so", RTLD_NOW);
  if (!library) library = dlopen("/opt/mqm/lib64/libmqm_r.so", RTLD_NOW);
  return library && (*(void **)&mq.connect = dlsym(library, "MQCONN")) && (*(void **)&mq.subscribe = dlsym(library, "MQSUB")) &&
         (*(void **)&mq.get = dlsym(library, "MQGET")) && (*(void **)&mq.disconnect = dlsym(library, "MQDISC"));
}
#endif

static const char *refused(const char *verb, MQLONG reason) {
  char number[12];
  snprintf(number, sizeof number, "%d", (int)reason);
  snprintf(fault, sizeof fault, TEXT_MQ_REFUSED, verb, number);
  return fault;
}

static void point_at(MQCHARV *field, char *text) {
  field->VSPtr = text;
  field->VSLength = (MQLONG)strlen(text);
  field->VSCCSID = UTF8;
}

const char *subscribe(const char *queue_manager, Bytes wanted) {
  static char strings[2 * MAX_STRING + 2];
  if (!queue_manager || strlen(queue_manager) > MQ_Q_MGR_NAME_LENGTH) return refused("MQCONN", MQRC_Q_MGR_NAME_ERROR);
  if (wanted.length > 2 * MAX_STRING) return refused("MQSUB", MQRC_SELECTION_STRING_ERROR);
  if (!load_library()) return TEXT_NO_MQ_LIBRARY;

  MQLONG completion, reason;
  MQCHAR48 name;
  memcpy(memset(name, ' ', sizeof name), queue_manager, strlen(queue_manager));
  TO_NATIVE(name);
  mq.connect(name, &connection, &completion, &reason);
  if (completion == MQCC_FAILED) return refused("MQCONN", reason);

  MQSD description = {MQSD_DEFAULT};
  MQHOBJ subscription = MQHO_NONE;
  TO_NATIVE(description.StrucId);
  description.Options = MQSO_CREATE | MQSO_NON_DURABLE | MQSO_MANAGED | MQSO_FAIL_IF_QUIESCING;
  memcpy(strings, wanted.start, wanted.length);
  point_at(&description.ObjectString, strings);
  point_at(&description.SelectionString, strings + strlen(strings) + 1);
  mq.subscribe(connection, &description, &queue, &subscription, &completion, &reason);
  return completion == MQCC_FAILED ? refused("MQSUB", reason) : NULL;
}

const char *await_event(const Channel *channel, const volatile sig_atomic_t *signalled) {
  if (queue == MQHO_NONE) return refused("MQGET", MQRC_HOBJ_ERROR);
  while (!*signalled && !zbt_is_cut(channel)) {
    MQMD message = {MQMD_DEFAULT};
    MQGMO options = {MQGMO_DEFAULT};
    MQLONG length, completion, reason;
    char start[8];
    TO_NATIVE(message.StrucId);
    TO_NATIVE(options.StrucId);
    options.Options = MQGMO_WAIT | MQGMO_NO_SYNCPOINT | MQGMO_ACCEPT_TRUNCATED_MSG | MQGMO_FAIL_IF_QUIESCING;
    options.WaitInterval = SIGNAL_CHECK_MS;
    mq.get(connection, queue, &message, &options, sizeof start, start, &length, &completion, &reason);
    if (completion != MQCC_FAILED) break;
    if (reason != MQRC_NO_MSG_AVAILABLE) return refused("MQGET", reason);
  }
  return NULL;
}

void unsubscribe(void) {
  MQLONG completion, reason;
  if (connection != MQHC_UNUSABLE_HCONN) mq.disconnect(&connection, &completion, &reason);
}
#endif
