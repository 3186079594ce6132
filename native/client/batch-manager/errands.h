/* What the server, which runs the command, has the client do. Each gives NULL, or else why it could not. */
#ifndef ZBATCH_ERRANDS_H
#define ZBATCH_ERRANDS_H

#include <signal.h>

#include "settings.h"

const char *write_all(int descriptor, Bytes bytes);
/* Only the file of --outputFile, or else a zip in this folder. `path` gets its absolute path. */
const char *create_output(const Settings *settings, Bytes name, char path[PATH_SPACE]);
const char *write_output(Bytes bytes);
const char *close_output(void);
const char *save_token(const Settings *settings, Bytes token);

/* `wanted` is the topic, a null and the selector. */
const char *subscribe(const char *queue_manager, Bytes wanted);
/* Also returns when `*signalled` is set or the server has gone. */
const char *await_event(const Channel *channel, const volatile sig_atomic_t *signalled);
void unsubscribe(void);

#endif
