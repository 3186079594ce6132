/* Dynamic allocation. */
#include "datasets.h"

static napi_value field_of(napi_env env, napi_value object, const char *name) {
  napi_value value = NULL;
  napi_get_named_property(env, object, name, &value);
  return value;
}

static napi_value throw_refusal(napi_env env, const char *call, const __dyn_t *request) {
  napi_value error = new_error(env, call);
  set_number(env, error, "allocationError", request->__errcode & 0xffff);
  set_number(env, error, "allocationInfo", request->__infocode & 0xffff);
  napi_throw(env, error);
  return NULL;
}

static int number_of(napi_env env, napi_value object, const char *name) {
  int32_t number = 0;
  napi_get_value_int32(env, field_of(env, object, name), &number);
  return number;
}

#define NUMBER(name) number_of(env, argv[0], #name)
#define TEXT(name) text_in(env, field_of(env, argv[0], #name), name, sizeof name)

/* Gives the DD name. A new data set is catalogued when it is freed, and deleted if the process dies first. */
napi_value allocate_data_set(napi_env env, napi_callback_info info) {
  ARGUMENTS(1);
  char ddname[] = "????????", name[45], member[9], status[4] = "", recfm[5] = "", spaceUnit[4] = "";
  char unit[9], volume[7], dataClass[9], storageClass[9], managementClass[9];
  __dyn_t request;
  dyninit(&request);
  request.__ddname = ddname;
  request.__dsname = TEXT(name);
  request.__member = TEXT(member);
  TEXT(status);
  bool is_new = !strcmp(status, "NEW");
  request.__status = is_new ? __DISP_NEW : !strcmp(status, "SHR") ? __DISP_SHR : __DISP_OLD;
  request.__normdisp = is_new ? __DISP_CATLG : __DISP_KEEP;
  request.__conddisp = is_new ? __DISP_DELETE : __DISP_KEEP;
  if (is_new) {
    TEXT(recfm);
    TEXT(spaceUnit);
    request.__lrecl = NUMBER(lrecl);
    request.__alcunit = !strcmp(spaceUnit, "CYL") ? __CYL : __TRK;
    request.__primary = NUMBER(primary);
    request.__secondary = NUMBER(secondary);
    request.__unit = TEXT(unit);
    request.__volser = TEXT(volume);
    request.__dataclass = TEXT(dataClass);
    request.__storclass = TEXT(storageClass);
    request.__mgntclass = TEXT(managementClass);
    if (NUMBER(keyLength)) {
      request.__recorg = __KS;
      request.__keylength = NUMBER(keyLength);
      request.__keyoffset = NUMBER(keyOffset);
    } else {
      request.__dirblk = NUMBER(directoryBlocks);
      request.__dsorg = request.__dirblk ? __DSORG_PO : __DSORG_PS;
      request.__blksize = NUMBER(blksize);
      for (const char *letter = recfm; *letter; letter++)
        request.__recfm |= *letter == 'F' ? _F_ : *letter == 'V' ? _V_ : *letter == 'B' ? _B_ : *letter == 'S' ? _S_ : _A_;
      if (NUMBER(release)) request.__misc_flags = __RELEASE;
    }
  }
  if (dynalloc(&request) != 0) return throw_refusal(env, "dynalloc", &request);
  napi_value result;
  napi_create_string_utf8(env, ddname, strcspn(ddname, " "), &result);
  return result;
}

napi_value free_data_set(napi_env env, napi_callback_info info) {
  ARGUMENTS(2);
  char ddname[9];
  bool deletes = false;
  napi_get_value_bool(env, argv[1], &deletes);
  __dyn_t request;
  dyninit(&request);
  request.__ddname = text_in(env, argv[0], ddname, sizeof ddname);
  if (deletes) request.__normdisp = __DISP_DELETE;
  return dynfree(&request) == 0 ? NULL : throw_refusal(env, "dynfree", &request);
}
