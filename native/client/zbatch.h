/* The local adapter, for programs on the same system as a zbatch server. See docs/local-adapter.md.
 *
 * Every argument is passed by reference, as COBOL does. Names are padded with blanks, and a wait is in seconds, 0 for
 * no limit. Each call gives 0, so that RETURN-CODE stays clear, and reports in `rc` and `rsn`. Threads may share a
 * registration, but not a connection. */
#ifndef ZBATCH_H
#define ZBATCH_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/* 1000 times the return code, plus the reason. */
typedef enum {
  ZBT_OK = 0,
  ZBT_BAD_REGISTRATION = 8008,
  ZBT_POOL_FULL = 8010,
  ZBT_BAD_POOL_SIZE = 8012,
  ZBT_BAD_SERVICE_NAME = 8016,
  ZBT_TOO_BIG = 8018,
  ZBT_UNREGISTERED = 8028,
  ZBT_BAD_REQUEST_TYPE = 8032,
  ZBT_WRONG_STATE = 8036,
  ZBT_BAD_HANDLE = 8038,
  ZBT_BUFFER_TOO_SMALL = 8072,
  ZBT_NO_SERVICE = 8100,
  ZBT_SERVICE_FAILED = 8102,
  ZBT_NOT_AUTHORIZED = 8104,
  ZBT_TIMED_OUT = 8106,
  ZBT_IN_USE = 8108,
  ZBT_NO_TRANSACTIONS = 8110,
  ZBT_NO_ACCESS = 12014,
  ZBT_NO_SERVER = 12016,
  ZBT_CONNECTION_LOST = 12112,
  ZBT_UNGUARDED_FOLDER = 12114,
  ZBT_NO_RESOURCES = 12116,
  ZBT_OTHER_VERSION = 12118,
  ZBT_BAD_PARAMETER = 16120
} ZbtOutcome;

enum { ZBT_TRANSACTIONAL = 2, ZBT_SPIN = 256 }; /* For ZBTA1REG. Identities always travel, so 1 and 4 change nothing. */
enum { ZBT_FORCE = 1 };                         /* For ZBTA1URG. */

typedef const int32_t *ZbtIn;
typedef int32_t *ZbtOut;

/* Register, and unregister. */
int ZBTA1REG(const char group[8], const char name2[8], const char name3[8], const char registration[12], ZbtIn min_connections,
             ZbtIn max_connections, ZbtIn flags, ZbtOut rc, ZbtOut rsn);
int ZBTA1URG(const char registration[12], ZbtIn flags, ZbtOut rc, ZbtOut rsn);

/* Invoke a service. `type` is 1 or 2, and a `service_length` of 0 means that the name ends with a null. */
int ZBTA1INV(const char registration[12], ZbtIn type, const char *service, ZbtIn service_length, void *const *request,
             ZbtIn request_length, void *const *response, ZbtIn response_space, ZbtIn wait, ZbtOut rc, ZbtOut rsn,
             ZbtOut response_length);

/* The same in steps: get a connection, send the request, receive the length, get the data, release the connection.
 * With `async`, a length of -1 says that the answer has not come. */
int ZBTA1CNG(const char registration[12], char connection[12], ZbtIn wait, ZbtOut rc, ZbtOut rsn);
int ZBTA1SRQ(const char connection[12], ZbtIn type, const char *service, ZbtIn service_length, void *const *request,
             ZbtIn request_length, ZbtIn async, ZbtOut response_length, ZbtOut rc, ZbtOut rsn);
int ZBTA1RCL(const char connection[12], ZbtIn async, ZbtOut response_length, ZbtOut rc, ZbtOut rsn);
int ZBTA1GET(const char connection[12], void *const *data, ZbtIn space, ZbtOut rc, ZbtOut rsn, ZbtOut length);
int ZBTA1CNR(const char connection[12], ZbtOut rc, ZbtOut rsn);

/* Host a service: wait for a request, and then send a response or an exception. A `service` of * takes any, and is
 * overwritten with the name. `connection` is used again if it holds one of this registration. */
int ZBTA1SRV(const char registration[12], char *service, ZbtIn service_length, void *const *request, ZbtIn request_space,
             char connection[12], ZbtIn wait, ZbtOut rc, ZbtOut rsn, ZbtOut request_length);
int ZBTA1SRP(const char connection[12], void *const *response, ZbtIn length, ZbtOut rc, ZbtOut rsn);
int ZBTA1SRX(const char connection[12], void *const *text, ZbtIn length, ZbtOut rc, ZbtOut rsn);

/* Who submitted the job whose request is being served. */
int ZBTA1WHO(const char connection[12], char *user, ZbtIn space, ZbtOut rc, ZbtOut rsn);

/* Why this thread's last call failed, padded with blanks. */
int ZBTA1MSG(char *text, ZbtIn space);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
