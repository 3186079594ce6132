/* The addon for SMF and WLM. src/zos/workload-addon.ts has its types, and checks what it passes. */
#ifndef ZBATCH_WORKLOAD_H
#define ZBATCH_WORKLOAD_H

#include <errno.h>
#include <node_api.h>
#include <stddef.h>
#include <unistd.h>

#ifdef __MVS__
#include <sys/__wlm.h>
#include <sys/server.h>
#else
#include "../emulation/workload/zos.h"
#endif

/* { call, code, reason } for the call that has just failed. */
napi_value failure_of(napi_env env, const char *call);

napi_value record_smf(napi_env env, napi_callback_info info);
napi_value connect_work_manager(napi_env env, napi_callback_info info);
napi_value begin_work_unit(napi_env env, napi_callback_info info);
napi_value end_work_unit(napi_env env, napi_callback_info info);

#endif
