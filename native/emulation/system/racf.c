/* RACF's answers, from the lines that src/zos/emulation/racf/in-storage.ts writes. Each call reads them afresh. */
#include <ctype.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <regex.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "zos.h"

enum { NO_RESOURCE = 0xcf, NOT_SERVER = 0xd8, DENIED = 0xd9, NO_USER = 0xf9, DIRTY = 0x2af };
enum { KIND, NAME, MAX_FIELDS = 8 };
enum { UID = 2, STATE, PASSWORD, PHRASE, GROUPS };
enum { GID = 2 };
enum { PATTERN = 2, UACC, ACCESS_LIST };

typedef struct {
  char *line, *field[MAX_FIELDS];
} Row;

#define ROW(name) __attribute__((cleanup(free_row))) Row name = {0}
static void free_row(Row *row) { free(row->line); }

static bool covers(const char *pattern, const char *entity) {
  regex_t compiled;
  /* A pattern that is passed over could leave a more generous profile to answer. */
  if (regcomp(&compiled, pattern, REG_EXTENDED | REG_NOSUB) != 0) abort();
  bool is_match = regexec(&compiled, entity, 0, NULL, 0) == 0;
  regfree(&compiled);
  return is_match;
}

/* The first row of a kind with this value in a field. A profile must also cover `entity`. */
static bool find(Row *row, const char *kind, int key, const char *value, const char *entity) {
  char path[PATH_SPACE];
  int descriptor = emulated_path("racf", "in-storage", path) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
  FILE *file = descriptor < 0 ? NULL : fdopen(descriptor, "r");
  bool is_found = false;
  for (size_t space = 0; file && !is_found && getline(&row->line, &space, file) > 0;) {
    char *rest = row->line;
    for (int index = 0; index < MAX_FIELDS; index++) row->field[index] = rest ? strsep(&rest, "\t\n") : "";
    is_found = !strcmp(row->field[KIND], kind) && !strcmp(row->field[key], value) &&
               (!entity || covers(row->field[PATTERN], entity));
  }
  if (file) fclose(file);
  return is_found;
}

static bool is_there(const char *name) {
  char path[PATH_SPACE];
  return emulated_path("racf", name, path) && access(path, R_OK) == 0;
}

static bool find_user(Row *row, const char *user) {
  char folded[9] = "";
  for (size_t at = 0; at < 8 && user[at]; at++) folded[at] = (char)toupper((unsigned char)user[at]);
  return find(row, "USER", NAME, folded, NULL);
}

/* An access list reads " ADA=1 PAYROLL=2". */
static int level_in(const char *list, const char *id, size_t length) {
  char entry[16];
  snprintf(entry, sizeof entry, " %.*s=", (int)length, id);
  const char *found = strstr(list, entry);
  return found ? atoi(found + strlen(entry)) : -1;
}

/* The user's own entry, else the best of the groups', else that for everybody, else UACC. */
static int level_of(const Row *user, const Row *profile) {
  const char *list = profile->field[ACCESS_LIST];
  int level = level_in(list, user->field[NAME], strlen(user->field[NAME]));
  if (level >= 0) return level;
  for (const char *group = user->field[GROUPS]; *group; group += strspn(group, " ")) {
    size_t length = strcspn(group, " ");
    if (level_in(list, group, length) > level) level = level_in(list, group, length);
    group += length;
  }
  if (level >= 0 || strchr(user->field[STATE], 'S')) return level;
  level = level_in(list, "*", 1);
  return level >= 0 ? level : atoi(profile->field[UACC]);
}

static bool is_defined(const char *facility) {
  ROW(profile);
  return find(&profile, "PROFILE", NAME, "FACILITY", facility);
}

bool emulated_holds_facility(const char *facility) {
  ROW(user);
  ROW(profile);
  bool is_known = find_user(&user, emulated_own_user());
  if (find(&profile, "PROFILE", NAME, "FACILITY", facility)) return is_known && level_of(&user, &profile) >= __READ_RESOURCE;
  /* Whoever starts a process by hand owns the emulated system. */
  return is_known ? !strcmp(user.field[UID], "0") : !*emulated_own_user();
}

/* The file stands for a module that lacks "extattr +p". */
static bool is_dirty(void) { return is_there("uncontrolled") && is_defined("BPX.DAEMON"); }

bool emulated_hash(const char *secret, const char *salt, char hash[HASH_SPACE]) {
  static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
  /* Loaded by name, so that building needs no package of headers. */
  void *library = dlopen("libcrypt.so.1", RTLD_NOW | RTLD_NODELETE);
  char *(*encrypt)(const char *, const char *) = dlsym(library, "crypt");
  pthread_mutex_lock(&lock);
  const char *made = encrypt ? encrypt(secret, salt) : NULL;
  bool is_made = made && *made == '$' && snprintf(hash, HASH_SPACE, "%s", made) < HASH_SPACE;
  pthread_mutex_unlock(&lock);
  if (library) dlclose(library);
  return is_made;
}

static bool is_surrogate_of(const Row *user) {
  ROW(self);
  ROW(profile);
  char entity[32];
  snprintf(entity, sizeof entity, "BPX.SRV.%s", user->field[NAME]);
  return find_user(&self, emulated_own_user()) && find(&profile, "PROFILE", NAME, "SURROGAT", entity) &&
         level_of(&self, &profile) >= __READ_RESOURCE;
}

int __passwd(const char *name, const char *secret, const char *new_secret) {
  ROW(user);
  ROW(option);
  size_t length = strlen(secret);
  if (!*name || strlen(name) > 8 || length > 100) return emulated_failure(EINVAL, 0);
  if (new_secret && *new_secret) return emulated_failure(EMVSPASSWORD, 0);
  if (!is_there("in-storage")) return emulated_failure(EMVSSAF2ERR, 0);
  if (is_dirty()) return emulated_failure(EMVSERR, DIRTY);
  if (!find_user(&user, name)) return emulated_failure(ESRCH, NO_USER);
  if (strchr(user.field[STATE], 'R')) return emulated_failure(EMVSSAFEXTRERR, 0);
  if (length == 0) return is_surrogate_of(&user) ? 0 : emulated_failure(EPERM, 0);

  char given[101], hash[HASH_SPACE];
  bool is_phrase = length > 8, folds = !is_phrase && !find(&option, "OPTION", NAME, "MIXEDCASE", NULL);
  for (size_t at = 0; at <= length; at++) given[at] = folds ? (char)toupper((unsigned char)secret[at]) : secret[at];
  const char *stored = user.field[is_phrase ? PHRASE : PASSWORD];
  if (!*stored || !emulated_hash(given, stored, hash) || strcmp(hash, stored)) return emulated_failure(EACCES, 0);
  return strchr(user.field[STATE], is_phrase ? 'F' : 'E') ? emulated_failure(EMVSEXPIRE, 0) : 0;
}

int __check_resource_auth_np(char *principal_uuid, char *cell_uuid, char *name, char *security_class, char *entity, int access) {
  ROW(user);
  ROW(profile);
  if (principal_uuid || cell_uuid || (name && strlen(name) > 8) || !*security_class || strlen(security_class) > 8 ||
      !strcmp(security_class, "DATASET") || !*entity || strlen(entity) > 246 || access < __READ_RESOURCE || access > __ALTER_RESOURCE)
    return emulated_failure(EINVAL, 0);
  if (!is_there("in-storage")) return emulated_failure(EMVSSAF2ERR, 0);
  if (!emulated_holds_facility("BPX.SERVER")) return emulated_failure(EPERM, NOT_SERVER);
  if (is_dirty()) return emulated_failure(EPERM, DIRTY);
  if (!find_user(&user, name && *name ? name : emulated_own_user())) return emulated_failure(ESRCH, NO_USER);
  if (!find(&profile, "PROFILE", NAME, security_class, entity)) return emulated_failure(ESRCH, NO_RESOURCE);
  return !strchr(user.field[STATE], 'R') && level_of(&user, &profile) >= access ? 0 : emulated_failure(EPERM, DENIED);
}

/* As on z/OS, a group that has no GID is left out. */
int getgroupsbyname(char name[], int size, gid_t list[]) {
  ROW(user);
  if (!find_user(&user, name)) return emulated_failure(EINVAL, NO_USER);
  int count = 0;
  for (char *rest = user.field[GROUPS]; rest;) {
    ROW(group);
    if (!find(&group, "GROUP", NAME, strsep(&rest, " "), NULL) || !*group.field[GID]) continue;
    if (count == size) return emulated_failure(EINVAL, 0);
    list[count++] = (gid_t)strtoul(group.field[GID], NULL, 10);
  }
  return count;
}

int emulated_getgrgid_r(gid_t id, struct group *entry, char *space, size_t size, struct group **found) {
  ROW(group);
  char number[16];
  snprintf(number, sizeof number, "%u", (unsigned)id);
  *found = NULL;
  if (!find(&group, "GROUP", GID, number, NULL)) return 0;
  if (strlen(group.field[NAME]) >= size) return ERANGE;
  *entry = (struct group){.gr_name = strcpy(space, group.field[NAME]), .gr_gid = id};
  *found = entry;
  return 0;
}
