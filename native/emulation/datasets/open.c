/* fopen, fclose, fldata and remove. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "stream.h"

static __amrc_type last_failure;
__amrc_type *const __amrc = &last_failure;

/* Each of these gives 0, or the value for errno. */
static int find_target(const char *name, Target *target) {
  char text[64];
  int end = 0;
  if (!strncmp(name, "//DD:", 5)) name += 2;
  if (!strncmp(name, "DD:", 3)) return strlen(name) > 11 ? BAD_NAME : find_dd(name + 3, target) ? 0 : ENOENT;
  if (sscanf(name, "//'%63[^']'%n", text, &end) != 1 || !end || name[end]) return BAD_NAME;
  int error = locate(text, target);
  return error == BAD_PARAMETER ? BAD_NAME : error ? NOT_LOCATED : 0;
}

static int hold(const char *name, bool is_exclusive, Entry *entry) {
  if (!find_entry(name, entry) || !strcmp(entry->dsorg, "GDG")) return NOT_LOCATED;
  if (enqueue(name, is_exclusive)) return 0;
  __amrc->__code.__alloc.__svc99_error = IN_USE;
  return NOT_DEFINED;
}

/* A member is written under a hidden name, and enters the directory when it is closed. */
static const char *file_of(const Stream *stream, bool is_draft, char path[PATH_SPACE]) {
  char name[sizeof stream->dsname];
  const Target *target = &stream->target;
  snprintf(name, sizeof name, "%s%s%s", target->name, !*target->member ? "" : is_draft ? "/." : "/", target->member);
  return path_of("data", name, path);
}

static int open_file(Stream *stream, const char *mode) {
  const Entry *entry = &stream->entry;
  bool is_library = !strcmp(entry->dsorg, "PO"), is_member = *stream->target.member;
  /* A DD with DISP=MOD appends whatever the mode says. */
  bool appends = *mode == 'a' || (*mode == 'w' && stream->target.is_mod);
  char path[PATH_SPACE];
  stream->is_directory = is_library && !is_member;
  stream->is_keyed = !strcmp(entry->dsorg, "KS");
  stream->is_fixed = stream->is_directory || *entry->recfm == 'F';
  stream->longest = stream->is_directory ? DIRECTORY_BLOCK : entry->lrecl - (stream->is_fixed || stream->is_keyed ? 0 : RDW);
  if ((is_member && (!is_library || appends)) || (stream->is_directory && stream->is_output) || stream->longest > LONGEST_RECORD)
    return NOT_FOR_THIS_FILE;
  /* Only record I/O is emulated, with the attributes that the data set has. */
  if (strcmp(mode + 2, ",type=record") && !(stream->is_directory && !strcmp(mode + 2, ",recfm=u"))) return NOT_FOR_THIS_FILE;

  file_of(stream, stream->is_output, path);
  stream->file = stream->is_directory ? open_directory(path) : fopen(path, appends ? "r+e" : stream->is_output ? "we" : "re");
  if (!stream->file && errno == EACCES) return __amrc->__code.__abend.__syscode = 0x913, ABEND;
  if (!stream->file) return is_member && errno == ENOENT ? NO_MEMBER : READ_FAILED;
  if (!appends) return 0;
  while (next_record(stream, stream->block) >= 0) {
    stream->size = ftell(stream->file);
    memcpy(stream->last_key, stream->block + entry->keyoff, entry->keylen);
  }
  if (!stream->has_failed && ftruncate(fileno(stream->file), stream->size) == 0) return 0;
  fclose(stream->file);
  return WRITE_FAILED;
}

FILE *record_fopen(const char *name, const char *mode) {
  __amrc->__code.__error = 0;
  if (!*mode || !strchr("rwa", *mode) || mode[1] != 'b') return errno = BAD_MODE, NULL;
  Stream *stream = calloc(1, sizeof *stream);
  if (!stream) return NULL;
  Target *target = &stream->target;
  stream->is_output = *mode != 'r';
  int error = find_target(name, target);
  /* What a DD may do was settled when it was allocated. */
  if (!error) error = hold(target->name, stream->is_output && name[2] == '\'', &stream->entry);
  if (!error && (error = open_file(stream, mode))) dequeue(target->name);
  if (error) return free(stream), errno = error, NULL;
  snprintf(stream->dsname, sizeof stream->dsname, *target->member ? "%s(%s)" : "%s", target->name, target->member);
  return (FILE *)stream;
}

int record_fclose(FILE *handle) {
  Stream *stream = (Stream *)handle;
  char draft[PATH_SPACE], path[PATH_SPACE];
  bool is_whole = !stream->is_output || (write_block(stream) && fsync(fileno(stream->file)) == 0);
  int error = errno;
  if (stream->is_output && *stream->target.member) {
    file_of(stream, true, draft);
    is_whole = is_whole && !stream->has_failed && rename(draft, file_of(stream, false, path)) == 0;
    unlink(draft);
  }
  fclose(stream->file);
  dequeue(stream->target.name);
  free(stream->index);
  free(stream);
  if (!is_whole) errno = error == ABEND ? ABEND : WRITE_FAILED;
  return is_whole ? 0 : EOF;
}

int fldata(FILE *handle, char *filename, fldata_t *info) {
  Stream *stream = (Stream *)handle;
  const Entry *entry = &stream->entry;
  if (filename) snprintf(filename, FILENAME_MAX, "'%s'", stream->dsname);
  *info = (fldata_t){
      .__recfmF = stream->is_fixed && !stream->is_directory,
      .__recfmV = !stream->is_fixed,
      .__recfmU = stream->is_directory,
      .__recfmBlk = strchr(entry->recfm, 'B') != NULL,
      .__dsorgPS = !strcmp(entry->dsorg, "PS"),
      .__dsorgPO = !strcmp(entry->dsorg, "PO"),
      .__dsorgPDSmem = *stream->target.member != 0,
      .__dsorgPDSdir = stream->is_directory,
      .__dsorgVSAM = stream->is_keyed,
      .__vsamtype = stream->is_keyed ? __KSDS : __NOTVSAM,
      .__vsamkeylen = entry->keylen,
      .__vsamRKP = entry->keyoff,
      .__blksize = entry->blksize,
      .__maxreclen = stream->longest,
      .__dsname = stream->dsname,
  };
  return 0;
}

int record_remove(const char *name) {
  Target target;
  Entry entry;
  char member[NAME_SPACE + MEMBER_SPACE], path[PATH_SPACE];
  __amrc->__code.__error = 0;
  int error = find_target(name, &target);
  if (!error) error = hold(target.name, true, &entry);
  if (error) return errno = error, -1;
  snprintf(member, sizeof member, "%s/%s", target.name, target.member);
  if (!*target.member) scratch(target.name);
  else if (unlink(path_of("data", member, path))) error = NO_MEMBER;
  dequeue(target.name);
  return error ? (errno = error, -1) : 0;
}
