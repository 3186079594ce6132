/* SMF and WLM, for Linux. */
#ifndef ZBATCH_EMULATED_WORKLOAD_H
#define ZBATCH_EMULATED_WORKLOAD_H

#include "zos.h"

enum { EMVSWLMERROR = 170 };

int __smf_record(int type, int subtype, int length, char *record);

typedef unsigned long long wlmetok_t;
typedef struct ClassifyArea *server_classify_t;
typedef enum {
  _SERVER_CLASSIFY_ACCTINFO,
  _SERVER_CLASSIFY_COLLECTION,
  _SERVER_CLASSIFY_CONNTKN,
  _SERVER_CLASSIFY_TRANSACTION_CLASS,
  _SERVER_CLASSIFY_TRANSACTION_NAME,
  _SERVER_CLASSIFY_USERID,
} server_classify_field_t;

server_classify_t __server_classify_create(void);
int __server_classify(server_classify_t area, server_classify_field_t field, const char *value);
void __server_classify_destroy(server_classify_t area);

unsigned int ConnectWorkMgr(const char *subsystem_type, const char *subsystem_name);
int CreateWorkUnit(wlmetok_t *token, server_classify_t area, char *arrival_time, char *function_name);
int JoinWorkUnit(wlmetok_t *token);
int LeaveWorkUnit(wlmetok_t *token);
int DeleteWorkUnit(wlmetok_t *token);

#endif
