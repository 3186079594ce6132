/* The operator's console. Text is EBCDIC in both directions. */
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "system.h"

enum { OPERATOR_INFORMATION = 2, SYSTEM_ERROR = 10, JOB_STATUS = 6, IMPORTANT = 12, MODIFY_SPACE = 128 };

napi_value write_to_operator(napi_env env, napi_callback_info info) {
  ARGUMENTS(2);
  void *text = NULL;
  size_t length = 0;
  bool is_error = false;
  napi_get_buffer_info(env, argv[0], &text, &length);
  napi_get_value_bool(env, argv[1], &is_error);
  unsigned int routes[] = {OPERATOR_INFORMATION, is_error ? SYSTEM_ERROR : 0, 0};
  unsigned int descriptors[] = {is_error ? IMPORTANT : JOB_STATUS, 0};
  struct __cons_msg2 message;
  memset(&message, 0, sizeof message);
  message.__cm2_format = __CONSOLE_FORMAT_2;
  message.__cm2_msg = text;
  message.__cm2_msglength = (unsigned int)length;
  message.__cm2_routcde = routes;
  message.__cm2_descr = descriptors;
  int unused = 0;
  return value_of_failure(env, failure_if(__console2(&message, NULL, &unused) != 0));
}

typedef struct {
  Failure failure;
  int kind;
  char text[MODIFY_SPACE + 1];
} Command;

/* Nothing can wake the thread that waits, so it may outlive the listener. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static napi_threadsafe_function listener;

static void forget_listener(napi_env env, void *data, void *hint) {
  (void)env, (void)data, (void)hint;
  pthread_mutex_lock(&lock);
  listener = NULL;
  pthread_mutex_unlock(&lock);
}

static void deliver(napi_env env, napi_value function, void *context, void *data) {
  (void)context;
  Command *command = data;
  if (env) {
    napi_value argv[3] = {value_of_failure(env, command->failure)};
    napi_get_boolean(env, command->kind == _CC_stop, &argv[1]);
    napi_create_buffer_copy(env, strlen(command->text), command->text, NULL, &argv[2]);
    napi_call_function(env, function, function, 3, argv, NULL);
  }
  free(command);
}

static void *wait_for_commands(void *unused) {
  for (bool goes_on = true; goes_on;) {
    Command *command = calloc(1, sizeof *command);
    if (!command) break;
    do command->failure = failure_if(__console2(NULL, command->text, &command->kind) != 0);
    while (command->failure.error == EINTR);
    goes_on = !command->failure.error;
    pthread_mutex_lock(&lock);
    if (!listener || napi_call_threadsafe_function(listener, command, napi_tsfn_nonblocking) != napi_ok) {
      free(command);
      goes_on = false;
    }
    pthread_mutex_unlock(&lock);
  }
  return unused;
}

napi_value await_commands(napi_env env, napi_callback_info info) {
  ARGUMENTS(1);
  if (listener) return value_of_failure(env, (Failure){EMVSERR, 0});
  if (napi_create_threadsafe_function(env, argv[0], NULL, value_of_text(env, "console"), 0, 1, NULL, forget_listener, NULL,
                                      deliver, &listener) != napi_ok)
    return value_of_failure(env, (Failure){EINVAL, 0});
  napi_unref_threadsafe_function(env, listener);
  pthread_t thread;
  return value_of_failure(env, failure_if(pthread_create(&thread, NULL, wait_for_commands, NULL) != 0));
}
