#pragma once

typedef unsigned int server_classify_t;
typedef int server_classify_field_t;

enum {
  _SERVER_CLASSIFY_ACCTINFO = 1,
  _SERVER_CLASSIFY_COLLECTION,
  _SERVER_CLASSIFY_CONNTKN,
  _SERVER_CLASSIFY_TRANSACTION_CLASS,
  _SERVER_CLASSIFY_TRANSACTION_NAME,
  _SERVER_CLASSIFY_USERID,
};

server_classify_t __server_classify_create(void);
int __server_classify(server_classify_t area, server_classify_field_t field, const char *value);
void __server_classify_destroy(server_classify_t area);
