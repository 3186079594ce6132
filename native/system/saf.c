/* Questions to the security product. They go off the main thread, which renews the leases. All take ASCII. */
#include <stdlib.h>
#include <string.h>

#include "system.h"

/* A group's entry lists its members, so it can be long. */
enum { ID_SPACE = 9, MAX_GROUPS = 300, ENTRY_SPACE = 1 << 20 };

typedef struct {
  napi_deferred deferred;
  napi_async_work work;
  char user[ID_SPACE], secret[101], security_class[ID_SPACE], entity[247];
  int access;
  Failure failure;
  bool lists_groups;
  int group_count;
  char groups[MAX_GROUPS][ID_SPACE];
} Question;

static void answer(napi_env env, napi_status status, void *data) {
  (void)status;
  Question *question = data;
  napi_value result = value_of_failure(env, question->failure);
  if (question->lists_groups) napi_create_array(env, &result);
  for (int index = 0; index < question->group_count; index++)
    napi_set_element(env, result, (uint32_t)index, value_of_text(env, question->groups[index]));
  napi_resolve_deferred(env, question->deferred, result);
  napi_delete_async_work(env, question->work);
  free(question);
}

/* With an empty user id the services answer for the server's own. */
static napi_value ask(napi_env env, Question *question, bool is_sound, napi_value user, napi_async_execute_callback call) {
  if (!is_sound || !text_in(env, user, question->user, ID_SPACE) || !question->user[0]) {
    free(question);
    napi_throw_range_error(env, NULL, "An argument for SAF is empty or too long.");
    return NULL;
  }
  napi_value promise = NULL;
  napi_create_promise(env, &question->deferred, &promise);
  napi_create_async_work(env, NULL, value_of_text(env, "saf"), call, answer, question, &question->work);
  napi_queue_async_work(env, question->work);
  return promise;
}

static void call_passwd(napi_env env, void *data) {
  (void)env;
  Question *question = data;
  question->failure = failure_if(__passwd(question->user, question->secret, NULL) != 0);
  memset(question->secret, 0, sizeof question->secret);
}

napi_value verify_password(napi_env env, napi_callback_info info) {
  ARGUMENTS(2);
  Question *question = calloc(1, sizeof *question);
  /* With an empty password the service asks only whether the server is the user's surrogate. */
  bool is_sound = question && text_in(env, argv[1], question->secret, sizeof question->secret) && question->secret[0];
  return ask(env, question, is_sound, argv[0], call_passwd);
}

static void call_check(napi_env env, void *data) {
  (void)env;
  Question *question = data;
  question->failure = failure_if(
      __check_resource_auth_np(NULL, NULL, question->user, question->security_class, question->entity, question->access) != 0);
}

napi_value check_access(napi_env env, napi_callback_info info) {
  static const int LEVELS[] = {__READ_RESOURCE, __UPDATE_RESOURCE, __CONTROL_RESOURCE, __ALTER_RESOURCE};
  ARGUMENTS(4);
  Question *question = calloc(1, sizeof *question);
  uint32_t level = 0;
  bool is_sound = question && text_in(env, argv[1], question->security_class, ID_SPACE) &&
                  text_in(env, argv[2], question->entity, sizeof question->entity) &&
                  napi_get_value_uint32(env, argv[3], &level) == napi_ok && level < 4;
  if (is_sound) question->access = LEVELS[level];
  return ask(env, question, is_sound, argv[0], call_check);
}

static void call_groups(napi_env env, void *data) {
  (void)env;
  Question *question = data;
  gid_t ids[MAX_GROUPS];
  char *space = malloc(ENTRY_SPACE);
  int count = space ? getgroupsbyname(question->user, MAX_GROUPS, ids) : 0;
  for (int index = 0; index < count; index++) {
    struct group entry, *found = NULL;
    getgrgid_r(ids[index], &entry, space, ENTRY_SPACE, &found);
    if (found && strlen(found->gr_name) < ID_SPACE) strcpy(question->groups[question->group_count++], found->gr_name);
  }
  free(space);
}

napi_value list_groups(napi_env env, napi_callback_info info) {
  ARGUMENTS(1);
  Question *question = calloc(1, sizeof *question);
  if (question) question->lists_groups = true;
  return ask(env, question, question != NULL, argv[0], call_groups);
}
