#pragma once
#include <sys/server.h>

typedef char wlmetok_t[8];

unsigned int ConnectWorkMgr(const char *subsystem_type, const char *subsystem_name);
int CreateWorkUnit(wlmetok_t *token, server_classify_t area, char *arrival_time, char *function_name);
int JoinWorkUnit(wlmetok_t *token);
int LeaveWorkUnit(wlmetok_t *token);
int DeleteWorkUnit(wlmetok_t *token);
