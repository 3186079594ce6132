/* The addon's functions. src/zos/local-adapter.ts has their types, and checks what it passes. */
#ifndef ZBATCH_BINDING_H
#define ZBATCH_BINDING_H

#include <node_api.h>

#include "../napi/arguments.h"

uint32_t number_in(napi_env env, napi_value value);
napi_value number_of(napi_env env, uint32_t number);
napi_value boolean_of(napi_env env, bool truth);
napi_value text_of(napi_env env, const char *text);
/* Throws errno's text, and gives NULL. */
napi_value throw_errno(napi_env env, const char *call);

napi_value identify_peer(napi_env env, napi_callback_info info);
napi_value create_segment(napi_env env, napi_callback_info info);
napi_value unlist_segment(napi_env env, napi_callback_info info);
napi_value close_segment(napi_env env, napi_callback_info info);
napi_value remove_left_segment(napi_env env, napi_callback_info info);
napi_value take_frame(napi_env env, napi_callback_info info);
napi_value put_frame(napi_env env, napi_callback_info info);

#endif
