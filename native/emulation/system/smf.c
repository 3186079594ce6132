/*
 * SMF as a dump file, $ZBATCH_SMF_FILE, in which each record begins with its descriptor. $ZBATCH_SMF_NOTYPE stands
 * for NOTYPE in SMFPRMxx: it lists types, and subtypes as in 120.9, that are not recorded.
 */
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/utsname.h>
#include <time.h>
#include <unistd.h>

#include "workload.h"

enum { MAX_RECORD = 32756, HEADER = 18, SUBTYPE_HEADER = 24, HAS_SUBTYPES = 0x40, FIRST_USER_TYPE = 128 };
enum { FLAGS_AT = 4, TYPE_AT = 5, TIME_AT = 6, DATE_AT = 10, SYSTEM_AT = 14, SUBTYPE_AT = 22 };

static int halfword(const unsigned char *bytes) { return bytes[0] << 8 | bytes[1]; }

static void put_fullword(unsigned char *bytes, unsigned long value) {
  for (int at = 3; at >= 0; at--, value >>= 8) bytes[at] = value & 0xff;
}

static bool is_recorded(int type, int subtype) {
  const char *list = getenv("ZBATCH_SMF_NOTYPE");
  for (char *end; list && *list; list = *end ? end + 1 : end) {
    bool is_type = strtol(list, &end, 10) == type;
    if ((*end != '.' || strtol(end + 1, &end, 10) == subtype) && is_type) return false;
  }
  return true;
}

static bool may_record(int type, int subtype) {
  char profile[40];
  snprintf(profile, sizeof profile, "BPX.SMF.%d.%d", type, subtype);
  return emulated_holds_facility("BPX.SMF") || emulated_holds_facility(profile);
}

static bool has_header(int type, int subtype, int length, const unsigned char *record) {
  if (length < HEADER || length > MAX_RECORD || halfword(record) != length || record[TYPE_AT] != type) return false;
  return !(record[FLAGS_AT] & HAS_SUBTYPES) || (length >= SUBTYPE_HEADER && halfword(record + SUBTYPE_AT) == subtype);
}

static unsigned char ebcdic_of(char character) {
  int letter = toupper((unsigned char)character);
  if (letter >= '0' && letter <= '9') return 0xf0 + letter - '0';
  if (letter >= 'S' && letter <= 'Z') return 0xe2 + letter - 'S';
  if (letter >= 'J' && letter <= 'R') return 0xd1 + letter - 'J';
  if (letter >= 'A' && letter <= 'I') return 0xc1 + letter - 'A';
  return letter == '-' ? 0x60 : 0x40;
}

/* In IBM's types, SMF itself sets the time, the date and the system. */
static void stamp(unsigned char *record) {
  struct timespec now;
  struct tm local;
  struct utsname system = {0};
  clock_gettime(CLOCK_REALTIME, &now);
  localtime_r(&now.tv_sec, &local);
  put_fullword(record + TIME_AT, ((local.tm_hour * 60 + local.tm_min) * 60 + local.tm_sec) * 100 + now.tv_nsec / 10000000);
  char packed[32];
  snprintf(packed, sizeof packed, "%d%03dF", local.tm_year, local.tm_yday + 1);
  put_fullword(record + DATE_AT, strtoul(packed, NULL, 16));
  uname(&system);
  size_t length = strcspn(system.nodename, ".");
  for (size_t at = 0; at < 4; at++) record[SYSTEM_AT + at] = ebcdic_of(at < length ? system.nodename[at] : ' ');
}

/* Servers can share the file. Half a record would make all that follow unreadable, so it is taken back. */
static int append(int file, const char *record, int length) {
  if (flock(file, LOCK_EX) != 0) return errno;
  off_t end = lseek(file, 0, SEEK_END);
  ssize_t written = write(file, record, length);
  if (written == length) return 0;
  int error = written < 0 ? errno : ENOSPC;
  return written > 0 && ftruncate(file, end) != 0 ? errno : error;
}

int __smf_record(int type, int subtype, int length, char *record) {
  const char *path = getenv("ZBATCH_SMF_FILE");
  bool is_question = length == 0 && !record;
  if (!may_record(type, subtype)) return emulated_failure(EPERM, 0);
  if (type < 0 || type > 255) return emulated_failure(EINVAL, 0);
  if (!is_question && !(record && has_header(type, subtype, length, (unsigned char *)record))) return emulated_failure(EINVAL, 0);
  if (!path || !*path || !is_recorded(type, subtype)) return emulated_failure(EMVSERR, 0);

  /* Opened for each record, so that a dump can be moved away while servers run. */
  int file = open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0660);
  if (file < 0) return emulated_failure(errno, 0);
  if (!is_question && type < FIRST_USER_TYPE) stamp((unsigned char *)record);
  int error = is_question ? 0 : append(file, record, length);
  close(file);
  return error ? emulated_failure(error, 0) : 0;
}
