/* Who is at the other end of a socket, by the kernel's word. */
#include <errno.h>
#include <grp.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include "binding.h"
#include "protocol.h"

enum { MAX_GROUPS = 1024, ENTRY_SPACE = 1 << 20 };

typedef struct {
  napi_deferred deferred;
  napi_async_work work;
  uid_t uid;
  char user[MAX_NAME + 1];
  int group_count;
  char *groups[MAX_GROUPS];
  char entry_space[ENTRY_SPACE];
} Lookup;

#ifdef __MVS__
static bool ask_kernel(int socket, Lookup *lookup) {
  struct __sect_s identity = {0};
  if (ioctl(socket, SECIGET_T, &identity) != 0) return false;
  bool is_thread = identity.__sectt_useridlen > 0;
  size_t length = is_thread ? identity.__sectt_useridlen : identity.__sectp_useridlen;
  memcpy(lookup->user, is_thread ? identity.__sectt_userid : identity.__sectp_userid, length);
  __e2a_l(lookup->user, length);
  /* Several users can share a UID, so the name is the identity and the UID only owns the segment. */
  struct passwd entry, *found = NULL;
  errno = getpwnam_r(lookup->user, &entry, lookup->entry_space, ENTRY_SPACE, &found);
  if (found) lookup->uid = found->pw_uid;
  return found != NULL;
}

static int find_groups(Lookup *lookup, gid_t ids[MAX_GROUPS]) { return getgroupsbyname(lookup->user, MAX_GROUPS, ids); }
#else
static bool ask_kernel(int socket, Lookup *lookup) {
  struct ucred identity;
  if (getsockopt(socket, SOL_SOCKET, SO_PEERCRED, &identity, &(socklen_t){sizeof identity}) != 0) return false;
  lookup->uid = identity.uid;
  return true;
}

/* Also finds the user's name. One who has none goes by number. */
static int find_groups(Lookup *lookup, gid_t ids[MAX_GROUPS]) {
  struct passwd entry, *found = NULL;
  getpwuid_r(lookup->uid, &entry, lookup->entry_space, ENTRY_SPACE, &found);
  if (!found || strlen(found->pw_name) > MAX_NAME) {
    snprintf(lookup->user, sizeof lookup->user, "%lu", (unsigned long)lookup->uid);
    return 0;
  }
  strcpy(lookup->user, found->pw_name);
  int count = MAX_GROUPS;
  return getgrouplist(lookup->user, found->pw_gid, ids, &count) < 0 ? MAX_GROUPS : count;
}
#endif

/* Off the main thread: a directory server may be slow, and that thread renews the leases. */
static void look_up(napi_env env, void *data) {
  (void)env;
  Lookup *lookup = data;
  gid_t ids[MAX_GROUPS];
  int count = find_groups(lookup, ids);
  for (int index = 0; index < count; index++) {
    struct group entry, *found = NULL;
    getgrgid_r(ids[index], &entry, lookup->entry_space, ENTRY_SPACE, &found);
    char *name = found ? strdup(found->gr_name) : NULL;
    if (name) lookup->groups[lookup->group_count++] = name;
  }
}

static void answer(napi_env env, napi_status status, void *data) {
  (void)status;
  Lookup *lookup = data;
  napi_value peer = NULL, groups = NULL;
  napi_create_object(env, &peer);
  napi_create_array(env, &groups);
  for (int index = 0; index < lookup->group_count; index++) {
    napi_set_element(env, groups, (uint32_t)index, text_of(env, lookup->groups[index]));
    free(lookup->groups[index]);
  }
  napi_set_named_property(env, peer, "uid", number_of(env, (uint32_t)lookup->uid));
  napi_set_named_property(env, peer, "user", text_of(env, lookup->user));
  napi_set_named_property(env, peer, "groups", groups);
  napi_resolve_deferred(env, lookup->deferred, peer);
  napi_delete_async_work(env, lookup->work);
  free(lookup);
}

napi_value identify_peer(napi_env env, napi_callback_info info) {
  ARGUMENTS(1);
  Lookup *lookup = calloc(1, sizeof *lookup);
  if (!lookup || !ask_kernel((int)number_in(env, argv[0]), lookup)) {
    throw_errno(env, "asking for the caller's identity");
    free(lookup);
    return NULL;
  }
  napi_value promise = NULL;
  napi_create_promise(env, &lookup->deferred, &promise);
  napi_create_async_work(env, NULL, text_of(env, "identifyPeer"), look_up, answer, lookup, &lookup->work);
  napi_queue_async_work(env, lookup->work);
  return promise;
}
