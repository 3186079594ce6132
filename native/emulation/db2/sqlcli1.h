// Stands in for the header of Db2's call level interface, so that the unchanged ibm_db package builds on unixODBC.
#pragma once

#include <sql.h>
#include <sqlext.h>

#define SQL_BLOB (-98)
#define SQL_CLOB (-99)
#define SQL_DBCLOB (-350)
#define SQL_DECFLOAT (-360)
#define SQL_FILE_READ 2
#define SQL_FILE_OVERWRITE 16

// ibm_db only needs these to differ.
#define SQL_DATABASE_CODEPAGE 30001
#define SQL_APPLICATION_CODEPAGE 30002
#define SQL_CONNECT_CODEPAGE 30003
#define SQL_DB2_DRIVER_VER 30004
#define SQL_DB2_DRIVER_TYPE 30005
#define SQL_DRIVER_BLDLEVEL 30006
#define SQL_INPUT_CHAR_CONVFACTOR 30007
#define SQL_OUTPUT_CHAR_CONVFACTOR 30008
#define SQL_MAX_MODULE_NAME_LEN 30009
#define SQL_ATTR_DBC_SYS_NAMING 30010

#define SQLBindFileToCol(...) SQL_ERROR
#define SQLBindFileToParam(...) SQL_ERROR
#define SQLCreateDb(...) SQL_ERROR
#define SQLDropDb(...) SQL_ERROR

namespace db2 {

SQLRETURN connect(SQLHDBC connection, const char* keywords);
SQLRETURN prepare(SQLHSTMT statement, const char* sql);
SQLRETURN execute(SQLHSTMT statement);
SQLRETURN executeDirect(SQLHSTMT statement, const char* sql);
SQLRETURN diagnose(SQLSMALLINT kind, SQLHANDLE handle, SQLSMALLINT record, SQLCHAR* state, SQLINTEGER* code,
                   SQLCHAR* text, SQLSMALLINT room, SQLSMALLINT* length);
SQLRETURN describe(SQLHSTMT statement, SQLUSMALLINT column, SQLUSMALLINT field, void* text, SQLSMALLINT room,
                   SQLSMALLINT* length, SQLLEN* number);
SQLRETURN bind(SQLHSTMT statement, SQLUSMALLINT index, SQLSMALLINT direction, SQLSMALLINT cType, SQLSMALLINT type,
               SQLULEN size, SQLSMALLINT scale, void* value, SQLLEN room, SQLLEN* length);

// Db2's lengths for an array of values are narrower than unixODBC's.
inline SQLRETURN bind(SQLHSTMT, SQLUSMALLINT, SQLSMALLINT, SQLSMALLINT, SQLSMALLINT, SQLULEN, SQLSMALLINT, void*,
                      SQLLEN, SQLINTEGER*) {
  return SQL_ERROR;
}

// ibm_db asks for numbers of several widths, and unixODBC always writes the widest.
template <typename Number>
SQLRETURN describe(SQLHSTMT statement, SQLUSMALLINT column, SQLUSMALLINT field, void* text, SQLSMALLINT room,
                   SQLSMALLINT* length, Number* number) {
  SQLLEN wide = 0;
  const SQLRETURN result = describe(statement, column, field, text, room, length, &wide);
  *number = static_cast<Number>(wide);
  return result;
}

}  // namespace db2

#ifndef DB2_EMULATION_LIBRARY
#define SQLDriverConnect(connection, window, keywords, ...) db2::connect(connection, (const char*)(keywords))
#define SQLPrepare(statement, sql, length) db2::prepare(statement, (const char*)(sql))
#define SQLExecDirect(statement, sql, length) db2::executeDirect(statement, (const char*)(sql))
#define SQLExecute db2::execute
#define SQLGetDiagRec db2::diagnose
#define SQLColAttribute db2::describe
#define SQLBindParameter db2::bind
#endif
