/* The addon for data sets. src/zos/data-sets/addon.ts has its types. */
#ifndef ZBATCH_DATASETS_H
#define ZBATCH_DATASETS_H

#include <errno.h>
#include <node_api.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#ifdef __MVS__
#include <dynit.h>
#else
#include "../emulation/datasets/zos.h"
#endif

#include "../napi/arguments.h"

/* NULL for anything but text that fits and holds no NUL: cut short, it would name another data set. */
char *text_in(napi_env env, napi_value value, char *text, size_t space);
void set_number(napi_env env, napi_value object, const char *name, int number);
napi_value new_error(napi_env env, const char *call);

napi_value allocate_data_set(napi_env env, napi_callback_info info);
napi_value free_data_set(napi_env env, napi_callback_info info);

#endif
