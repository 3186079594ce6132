/* An open data set. On disk, fixed records follow one another, and others each have an RDW. */
#ifndef ZBATCH_EMULATED_STREAM_H
#define ZBATCH_EMULATED_STREAM_H

#include "catalog.h"

/* errno on z/OS: the number in the message EDC5nnnI. */
enum { NOT_FOR_THIS_FILE = 41, BAD_NAME = 47, NOT_LOCATED = 49, BAD_MODE = 57, NOT_DEFINED = 61, WRITE_FAILED = 65,
       READ_FAILED = 66, NO_MEMBER = 67, NOT_OPEN_FOR_READING = 71, NOT_OPEN_FOR_WRITING = 70, ABEND = 92, TRUNCATED = 3 };
enum { RDW = 4, DIRECTORY_BLOCK = 256 };

typedef struct {
  Target target;
  Entry entry;
  char dsname[NAME_SPACE + MEMBER_SPACE + 2];
  FILE *file;
  bool is_output, is_directory, is_fixed, is_keyed, at_end, has_failed;
  /* The longest record, without its RDW. */
  size_t longest;
  /* For output: where the next record goes, and what is not written until its block is full. */
  long size;
  size_t held;
  unsigned char block[2 * (LONGEST_RECORD + RDW)];
  /* For a KSDS: the last key written, or where each record starts. */
  unsigned char last_key[255];
  long *index;
  size_t indexed;
} Stream;

/* The record's length, or -1 at the end. A record that a kill has cut short was never written. */
long next_record(Stream *stream, unsigned char record[LONGEST_RECORD]);
bool write_block(Stream *stream);
FILE *open_directory(const char *folder);

#endif
