/* fread, fwrite and flocate, a record at a time, and the blocks of a library's directory. */
#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "stream.h"

enum { TRACK_BYTES = 56664, SECONDARY_EXTENTS = 15, DIRECTORY_ENTRY = 12 };
/* VSAM's feedback codes, with return code 8. */
enum { END_OF_DATA = 4, DUPLICATE_KEY = 8, OUT_OF_SEQUENCE = 12, NO_RECORD = 16, BAD_LENGTH = 108, BAD_KEY_LENGTH = 112 };

static size_t fail(Stream *stream, int error) {
  stream->has_failed = true;
  errno = error;
  return 0;
}

static size_t fail_vsam(Stream *stream, int error, int feedback) {
  __amrc->__code.__feedback.__rc = 8;
  __amrc->__code.__feedback.__fdbk = feedback;
  return fail(stream, error);
}

long next_record(Stream *stream, unsigned char record[LONGEST_RECORD]) {
  unsigned char rdw[RDW] = {0};
  bool is_there = stream->is_fixed || fread(rdw, 1, RDW, stream->file) == RDW;
  size_t length = stream->is_fixed ? stream->longest : (size_t)(rdw[0] << 8 | rdw[1]) - RDW;
  if (is_there && length <= stream->longest && fread(record, 1, length, stream->file) == length) return (long)length;
  if (!feof(stream->file)) fail(stream, READ_FAILED);
  return -1;
}

size_t record_fread(void *record, size_t size, size_t count, FILE *handle) {
  Stream *stream = (Stream *)handle;
  if (stream->is_output) return fail(stream, NOT_OPEN_FOR_READING);
  long length = next_record(stream, stream->block);
  if (length < 0) return stream->at_end = feof(stream->file), 0;
  /* The rest of a record that does not fit is lost. */
  size_t taken = (size_t)length < size * count ? (size_t)length : size * count;
  memcpy(record, stream->block, taken);
  return taken / size;
}

bool write_block(Stream *stream) {
  const Entry *entry = &stream->entry;
  size_t length = stream->held;
  stream->held = 0;
  if (stream->size + (long)length > (entry->primary + (long)entry->secondary * SECONDARY_EXTENTS) * TRACK_BYTES) {
    __amrc->__code.__abend.__syscode = entry->secondary ? 0xb37 : 0xd37;
    return fail(stream, ABEND);
  }
  if (pwrite(fileno(stream->file), stream->block, length, stream->size) != (ssize_t)length) return fail(stream, WRITE_FAILED);
  stream->size += (long)length;
  return true;
}

size_t record_fwrite(const void *record, size_t size, size_t count, FILE *handle) {
  Stream *stream = (Stream *)handle;
  const Entry *entry = &stream->entry;
  size_t given = size * count, taken = given < stream->longest ? given : stream->longest;
  if (!stream->is_output) return fail(stream, NOT_OPEN_FOR_WRITING);
  if (stream->has_failed) return fail(stream, WRITE_FAILED);
  if (given == 0) return 0;
  if (stream->is_keyed) {
    if (given < (size_t)(entry->keyoff + entry->keylen)) return fail_vsam(stream, WRITE_FAILED, BAD_LENGTH);
    const unsigned char *key = (const unsigned char *)record + entry->keyoff;
    int order = stream->size + stream->held == 0 ? 1 : memcmp(key, stream->last_key, entry->keylen);
    if (order <= 0) return fail_vsam(stream, WRITE_FAILED, order ? OUT_OF_SEQUENCE : DUPLICATE_KEY);
    memcpy(stream->last_key, key, entry->keylen);
  }
  size_t length = stream->is_fixed ? stream->longest : taken + RDW;
  if (stream->held + length > (size_t)entry->blksize || stream->held > LONGEST_RECORD)
    if (!write_block(stream)) return 0;
  unsigned char *place = memset(stream->block + stream->held, 0, length);
  if (!stream->is_fixed) place[0] = length >> 8, place[1] = length & 0xff, place += RDW;
  memcpy(place, record, taken);
  stream->held += length;
  if (taken < given) errno = TRUNCATED;
  return taken / size;
}

int record_feof(FILE *handle) { return ((Stream *)handle)->at_end; }
int record_ferror(FILE *handle) { return ((Stream *)handle)->has_failed; }
void record_clearerr(FILE *handle) { ((Stream *)handle)->at_end = ((Stream *)handle)->has_failed = false; }

static bool build_index(Stream *stream) {
  rewind(stream->file);
  for (size_t space = 0;; stream->indexed++) {
    if (stream->indexed == space) {
      long *larger = realloc(stream->index, (space = 2 * space + 1024) * sizeof *larger);
      if (!larger) return false;
      stream->index = larger;
    }
    stream->index[stream->indexed] = ftell(stream->file);
    if (next_record(stream, stream->block) < 0) return !stream->has_failed;
  }
}

static int compare_key(Stream *stream, size_t at, const void *key, size_t length) {
  if (pread(fileno(stream->file), stream->last_key, length, stream->index[at] + RDW + stream->entry.keyoff) != (ssize_t)length)
    fail(stream, READ_FAILED);
  return memcmp(stream->last_key, key, length);
}

/* A key that is shorter than the data set's is a generic one. */
int flocate(FILE *handle, const void *key, size_t length, int options) {
  Stream *stream = (Stream *)handle;
  __amrc->__code.__error = 0;
  if (!stream->is_keyed || stream->is_output) return fail(stream, NOT_FOR_THIS_FILE), EOF;
  if (length == 0 || length > (size_t)stream->entry.keylen) return fail_vsam(stream, READ_FAILED, BAD_KEY_LENGTH), EOF;
  if (!stream->index && !build_index(stream)) return fail(stream, READ_FAILED), EOF;
  size_t low = 0;
  for (size_t high = stream->indexed; low < high;) {
    size_t middle = (low + high) / 2;
    if (compare_key(stream, middle, key, length) < 0) low = middle + 1;
    else high = middle;
  }
  if (low == stream->indexed || (options == __KEY_EQ && compare_key(stream, low, key, length)))
    return fail_vsam(stream, READ_FAILED, options == __KEY_EQ ? NO_RECORD : END_OF_DATA), EOF;
  stream->at_end = false;
  return stream->has_failed || fseek(stream->file, stream->index[low], SEEK_SET) ? EOF : 0;
}

static void to_ebcdic(const char *name, unsigned char field[8]) {
  memset(field, 0x40, 8);
  for (int at = 0; at < 8 && name[at]; at++) {
    char c = name[at];
    field[at] = c == '@' ? 0x7c : c == '#' ? 0x7b : c == '$' ? 0x5b : c <= '9' ? 0xf0 + c - '0'
              : c <= 'I' ? 0xc1 + c - 'A' : c <= 'R' ? 0xd1 + c - 'J' : 0xe2 + c - 'S';
  }
}

static int is_member(const struct dirent *file) { return *file->d_name != '.'; }

static int by_ebcdic_name(const struct dirent **a, const struct dirent **b) {
  unsigned char first[8], second[8];
  to_ebcdic((*a)->d_name, first);
  to_ebcdic((*b)->d_name, second);
  return memcmp(first, second, 8);
}

/* Every other member has ISPF's 30 bytes of user data, since a real directory's entries differ in length. */
FILE *open_directory(const char *folder) {
  struct dirent **files;
  FILE *blocks = tmpfile();
  int count = blocks ? scandir(folder, &files, is_member, by_ebcdic_name) : -1;
  if (count < 0) return blocks ? fclose(blocks), NULL : NULL;
  unsigned char block[DIRECTORY_BLOCK] = {0};
  size_t used = 2;
  for (int at = 0; at <= count; at++) {
    int halfwords = at < count && at % 2 ? 15 : 0;
    if (at < count) to_ebcdic(files[at]->d_name, block + used), free(files[at]);
    else memset(block + used, 0xff, 8);
    block[used + 11] = halfwords;
    used += DIRECTORY_ENTRY + 2 * halfwords;
    if (at < count && used + DIRECTORY_ENTRY + 30 <= DIRECTORY_BLOCK) continue;
    block[0] = used >> 8, block[1] = used & 0xff;
    fwrite(block, 1, sizeof block, blocks);
    memset(block, 0, sizeof block);
    used = 2;
  }
  free(files);
  rewind(blocks);
  return blocks;
}
