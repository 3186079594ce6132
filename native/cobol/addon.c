/* The container as JavaScript sees it. src/zos/cobol/addon.ts describes each function. */
#include <node_api.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "platform.h"

enum { MAX_PROGRAMS = 256 };

static enum { CLOSED, IDLE, RUNNING, WAITING_FOR_SQL, BROKEN } state;
static struct {
  Program program;
  napi_ref storage;
} slots[MAX_PROGRAMS];
static uint32_t slot_count;
static napi_env owner;
static napi_ref listener;
static void *sql_block;

static napi_value refuse(napi_env env, const char *text) {
  napi_throw_error(env, NULL, text);
  return NULL;
}

static void display(const char *bytes, size_t length, bool is_error) {
  napi_handle_scope scope;
  napi_value function, arguments[2];
  if (napi_open_handle_scope(owner, &scope) != napi_ok) return;
  if (napi_get_reference_value(owner, listener, &function) == napi_ok &&
      napi_create_buffer_copy(owner, length, bytes, NULL, &arguments[0]) == napi_ok &&
      napi_get_boolean(owner, is_error, &arguments[1]) == napi_ok)
    napi_call_function(owner, function, function, 2, arguments, NULL);
  napi_close_handle_scope(owner, scope);
}

static napi_value ending_of(napi_env env, const Outcome *outcome) {
  static const char *const KINDS[] = {[STOPPED_RUN] = "stop-run",
                                      [ABENDED] = "abend",
                                      [FAILED] = "failure",
                                      [SQL_NOT_DECLARED] = "sql-not-declared",
                                      [ABANDONED] = "abandoned"};
  napi_value ending = NULL, kind = NULL, code = NULL, cause = NULL;
  napi_create_object(env, &ending);
  napi_create_string_utf8(env, KINDS[outcome->kind], NAPI_AUTO_LENGTH, &kind);
  napi_create_int32(env, outcome->code, &code);
  napi_create_string_utf8(env, outcome->cause, NAPI_AUTO_LENGTH, &cause);
  napi_set_named_property(env, ending, "kind", kind);
  napi_set_named_property(env, ending, "code", code);
  napi_set_named_property(env, ending, "cause", cause);
  return ending;
}

static napi_value settle(napi_env env, const Outcome *outcome) {
  napi_value result = NULL;
  if (outcome->kind == RETURNED) {
    state = IDLE;
    napi_create_int32(env, outcome->code, &result);
  } else if (outcome->kind == WANTS_SQL) {
    state = WAITING_FOR_SQL;
    sql_block = outcome->sql_block;
    napi_create_buffer_copy(env, SQL_BLOCK_SIZE, sql_block, NULL, &result);
  } else {
    state = BROKEN;
    result = ending_of(env, outcome);
  }
  return result;
}

static napi_value argument_of(napi_env env, napi_callback_info info) {
  size_t count = 1;
  napi_value argument = NULL;
  napi_get_cb_info(env, info, &count, &argument, NULL, NULL);
  return argument;
}

static napi_value field_of(napi_env env, napi_value object, const char *name) {
  napi_value value = NULL;
  napi_get_named_property(env, object, name, &value);
  return value;
}

static char *text_of(napi_env env, napi_value object, const char *name) {
  size_t length;
  napi_value value = field_of(env, object, name);
  if (napi_get_value_string_utf8(env, value, NULL, 0, &length) != napi_ok) return NULL;
  char *text = malloc(length + 1);
  if (text) napi_get_value_string_utf8(env, value, text, length + 1, NULL);
  return text;
}

static napi_value open_container(napi_env env, napi_callback_info info) {
  if (state != CLOSED) return refuse(env, "The container is open already.");
  if (napi_create_reference(env, argument_of(env, info), 1, &listener) != napi_ok)
    return refuse(env, "A function must take the output.");
  owner = env;
  state = RUNNING;
  return settle(env, container_open(display));
}

static void free_storage(napi_env env, void *storage, void *size) {
  (void)env;
  platform_free(storage, (size_t)(uintptr_t)size);
}

static napi_value allocate(napi_env env, napi_callback_info info) {
  uint32_t size = 0;
  bool amode31 = false;
  napi_value request = argument_of(env, info), buffer = NULL;
  napi_get_value_uint32(env, field_of(env, request, "size"), &size);
  napi_get_value_bool(env, field_of(env, request, "amode31"), &amode31);
  void *storage = size > 0 ? platform_allocate(size, amode31) : NULL;
  if (!storage) return refuse(env, "There is no storage for the parameters.");
  napi_create_external_buffer(env, size, storage, free_storage, (void *)(uintptr_t)size, &buffer);
  return buffer;
}

static bool read_parameters(napi_env env, napi_value offsets, napi_value storage, Program *program) {
  void *start;
  size_t size;
  uint32_t count, offset;
  if (napi_get_buffer_info(env, storage, &start, &size) != napi_ok) return false;
  if (napi_get_array_length(env, offsets, &count) != napi_ok || count > MAX_PARAMETERS) return false;
  for (uint32_t n = 0; n < count; n++) {
    napi_value element = NULL;
    napi_get_element(env, offsets, n, &element);
    if (napi_get_value_uint32(env, element, &offset) != napi_ok || offset >= size) return false;
    program->parameters[program->count++] = (char *)start + offset;
  }
  return true;
}

static void forget(Program *program) {
  free(program->path);
  free(program->symbol);
  free(program->last_words);
  *program = (Program){0};
}

static napi_value load(napi_env env, napi_callback_info info) {
  if (state != IDLE) return refuse(env, "The container is not idle.");
  if (slot_count == MAX_PROGRAMS) return refuse(env, "A step can load at most 256 programs.");
  napi_value request = argument_of(env, info), storage = field_of(env, request, "storage"), handle = NULL;
  Program *program = &slots[slot_count].program;
  program->path = text_of(env, request, "path");
  program->symbol = text_of(env, request, "symbol");
  program->last_words = text_of(env, request, "lastWords");
  if (!program->path || !program->symbol || !program->last_words ||
      napi_get_value_int32(env, field_of(env, request, "wordsFd"), &program->words_fd) != napi_ok ||
      napi_get_value_bool(env, field_of(env, request, "amode31"), &program->amode31) != napi_ok ||
      !read_parameters(env, field_of(env, request, "offsets"), storage, program) ||
      napi_create_reference(env, storage, 1, &slots[slot_count].storage) != napi_ok) {
    forget(program);
    return refuse(env, "The program is not well described.");
  }
  napi_create_uint32(env, slot_count++, &handle);
  state = RUNNING;
  const Outcome *outcome = container_load(program);
  napi_value result = settle(env, outcome);
  return outcome->kind == RETURNED ? handle : result;
}

static napi_value call_program(napi_env env, napi_callback_info info, bool allows_sql) {
  uint32_t handle;
  if (state != IDLE) return refuse(env, "The container is not idle.");
  if (napi_get_value_uint32(env, argument_of(env, info), &handle) != napi_ok || handle >= slot_count)
    return refuse(env, "No such program is loaded.");
  state = RUNNING;
  return settle(env, container_call(&slots[handle].program, allows_sql));
}

static napi_value call(napi_env env, napi_callback_info info) { return call_program(env, info, false); }
static napi_value start(napi_env env, napi_callback_info info) { return call_program(env, info, true); }

static napi_value resume(napi_env env, napi_callback_info info) {
  if (state != WAITING_FOR_SQL) return refuse(env, "No program is waiting for SQL.");
  void *answer = NULL;
  size_t size = 0;
  bool is_buffer = false;
  napi_value argument = argument_of(env, info);
  napi_is_buffer(env, argument, &is_buffer);
  if (is_buffer) napi_get_buffer_info(env, argument, &answer, &size);
  if (size == SQL_BLOCK_SIZE) memcpy(sql_block, answer, size);
  state = RUNNING;
  return settle(env, container_resume(size != SQL_BLOCK_SIZE));
}

static napi_value close_container(napi_env env, napi_callback_info info) {
  (void)info;
  if (state == CLOSED || state == RUNNING) return refuse(env, "The container cannot be closed now.");
  state = RUNNING;
  napi_value result = settle(env, container_close());
  while (slot_count > 0) {
    forget(&slots[--slot_count].program);
    napi_delete_reference(env, slots[slot_count].storage);
  }
  napi_delete_reference(env, listener);
  state = CLOSED;
  return result;
}

NAPI_MODULE_INIT() {
  const napi_property_descriptor functions[] = {
      {.utf8name = "open", .method = open_container}, {.utf8name = "allocate", .method = allocate},
      {.utf8name = "load", .method = load},           {.utf8name = "call", .method = call},
      {.utf8name = "start", .method = start},         {.utf8name = "resume", .method = resume},
      {.utf8name = "close", .method = close_container},
  };
  napi_define_properties(env, exports, sizeof functions / sizeof *functions, functions);
  return exports;
}
