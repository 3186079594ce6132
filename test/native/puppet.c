/* A client that does what each line of its input says, and prints the outcome. */
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "calls.h"
#include "channel.h"

static char data[4096], handle[12];
static Channel raw;

static void say(int outcome, int data_length) {
  if (outcome == ZBT_OK) printf("0 %.*s\n", data_length, data);
  else printf("%d %s\n", outcome, last_message());
  fflush(stdout);
}

/* Reads the greeting, and never attaches the segment that it names. */
static int connect_only(const char *path) {
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  unsigned char greeting[GREETING_SIZE];
  snprintf(address.sun_path, sizeof address.sun_path, "%.107s", path);
  int descriptor = socket(AF_UNIX, SOCK_STREAM, 0);
  CHECK(connect(descriptor, (struct sockaddr *)&address, sizeof address) == 0);
  CHECK(recv(descriptor, greeting, sizeof greeting, MSG_WAITALL) == sizeof greeting);
  return sprintf(data, "%u", zbt_load(greeting + 8));
}

/* Puts these bytes where a frame belongs, rings, and gives the answer in hexadecimal. */
static int send_bytes(const char *hex, int *data_length) {
  Frame answer;
  zbt_close(&raw);
  CHECK(zbt_open(&raw, &(Route){.server = "LIBERTY+BATCH+MANAGER"}, NEVER) == ZBT_OK);
  for (unsigned char *next = raw.segment + FRAME_OFFSET; sscanf(hex, "%2hhx", next++) == 1;) hex += 2;
  *(uint32_t *)raw.segment = CLIENT_WATCHES;
  CHECK(send(raw.socket, "", 1, 0) == 1);
  int outcome = zbt_receive(&raw, &answer, NEVER);
  for (uint32_t at = 0; outcome == ZBT_OK && at < answer.data.length; at++) {
    *data_length += sprintf(data + *data_length, "%02x", ((const unsigned char *)answer.data.start)[at]);
  }
  return outcome;
}

int main(void) {
  for (char line[1024]; fgets(line, sizeof line, stdin);) {
    char verb[16] = "", word[900] = "";
    int wait = 0, outcome = ZBT_OK;
    sscanf(line, "%15s %899s %d", verb, word, &wait);
    length = 0;
    if (strcmp(verb, "register") == 0) outcome = REGISTER("HOST", 1, 1, 0);
    if (strcmp(verb, "invoke") == 0) outcome = INVOKE("HOST", word, NULL, 0, data, sizeof data, wait);
    if (strcmp(verb, "serve") == 0) outcome = SERVE("HOST", word, 0, data, sizeof data, handle, wait);
    if (strcmp(verb, "respond") == 0) outcome = OUTCOME(ZBTA1SRP(handle, AT(word), IN(strlen(word)), &rc, &rsn));
    if (strcmp(verb, "connect") == 0) length = connect_only(word);
    if (strcmp(verb, "bytes") == 0) outcome = send_bytes(word, &length);
    say(outcome, length);
  }
  return 0;
}
