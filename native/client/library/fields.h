/* A caller's arguments. COBOL aligns nothing within a record, so each is copied. */
#ifndef ZBATCH_FIELDS_H
#define ZBATCH_FIELDS_H

#include <string.h>

#include "pool.h"

#define TRY(attempt)                  \
  do {                                \
    ZbtOutcome failure = (attempt);   \
    if (failure) return failure;      \
  } while (0)

static inline int32_t number_at(const void *field) {
  int32_t number;
  memcpy(&number, field, sizeof number);
  return number;
}

static inline void set_number(void *field, int32_t number) { memcpy(field, &number, sizeof number); }

static inline int report(ZbtOutcome outcome, ZbtOut rc, ZbtOut rsn) {
  set_number(rc, (int32_t)outcome / 1000);
  set_number(rsn, (int32_t)outcome % 1000);
  return 0;
}

typedef struct {
  char text[13];
} Name;

/* Up to a null, and without the blanks at its end. */
static inline Name name_at(const char *field, size_t width) {
  Name name = {""};
  size_t length = 0;
  while (length < width && field[length]) length++;
  while (length > 0 && field[length - 1] == ' ') length--;
  memcpy(name.text, field, length);
  return name;
}

static inline void pad_into(char *field, int32_t width, Bytes text) {
  for (int32_t at = 0; at < width; at++) field[at] = (uint32_t)at < text.length ? ((const char *)text.start)[at] : ' ';
}

typedef struct {
  void *start;
  uint32_t length;
} Area;

static inline ZbtOutcome area_at(const void *pointer, ZbtIn length, Area *area) {
  memcpy(&area->start, pointer, sizeof area->start);
  area->length = (uint32_t)number_at(length);
  bool is_valid = number_at(length) == 0 || (number_at(length) > 0 && area->start);
  return is_valid ? ZBT_OK : zbt_fail(ZBT_BAD_PARAMETER, TEXT_BAD_AREA);
}

static inline ZbtOutcome deadline_at(ZbtIn wait, Deadline *deadline) {
  *deadline = zbt_after(number_at(wait));
  return number_at(wait) < 0 ? zbt_fail(ZBT_BAD_PARAMETER, TEXT_BAD_WAIT) : ZBT_OK;
}

static inline ZbtOutcome service_at(const char *field, ZbtIn width, Bytes *service) {
  *service = (Bytes){field, (uint32_t)number_at(width)};
  if (number_at(width) == 0) {
    while (service->length <= MAX_NAME && field[service->length]) service->length++;
  }
  return service->length > 0 && service->length <= MAX_NAME ? ZBT_OK : zbt_fail(ZBT_BAD_SERVICE_NAME, TEXT_BAD_SERVICE_NAME);
}

#endif
