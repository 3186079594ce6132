#include "catalog.h"

#include <ctype.h>
#include <dirent.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define NUMBERS "\"lrecl\":%d,\"blksize\":%d,\"primary\":%d,\"secondary\":%d,\"keylen\":%d,\"keyoff\":%d,\"limit\":%d,\"pending\":%d}"

enum { LAST_GENERATION = 9999, LONGEST_BASE = 35 };

const char *path_of(const char *folder, const char *name, char path[PATH_SPACE]) {
  const char *root = getenv("ZBATCH_ZOS_DIR");
  if (!root || snprintf(path, PATH_SPACE, "%s/datasets/%s/%s", root, folder, name) >= PATH_SPACE) *path = 0;
  return path;
}

typedef struct Hold {
  struct Hold *next;
  char path[PATH_SPACE];
  int file, count;
} Hold;
static Hold *holds;

static Hold **hold_of(const char *name) {
  char path[PATH_SPACE];
  path_of("locks", name, path);
  Hold **link = &holds;
  while (*link && strcmp((*link)->path, path)) link = &(*link)->next;
  return link;
}

bool enqueue(const char *name, bool is_exclusive) {
  Hold **link = hold_of(name);
  bool is_held = *link;
  if (!is_held) {
    if (!(*link = calloc(1, sizeof **link))) return false;
    (*link)->file = open(path_of("locks", name, (*link)->path), O_RDWR | O_CREAT | O_CLOEXEC, 0660);
  }
  (*link)->count++;
  struct flock lock = {.l_type = is_exclusive ? F_WRLCK : F_RDLCK};
  if ((is_held && !is_exclusive) || fcntl((*link)->file, F_SETLK, &lock) == 0) return true;
  dequeue(name);
  return false;
}

void dequeue(const char *name) {
  Hold **link = hold_of(name), *hold = *link;
  if (!hold || --hold->count > 0) return;
  *link = hold->next;
  if (hold->file >= 0) close(hold->file);
  free(hold);
}

static bool read_entry(const char *name, Entry *e) {
  char path[PATH_SPACE];
  FILE *file = fopen(path_of("catalog", name, path), "re");
  if (!file) return false;
  int fields = fscanf(file, "{\"dsorg\":\"%3[A-Z]\",\"recfm\":\"%4[A-Z]\"," NUMBERS, e->dsorg, e->recfm, &e->lrecl,
                      &e->blksize, &e->primary, &e->secondary, &e->keylen, &e->keyoff, &e->limit, &e->pending);
  fclose(file);
  return fields == 10 && e->lrecl >= 0 && e->lrecl <= LONGEST_RECORD && e->keyoff >= 0 && e->keylen >= 0 &&
         e->keyoff + e->keylen <= e->lrecl;
}

bool find_entry(const char *name, Entry *entry) {
  if (!read_entry(name, entry)) return false;
  if (!entry->pending || *hold_of(name) || !enqueue(name, true)) return true;
  /* Its owner has died, so the conditional disposition is due. */
  if (read_entry(name, entry) && entry->pending) scratch(name);
  dequeue(name);
  return read_entry(name, entry);
}

bool save_entry(const char *name, const Entry *e) {
  char path[PATH_SPACE], draft[PATH_SPACE], hidden[NAME_SPACE + 1];
  snprintf(hidden, sizeof hidden, ".%s", name);
  FILE *file = fopen(path_of("catalog", hidden, draft), "we");
  if (!file) return false;
  fprintf(file, "{\"dsorg\":\"%s\",\"recfm\":\"%s\"," NUMBERS "\n", e->dsorg, e->recfm, e->lrecl, e->blksize, e->primary,
          e->secondary, e->keylen, e->keyoff, e->limit, e->pending);
  return fclose(file) == 0 && rename(draft, path_of("catalog", name, path)) == 0;
}

static int remove_one(const char *path, const struct stat *status, int kind, struct FTW *place) {
  (void)status, (void)kind, (void)place;
  return remove(path);
}

void scratch(const char *name) {
  char path[PATH_SPACE];
  unlink(path_of("catalog", name, path));
  nftw(path_of("data", name, path), remove_one, 4, FTW_DEPTH | FTW_PHYS);
}

/* The number in BASE.GnnnnV00, or 0. */
static int generation_of(const char *name, const char *base) {
  size_t length = strlen(base);
  int number = 0, end = 0;
  if (strncmp(name, base, length) || sscanf(name + length, ".G%4dV00%n", &number, &end) != 1) return 0;
  return end == 9 && !name[length + 9] ? number : 0;
}

static void name_generation(const char *base, int number, char name[NAME_SPACE]) {
  snprintf(name, NAME_SPACE, "%.35s.G%04uV00", base, (unsigned)number % 10000);
}

/* Newest first. Numbers start again after 9999, so the newest is the one before the widest gap. */
static int list_generations(const char *base, int numbers[LAST_GENERATION]) {
  char path[PATH_SPACE];
  bool exists[LAST_GENERATION + 1] = {false};
  DIR *folder = opendir(path_of("catalog", "", path));
  Entry entry;
  for (struct dirent *file; folder && (file = readdir(folder));) {
    int number = generation_of(file->d_name, base);
    if (number > 0 && find_entry(file->d_name, &entry) && !entry.pending) exists[number] = true;
  }
  if (folder) closedir(folder);
  int newest = 0, widest = -1, count = 0;
  for (int number = 1; number <= LAST_GENERATION; number++) {
    int gap = 0;
    while (exists[number] && !exists[(number + gap) % LAST_GENERATION + 1]) gap++;
    if (exists[number] && gap > widest) newest = number, widest = gap;
  }
  for (int back = 0; newest && back < LAST_GENERATION; back++) {
    int number = (newest - 1 - back + LAST_GENERATION) % LAST_GENERATION + 1;
    if (exists[number]) numbers[count++] = number;
  }
  return count;
}

/* As on z/OS, an address space keeps the (0) that it first saw for as long as it lives. */
static int pinned_newest(const char *base, int newest) {
  static struct Pin { struct Pin *next; char path[PATH_SPACE]; int newest; } *pins;
  char path[PATH_SPACE];
  path_of("catalog", base, path);
  for (struct Pin *pin = pins; pin; pin = pin->next)
    if (!strcmp(pin->path, path)) return pin->newest;
  struct Pin *pin = malloc(sizeof *pin);
  if (!pin) return newest;
  *pin = (struct Pin){.next = pins, .newest = newest};
  strcpy(pin->path, path);
  pins = pin;
  return newest;
}

static int locate_generation(Target *target, int relative) {
  char base[NAME_SPACE];
  int numbers[LAST_GENERATION];
  Entry group;
  strcpy(base, target->name);
  if (strlen(base) > LONGEST_BASE || abs(relative) > 255) return BAD_PARAMETER;
  if (!find_entry(base, &group) || strcmp(group.dsorg, "GDG")) return NOT_CATALOGED;
  int count = list_generations(base, numbers), newest = pinned_newest(base, count ? numbers[0] : 0), at = 0;
  while (at < count && numbers[at] != newest) at++;
  if (relative <= 0 && at - relative >= count) return NOT_CATALOGED;
  name_generation(base, relative > 0 ? (newest + relative - 1) % LAST_GENERATION + 1 : numbers[at - relative], target->name);
  return 0;
}

void roll_off(const char *name) {
  char base[NAME_SPACE], old[NAME_SPACE];
  int numbers[LAST_GENERATION];
  Entry group;
  strcpy(base, name);
  char *dot = strrchr(base, '.');
  if (!dot) return;
  *dot = 0;
  if (!generation_of(name, base) || !find_entry(base, &group) || strcmp(group.dsorg, "GDG") || group.limit < 1) return;
  for (int at = list_generations(base, numbers) - 1; at >= group.limit; at--) {
    name_generation(base, numbers[at], old);
    scratch(old);
  }
}

static bool is_qualifier(const char *text, size_t length, bool takes_hyphen) {
  for (size_t at = 0; at < length; at++) {
    char c = text[at];
    if (!(c >= 'A' && c <= 'Z') && !strchr("@#$", c) && !(at > 0 && (isdigit(c) || (takes_hyphen && c == '-')))) return false;
  }
  return length >= 1 && length <= 8;
}

int locate(const char *text, Target *target) {
  size_t length = strcspn(text, "(");
  *target = (Target){0};
  if (length >= NAME_SPACE) return BAD_PARAMETER;
  memcpy(target->name, text, length);
  for (const char *at = target->name; at <= target->name + length; at += strcspn(at, ".") + 1)
    if (!is_qualifier(at, strcspn(at, "."), true)) return BAD_PARAMETER;
  if (!text[length]) return 0;

  const char *inner = text + length + 1;
  size_t inner_length = strcspn(inner, ")");
  if (inner_length == 0 || strcmp(inner + inner_length, ")")) return BAD_PARAMETER;
  char *end;
  long relative = strtol(inner, &end, 10);
  if (*end == ')' && inner_length <= 4) return locate_generation(target, (int)relative);
  if (!is_qualifier(inner, inner_length, false)) return BAD_PARAMETER;
  memcpy(target->member, inner, inner_length);
  return 0;
}
