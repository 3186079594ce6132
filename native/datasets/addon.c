/* Record I/O. Records cross to and from JavaScript many at a time, each behind an RDW. */
#include <stdlib.h>

#include "datasets.h"

enum { RDW = 4, NAME_SPACE = 64 };
/* errno: the number in the message EDC5nnnI. */
enum { NOT_LOCATED = 49, NOT_DEFINED = 61, NO_MEMBER = 67 };
enum { VSAM_LOGIC_ERROR = 8, VSAM_END_OF_DATA = 4, VSAM_NO_RECORD = 16 };

char *text_in(napi_env env, napi_value value, char *text, size_t space) {
  size_t length = 0;
  if (napi_get_value_string_utf8(env, value, NULL, 0, &length) != napi_ok || length >= space) return NULL;
  napi_get_value_string_utf8(env, value, text, space, &length);
  return strlen(text) == length ? text : NULL;
}

static napi_value value_of(napi_env env, int number) {
  napi_value value;
  napi_create_int32(env, number, &value);
  return value;
}

void set_number(napi_env env, napi_value object, const char *name, int number) {
  napi_set_named_property(env, object, name, value_of(env, number));
}

static void set_text(napi_env env, napi_value object, const char *name, const char *text) {
  napi_value value;
  napi_create_string_utf8(env, text, NAPI_AUTO_LENGTH, &value);
  napi_set_named_property(env, object, name, value);
}

napi_value new_error(napi_env env, const char *call) {
  napi_value text, error;
  napi_create_string_utf8(env, call, NAPI_AUTO_LENGTH, &text);
  napi_create_error(env, NULL, text, &error);
  set_text(env, error, "call", call);
  return error;
}

/* At once after the call, since the next one overwrites errno and __amrc. */
static napi_value throw_failure(napi_env env, const char *call) {
  int number = errno;
  __amrc_type detail = *__amrc;
  napi_value error = new_error(env, call);
  set_number(env, error, "errno", number);
  set_number(env, error, "isMissing", number == NOT_LOCATED || number == NO_MEMBER || number == ENOENT);
  /* These share their storage. */
  if (number == NOT_DEFINED) set_number(env, error, "allocationError", detail.__code.__alloc.__svc99_error);
  else if (detail.__code.__feedback.__rc == VSAM_LOGIC_ERROR && detail.__code.__feedback.__fdbk_fill == 0)
    set_number(env, error, "feedback", detail.__code.__feedback.__fdbk);
  else set_number(env, error, "abend", detail.__code.__abend.__syscode);
  napi_throw(env, error);
  return NULL;
}

static napi_value throw_misuse(napi_env env, const char *text) {
  napi_throw_type_error(env, NULL, text);
  return NULL;
}

/* A handle points at one of these, which is NULL once it is closed. */
static FILE **slot_in(napi_env env, napi_value handle) {
  void *slot = NULL;
  if (napi_get_value_external(env, handle, &slot) == napi_ok && *(FILE **)slot) return slot;
  throw_misuse(env, "the data set is not open");
  return NULL;
}

static void drop_slot(napi_env env, void *slot, void *hint) {
  (void)env, (void)hint;
  if (*(FILE **)slot) fclose(*(FILE **)slot);
  free(slot);
}

static unsigned char *bytes_in(napi_env env, napi_value value, size_t *length) {
  void *bytes = NULL;
  if (napi_get_buffer_info(env, value, &bytes, length) != napi_ok) *length = 0;
  return bytes;
}

static napi_value open_data_set(napi_env env, napi_callback_info info) {
  ARGUMENTS(2);
  char name[NAME_SPACE], mode[NAME_SPACE];
  if (!text_in(env, argv[0], name, sizeof name) || !text_in(env, argv[1], mode, sizeof mode))
    return throw_misuse(env, "the name or the mode is not short text");
  FILE *file = fopen(name, mode);
  if (!file) return throw_failure(env, "fopen");
  FILE **slot = malloc(sizeof *slot);
  if (!slot) return fclose(file), throw_misuse(env, "out of memory");
  *slot = file;
  napi_value handle;
  napi_create_external(env, slot, drop_slot, NULL, &handle);
  return handle;
}

static napi_value describe(napi_env env, napi_callback_info info) {
  ARGUMENTS(1);
  FILE **file = slot_in(env, argv[0]);
  if (!file) return NULL;
  char filename[FILENAME_MAX];
  fldata_t data;
  if (fldata(*file, filename, &data) != 0) return throw_failure(env, "fldata");
  bool is_keyed = data.__dsorgVSAM && data.__vsamtype == __KSDS;
  napi_value result;
  napi_create_object(env, &result);
  set_text(env, result, "name", data.__dsname ? data.__dsname : filename);
  set_text(env, result, "kind",
           is_keyed ? "keyed" : data.__dsorgPDSmem ? "member" : data.__dsorgPDSdir ? "library" : "sequential");
  set_text(env, result, "format", data.__dsorgVSAM || data.__recfmV ? "V" : data.__recfmF ? "F" : "U");
  set_number(env, result, "longest", (int)data.__maxreclen);
  set_number(env, result, "keyLength", is_keyed ? (int)data.__vsamkeylen : 0);
  set_number(env, result, "keyOffset", is_keyed ? (int)data.__vsamRKP : 0);
  return result;
}

/* Reads while another record of the longest length would fit. Gives the number of bytes, which is 0 at the end. */
static napi_value read_records(napi_env env, napi_callback_info info) {
  ARGUMENTS(3);
  FILE **file = slot_in(env, argv[0]);
  if (!file) return NULL;
  size_t space, used = 0;
  unsigned char *bytes = bytes_in(env, argv[1], &space);
  uint32_t longest = 0;
  napi_get_value_uint32(env, argv[2], &longest);
  if (longest == 0 || longest > 0xffff - RDW || space < RDW + longest) return throw_misuse(env, "no record fits");
  while (used + RDW + longest <= space) {
    unsigned char *rdw = bytes + used;
    size_t length = fread(rdw + RDW, 1, longest, *file);
    if (ferror(*file)) return throw_failure(env, "fread");
    if (length == 0 && feof(*file)) break;
    length += RDW;
    rdw[0] = length >> 8, rdw[1] = length & 0xff, rdw[2] = rdw[3] = 0;
    used += length;
  }
  return value_of(env, (int)used);
}

static napi_value write_records(napi_env env, napi_callback_info info) {
  ARGUMENTS(2);
  FILE **file = slot_in(env, argv[0]);
  if (!file) return NULL;
  size_t size;
  unsigned char *bytes = bytes_in(env, argv[1], &size);
  for (size_t at = 0, length; at < size; at += length) {
    length = at + RDW <= size ? (size_t)(bytes[at] << 8 | bytes[at + 1]) : 0;
    if (length <= RDW || at + length > size) return throw_misuse(env, "a record is empty or cut short");
    if (fwrite(bytes + at + RDW, 1, length - RDW, *file) != length - RDW) return throw_failure(env, "fwrite");
  }
  return NULL;
}

/* Gives 1 if the next read has a record with the key, or with a higher one if that will do. */
static napi_value locate_key(napi_env env, napi_callback_info info) {
  ARGUMENTS(3);
  FILE **file = slot_in(env, argv[0]);
  if (!file) return NULL;
  size_t length;
  unsigned char *key = bytes_in(env, argv[1], &length);
  bool takes_higher = false;
  napi_get_value_bool(env, argv[2], &takes_higher);
  if (flocate(*file, key, length, takes_higher ? __KEY_GE : __KEY_EQ) == 0) return value_of(env, 1);
  int feedback = __amrc->__code.__feedback.__fdbk;
  if (__amrc->__code.__feedback.__rc != VSAM_LOGIC_ERROR || (feedback != VSAM_NO_RECORD && feedback != VSAM_END_OF_DATA))
    return throw_failure(env, "flocate");
  clearerr(*file);
  return value_of(env, 0);
}

static napi_value close_data_set(napi_env env, napi_callback_info info) {
  ARGUMENTS(1);
  FILE **slot = slot_in(env, argv[0]);
  if (!slot) return NULL;
  FILE *file = *slot;
  *slot = NULL;
  return fclose(file) == 0 ? NULL : throw_failure(env, "fclose");
}

static napi_value remove_data_set(napi_env env, napi_callback_info info) {
  ARGUMENTS(1);
  char name[NAME_SPACE];
  if (!text_in(env, argv[0], name, sizeof name)) return throw_misuse(env, "the name is not short text");
  return remove(name) == 0 ? NULL : throw_failure(env, "remove");
}

NAPI_MODULE_INIT() {
  const napi_property_descriptor calls[] = {
      {.utf8name = "open", .method = open_data_set},         {.utf8name = "describe", .method = describe},
      {.utf8name = "read", .method = read_records},          {.utf8name = "write", .method = write_records},
      {.utf8name = "locate", .method = locate_key},          {.utf8name = "close", .method = close_data_set},
      {.utf8name = "remove", .method = remove_data_set},     {.utf8name = "allocate", .method = allocate_data_set},
      {.utf8name = "free", .method = free_data_set},
  };
  napi_define_properties(env, exports, sizeof calls / sizeof *calls, calls);
  return exports;
}
