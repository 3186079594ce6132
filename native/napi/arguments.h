/* Declares argv in an addon's function, whose parameters are env and info. */
#ifndef ZBATCH_ARGUMENTS_H
#define ZBATCH_ARGUMENTS_H

#include <node_api.h>

#define ARGUMENTS(count)  \
  napi_value argv[count]; \
  size_t argc = count;    \
  napi_get_cb_info(env, info, &argc, argv, NULL, NULL)

#endif
