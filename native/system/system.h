/* The addon for SAF, SMF, WLM, the operator's console and JES. src/zos/system.ts has its types, and checks what it passes. */
#ifndef ZBATCH_SYSTEM_H
#define ZBATCH_SYSTEM_H

#include <errno.h>
#include <grp.h>
#include <node_api.h>
#include <pwd.h>
#include <stdio.h>
#include <unistd.h>

#ifdef __MVS__
#include <dynit.h>
#include <sys/__messag.h>
#include <sys/__wlm.h>
#include <sys/server.h>
#else
#include "../emulation/system/workload.h"
#include "../emulation/system/zos.h"
#endif

#include "../napi/arguments.h"

/* All zero for a call that worked. */
typedef struct {
  int error, reason;
} Failure;

/* To be called at once after the call, on its thread. */
Failure failure_if(bool has_failed);
/* Undefined, or { code, reason }. errno's numbers differ between the platforms, so the code is its name. */
napi_value value_of_failure(napi_env env, Failure failure);
/* The same for a call that has just failed, with its name as `call`. */
napi_value failure_of(napi_env env, const char *call);
/* False for text that does not fit or holds a NUL: cut short, it would be another user's name. */
bool text_in(napi_env env, napi_value value, char *text, size_t space);
napi_value value_of_text(napi_env env, const char *text);

napi_value verify_password(napi_env env, napi_callback_info info);
napi_value check_access(napi_env env, napi_callback_info info);
napi_value list_groups(napi_env env, napi_callback_info info);
napi_value write_to_operator(napi_env env, napi_callback_info info);
napi_value await_commands(napi_env env, napi_callback_info info);
napi_value submit_cards(napi_env env, napi_callback_info info);
napi_value record_smf(napi_env env, napi_callback_info info);
napi_value connect_work_manager(napi_env env, napi_callback_info info);
napi_value begin_work_unit(napi_env env, napi_callback_info info);
napi_value end_work_unit(napi_env env, napi_callback_info info);

#endif
