/* dynalloc and dynfree, and the table of DD names. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "catalog.h"

enum { TRACKS_IN_CYLINDER = 15, HALF_TRACK = 27998 };

typedef struct Allocation {
  struct Allocation *next;
  char ddname[9];
  Target target;
  bool is_new;
  int disposition;
} Allocation;
static Allocation *allocations;

static Allocation **allocation_of(const char *ddname) {
  Allocation **link = &allocations;
  while (*link && strcmp((*link)->ddname, ddname)) link = &(*link)->next;
  return link;
}

bool find_dd(const char *ddname, Target *target) {
  Allocation *own = *allocation_of(ddname);
  if (own) return *target = own->target, true;
  char variable[16], name[64];
  snprintf(variable, sizeof variable, "DD_%.8s", ddname);
  const char *operands = getenv(variable);
  if (!operands) return false;
  const char *dsn = strstr(operands, "DSN=") ? strstr(operands, "DSN=") + 4 : operands;
  snprintf(name, sizeof name, "%.*s", (int)strcspn(dsn, ","), dsn);
  if (locate(name, target)) return false;
  target->is_mod = strstr(operands, "DISP=MOD") || strstr(operands, "DISP=(MOD");
  return true;
}

static bool describe(const __dyn_t *request, Entry *entry) {
  int unit = request->__alcunit == __CYL ? TRACKS_IN_CYLINDER : 1, recfm = request->__recfm, lrecl = request->__lrecl;
  *entry = (Entry){.lrecl = lrecl, .blksize = request->__blksize, .primary = request->__primary * unit,
                   .secondary = request->__secondary * unit, .pending = request->__conddisp == __DISP_DELETE};
  if (lrecl < 1 || lrecl > LONGEST_RECORD || entry->primary < 1 || entry->secondary < 0) return false;
  if (request->__recorg == __KS) {
    strcpy(entry->dsorg, "KS");
    strcpy(entry->recfm, "V");
    entry->keylen = request->__keylength;
    entry->keyoff = request->__keyoffset;
    return entry->keylen >= 1 && entry->keylen <= 255 && entry->keyoff >= 0 && entry->keyoff + entry->keylen <= lrecl;
  }
  bool is_fixed = recfm & _F_, is_blocked = recfm & _B_;
  if (is_fixed == !!(recfm & _V_) || (request->__dsorg == __DSORG_PO) != (request->__dirblk > 0)) return false;
  strcpy(entry->dsorg, request->__dsorg == __DSORG_PO ? "PO" : "PS");
  snprintf(entry->recfm, sizeof entry->recfm, "%s%s%s%s", is_fixed ? "F" : "V", is_blocked ? "B" : "", recfm & _S_ ? "S" : "",
           recfm & _A_ ? "A" : "");
  int least = is_fixed ? lrecl : lrecl + 4;
  if (!entry->blksize) entry->blksize = !is_blocked || least > HALF_TRACK ? least : HALF_TRACK - (is_fixed ? HALF_TRACK % lrecl : 0);
  if (entry->blksize < 1 || entry->blksize > LONGEST_RECORD) return false;
  if (is_fixed) return is_blocked ? entry->blksize % lrecl == 0 : entry->blksize == lrecl;
  return lrecl > 4 && (entry->blksize >= least || recfm & _S_);
}

static int create(const __dyn_t *request, const char *name) {
  char path[PATH_SPACE];
  Entry entry;
  if (!describe(request, &entry)) return BAD_PARAMETER;
  scratch(name);
  path_of("data", name, path);
  bool is_made = !strcmp(entry.dsorg, "PO") ? mkdir(path, 0770) == 0 : close(open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0660)) == 0;
  return is_made && save_entry(name, &entry) ? 0 : NO_VOLUME;
}

static int allocate(__dyn_t *request, Allocation *allocation) {
  char text[64];
  if (!request->__dsname || !request->__ddname || strcmp(request->__ddname, "????????") || !request->__status) return BAD_PARAMETER;
  snprintf(text, sizeof text, request->__member ? "%s(%s)" : "%s", request->__dsname, request->__member);
  int error = strchr(request->__dsname, '(') ? BAD_PARAMETER : locate(text, &allocation->target);
  if (error) return error;

  const char *name = allocation->target.name;
  Entry entry;
  /* Before the name is held, this clears away what a dead owner left. */
  find_entry(name, &entry);
  if (!enqueue(name, request->__status != __DISP_SHR)) return IN_USE;
  bool exists = find_entry(name, &entry);
  allocation->is_new = request->__status == __DISP_NEW || (request->__status == __DISP_MOD && !exists);
  allocation->target.is_mod = request->__status == __DISP_MOD;
  allocation->disposition = request->__normdisp ? request->__normdisp : allocation->is_new ? __DISP_DELETE : __DISP_KEEP;
  if (allocation->is_new) error = exists ? DUPLICATE_NAME : create(request, name);
  else if (!exists) error = NOT_CATALOGED;
  if (error) dequeue(name);
  return error;
}

int dyninit(__dyn_t *request) {
  memset(request, 0, sizeof *request);
  return 0;
}

int dynalloc(__dyn_t *request) {
  static unsigned serial;
  Allocation *allocation = calloc(1, sizeof *allocation);
  request->__errcode = (short)(allocation ? allocate(request, allocation) : NO_VOLUME);
  if (request->__errcode) return free(allocation), 4;
  snprintf(allocation->ddname, sizeof allocation->ddname, "SYS%05u", ++serial % 100000);
  strcpy(request->__ddname, allocation->ddname);
  allocation->next = allocations;
  allocations = allocation;
  return 0;
}

int dynfree(__dyn_t *request) {
  Allocation **link = allocation_of(request->__ddname ? request->__ddname : ""), *allocation = *link;
  if (!allocation) return request->__errcode = NOT_ALLOCATED, 4;
  const char *name = allocation->target.name;
  Entry entry;
  request->__errcode = 0;
  if ((request->__normdisp ? request->__normdisp : allocation->disposition) == __DISP_DELETE) scratch(name);
  else if (allocation->is_new && find_entry(name, &entry)) {
    entry.pending = false;
    if (save_entry(name, &entry)) roll_off(name);
    else request->__errcode = NO_VOLUME;
  }
  dequeue(name);
  *link = allocation->next;
  free(allocation);
  return request->__errcode ? 4 : 0;
}
