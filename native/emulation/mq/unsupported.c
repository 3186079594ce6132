/*
 * ibmmq crashes on a verb that the library does not export, so those that are not emulated are here to refuse.
 * IBM's header is left out: the arguments before the two results are never read, and are declared by size alone.
 */
#include <stdint.h>

enum { FAILED = 2, FUNCTION_NOT_SUPPORTED = 2298 };

#define UNSUPPORTED(verb, ...)                                                                     \
  __attribute__((visibility("default"))) void verb(__VA_ARGS__, int32_t *completion, int32_t *reason) { \
    *completion = FAILED;                                                                          \
    *reason = FUNCTION_NOT_SUPPORTED;                                                              \
  }
#define LONG(name) __attribute__((unused)) int32_t name
#define HANDLE(name) __attribute__((unused)) int64_t name
#define POINTER(name) __attribute__((unused)) void *name

UNSUPPORTED(MQSET, LONG(connection), LONG(object), LONG(count), POINTER(selectors), LONG(int_count), POINTER(ints),
            LONG(char_count), POINTER(chars))
UNSUPPORTED(MQSTAT, LONG(connection), LONG(type), POINTER(status))
UNSUPPORTED(MQCB, LONG(connection), LONG(operation), POINTER(callback), LONG(object), POINTER(message), POINTER(options))
UNSUPPORTED(MQCTL, LONG(connection), LONG(operation), POINTER(options))
UNSUPPORTED(MQSUBRQ, LONG(connection), LONG(subscription), LONG(action), POINTER(options))
UNSUPPORTED(MQCRTMH, LONG(connection), POINTER(options), POINTER(message))
UNSUPPORTED(MQDLTMH, LONG(connection), POINTER(message), POINTER(options))
UNSUPPORTED(MQSETMP, LONG(connection), HANDLE(message), POINTER(options), POINTER(name), POINTER(descriptor), LONG(type),
            LONG(length), POINTER(value))
UNSUPPORTED(MQINQMP, LONG(connection), HANDLE(message), POINTER(options), POINTER(name), POINTER(descriptor),
            POINTER(type), LONG(capacity), POINTER(value), POINTER(length))

/* These two are declared as ibmmq 2.1.9 calls them, which is with one argument fewer than the MQI has. */
UNSUPPORTED(MQBEGIN, LONG(connection))
UNSUPPORTED(MQDLTMP, LONG(connection), POINTER(message), POINTER(options))
