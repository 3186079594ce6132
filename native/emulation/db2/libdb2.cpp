// Makes PostgreSQL, through unixODBC, answer as Db2 for z/OS does: its connection keywords, the few clauses that
// PostgreSQL spells otherwise, names in upper case, and SQLCODEs. It refuses what only PostgreSQL would accept.
#define DB2_EMULATION_LIBRARY
#include "sqlcli1.h"

#include <cctype>
#include <cstdlib>
#include <cstring>
#include <map>
#include <mutex>
#include <regex>
#include <string>
#include <vector>

namespace {

using std::string;

std::regex pattern(const char* source) { return std::regex(source, std::regex::icase); }

char otherCase(char letter) {
  const unsigned char byte = letter;
  return byte > 127 ? letter : std::isupper(byte) ? std::tolower(byte) : std::toupper(byte);
}

// Db2 folds names to upper case and PostgreSQL to lower, so a quoted name changes case on its way in and out.
string swapQuotedNames(string sql) {
  char quote = 0;
  for (char& letter : sql) {
    if (letter == quote) quote = 0;
    else if (!quote && (letter == '"' || letter == '\'')) quote = letter;
    else if (quote == '"') letter = otherCase(letter);
  }
  return sql;
}

string translate(const char* db2Sql) {
  static const std::regex foreign =
      pattern(R"(\bRETURNING\b|\bON CONFLICT\b|\bLIMIT [\d?]|\bIF (NOT )?EXISTS\b|::|\bBYTEA\b|\bTEXT[,)]|\bSELECT \*,)"
              R"(|\bVALUES \([^()]*\), \(|\bFOR UPDATE SKIP\b|^(RELEASE|ROLLBACK TO) (?!SAVEPOINT)|^SAVEPOINT \w+$)");
  static const std::vector<std::pair<std::regex, const char*>> spellings = {
      {pattern(R"(^SELECT (.*?) FROM (?:FINAL|OLD) TABLE \(([^]*)\)$)"), "WITH changed AS ($2 RETURNING $1) TABLE changed"},
      {pattern(R"(^(UPDATE (\S+) SET [^]*?) WHERE ([^]*) SKIP LOCKED DATA$)"),
       "$1 WHERE ctid IN (SELECT ctid FROM $2 WHERE $3 FOR UPDATE SKIP LOCKED)"},
      {pattern("FOR READ ONLY WITH RS USE AND KEEP UPDATE LOCKS"), "FOR UPDATE"},
      {pattern("SKIP LOCKED DATA"), "SKIP LOCKED"},
      {pattern(R"( WITH (UR|CS)$| ORDER BY ORDER OF \w+| ON ROLLBACK RETAIN CURSORS| CCSID UNICODE| \(ORDER\))"), ""},
      {pattern("UNIQUE WHERE NOT NULL INDEX (?:\\w+\\.)?"), "UNIQUE INDEX "},
      {pattern(R"(^(CREATE (?:UNIQUE )?INDEX )\w+\.)"), "$1"},
      {pattern(R"(\bBLOB\b(\(\w+\))?)"), "BYTEA"},
      {pattern(R"(\bCLOB\b(\(\w+\))?)"), "TEXT"},
      {pattern("CURRENT TIMESTAMP - CURRENT TIMEZONE"), "timezone('UTC', statement_timestamp())"},
      {pattern("CURRENT SCHEMA"), "upper(current_schema)"},
  };
  string sql = swapQuotedNames(db2Sql);
  if (std::regex_search(sql, foreign)) return "NOT_DB2_SQL " + sql;
  for (const auto& [db2, postgres] : spellings) sql = std::regex_replace(sql, db2, postgres);
  return sql;
}

std::map<string, string> parseKeywords(const string& text) {
  static const std::regex pair(R"((\w+)=(\{[^}]*\}|[^;]*))");
  std::map<string, string> values;
  for (std::sregex_iterator match(text.begin(), text.end(), pair), end; match != end; ++match) {
    string name = (*match)[1];
    for (char& letter : name) letter = std::toupper(letter);
    values[name] = (*match)[2];
  }
  return values;
}

SQLCHAR* chars(string& text) { return reinterpret_cast<SQLCHAR*>(text.data()); }

// The ODBC driver undoes a failed statement with savepoints of its own, and notices ours only if they are not prepared.
std::map<SQLHSTMT, string> savepointStatements;
std::mutex savepointLock;

}  // namespace

SQLRETURN db2::connect(SQLHDBC connection, const char* keywords) {
  auto given = parseKeywords(keywords);
  // A local attach names no host: the environment says where the subsystem is.
  if (given.count("DSN") && std::getenv("PGPORT")) {
    given.insert({{"DATABASE", given["DSN"]}, {"HOSTNAME", "127.0.0.1"}, {"PORT", std::getenv("PGPORT")}});
  }
  // Protocol 7.4-2 makes an error undo only its own statement.
  string odbc = "Driver=PostgreSQL ANSI;Protocol=7.4-2;ByteaAsLongVarBinary=1;CommLog=0;Server=" + given["HOSTNAME"] +
                ";Port=" + given["PORT"] + ";Database=" + given["DATABASE"] + ";Uid=" + given["UID"] +
                ";Pwd=" + given["PWD"] + ";SSLmode=" + (given["SECURITY"] == "SSL" ? "verify-full" : "disable") +
                ";ConnSettings=SET client_encoding=UTF8;pqopt={sslrootcert='" + given["SSLSERVERCERTIFICATE"] + "'}";
  return SQLDriverConnect(connection, nullptr, chars(odbc), SQL_NTS, nullptr, 0, nullptr, SQL_DRIVER_NOPROMPT);
}

SQLRETURN db2::prepare(SQLHSTMT statement, const char* sql) {
  static const std::regex savepoint = pattern("^(RELEASE |ROLLBACK TO )?SAVEPOINT ");
  string text = translate(sql);
  {
    const std::lock_guard guard(savepointLock);
    savepointStatements[statement] = std::regex_search(text, savepoint) ? text : "";
  }
  return SQLPrepare(statement, chars(text), SQL_NTS);
}

SQLRETURN db2::execute(SQLHSTMT statement) {
  std::unique_lock guard(savepointLock);
  string text = savepointStatements[statement];
  guard.unlock();
  if (text.empty()) return SQLExecute(statement);
  const SQLRETURN result = SQLExecDirect(statement, chars(text), SQL_NTS);
  // Until the driver has seen what may be a write, it answers a failure by rolling back past our savepoint.
  string write = "DO $$ BEGIN END $$";
  return SQL_SUCCEEDED(result) ? SQLExecDirect(statement, chars(write), SQL_NTS) : result;
}

SQLRETURN db2::executeDirect(SQLHSTMT statement, const char* sql) {
  string text = translate(sql);
  return SQLExecDirect(statement, chars(text), SQL_NTS);
}

SQLRETURN db2::diagnose(SQLSMALLINT kind, SQLHANDLE handle, SQLSMALLINT record, SQLCHAR* state, SQLINTEGER* code,
                        SQLCHAR* text, SQLSMALLINT room, SQLSMALLINT* length) {
  static const std::map<string, std::pair<const char*, int>> codes = {
      {"23505", {"23505", -803}},   {"40P01", {"40001", -911}},   {"55P03", {"57033", -913}},
      {"42P01", {"42704", -204}},   {"42P07", {"42710", -601}},   {"42703", {"42703", -206}},
      {"42601", {"42601", -104}},   {"08001", {"08001", -30081}}, {"08S01", {"08001", -30081}},
      {"57P01", {"08001", -30081}}, {"57P02", {"08001", -30081}},
  };
  const SQLRETURN result = SQLGetDiagRec(kind, handle, record, state, code, text, room, length);
  if (!SQL_SUCCEEDED(result)) return result;
  // The ODBC driver has no SQLSTATE for a connection that it finds broken while it prepares.
  static const std::regex broken = pattern("server closed the connection|connection has been lost");
  const bool isBroken = std::regex_search(reinterpret_cast<char*>(text), broken);
  const auto found = codes.find(isBroken ? "08S01" : reinterpret_cast<char*>(state));
  if (found != codes.end()) {
    std::strcpy(reinterpret_cast<char*>(state), found->second.first);
    *code = found->second.second;
  }
  return result;
}

SQLRETURN db2::describe(SQLHSTMT statement, SQLUSMALLINT column, SQLUSMALLINT field, void* text, SQLSMALLINT room,
                        SQLSMALLINT* length, SQLLEN* number) {
  const SQLRETURN result = SQLColAttribute(statement, column, field, text, room, length, number);
  if (SQL_SUCCEEDED(result) && (field == SQL_DESC_LABEL || field == SQL_DESC_NAME)) {
    for (char* letter = static_cast<char*>(text); *letter; letter++) *letter = otherCase(*letter);
  }
  return result;
}

SQLRETURN db2::bind(SQLHSTMT statement, SQLUSMALLINT index, SQLSMALLINT direction, SQLSMALLINT cType, SQLSMALLINT type,
                    SQLULEN size, SQLSMALLINT scale, void* value, SQLLEN room, SQLLEN* length) {
  const SQLSMALLINT odbcType = type == SQL_BLOB ? SQL_LONGVARBINARY : type == SQL_CLOB ? SQL_LONGVARCHAR : type;
  return SQLBindParameter(statement, index, direction, cType, odbcType, size, scale, value, room, length);
}
