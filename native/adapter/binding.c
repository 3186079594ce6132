#include "binding.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>

#include "rendezvous.h"

uint32_t number_in(napi_env env, napi_value value) {
  uint32_t number = 0;
  napi_get_value_uint32(env, value, &number);
  return number;
}

napi_value number_of(napi_env env, uint32_t number) {
  napi_value value = NULL;
  napi_create_uint32(env, number, &value);
  return value;
}

napi_value boolean_of(napi_env env, bool truth) {
  napi_value value = NULL;
  napi_get_boolean(env, truth, &value);
  return value;
}

napi_value text_of(napi_env env, const char *text) {
  napi_value value = NULL;
  napi_create_string_utf8(env, text, NAPI_AUTO_LENGTH, &value);
  return value;
}

napi_value throw_errno(napi_env env, const char *call) {
  char text[200];
  snprintf(text, sizeof text, "%s: %s", call, strerror(errno));
  napi_throw_error(env, NULL, text);
  return NULL;
}

static napi_value folder_of(napi_env env, napi_callback_info info) {
  ARGUMENTS(1);
  char name[SERVER_NAME_SPACE] = "", folder[PATH_SPACE];
  napi_get_value_string_utf8(env, argv[0], name, sizeof name, NULL);
  zbt_server_folder(name, folder);
  return text_of(env, folder);
}

static napi_value unguarded_part(napi_env env, napi_callback_info info) {
  ARGUMENTS(1);
  char folder[PATH_SPACE] = "", culprit[PATH_SPACE];
  napi_get_value_string_utf8(env, argv[0], folder, sizeof folder, NULL);
  if (!strchr(folder, '/')) return argv[0];
  return zbt_is_guarded(folder, culprit) ? NULL : text_of(env, culprit);
}

static napi_value try_lock(napi_env env, napi_callback_info info) {
  ARGUMENTS(1);
  struct flock whole = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
  if (fcntl((int)number_in(env, argv[0]), F_SETLK, &whole) == 0) return boolean_of(env, true);
  return errno == EACCES || errno == EAGAIN ? boolean_of(env, false) : throw_errno(env, "fcntl");
}

NAPI_MODULE_INIT() {
  const napi_property_descriptor functions[] = {
      {.utf8name = "folderOf", .method = folder_of},
      {.utf8name = "unguardedPart", .method = unguarded_part},
      {.utf8name = "tryLock", .method = try_lock},
      {.utf8name = "identifyPeer", .method = identify_peer},
      {.utf8name = "createSegment", .method = create_segment},
      {.utf8name = "unlistSegment", .method = unlist_segment},
      {.utf8name = "closeSegment", .method = close_segment},
      {.utf8name = "removeLeftSegment", .method = remove_left_segment},
      {.utf8name = "takeFrame", .method = take_frame},
      {.utf8name = "putFrame", .method = put_frame},
  };
  napi_define_properties(env, exports, sizeof functions / sizeof *functions, functions);
  return exports;
}
