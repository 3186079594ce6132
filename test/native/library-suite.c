/* Every call of the library, against a server with the application of test/support/local-adapter.ts. */
#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>

#include "calls.h"

enum { LARGEST = 4 << 20, THREADS = 4 };

static char out[LARGEST + 1], in[LARGEST];

static void registers(void) {
  CHECK(REGISTER("MAIN", 3, 2, 0) == ZBT_BAD_POOL_SIZE);
  CHECK(REGISTER("MAIN", 1, 1, ZBT_TRANSACTIONAL) == ZBT_NO_TRANSACTIONS);
  CHECK(REGISTER("", 1, 1, 0) == ZBT_BAD_PARAMETER);
  CHECK(OUTCOME(ZBTA1REG("A/B     ", "B       ", "C       ", "MAIN        ", IN(1), IN(1), IN(0), &rc, &rsn)) == ZBT_BAD_PARAMETER);
  CHECK(OUTCOME(ZBTA1REG("NOBODY  ", "HAS     ", "THIS    ", "MAIN        ", IN(1), IN(1), IN(0), &rc, &rsn)) == ZBT_NO_SERVER);
  CHECK(UNREGISTER("MAIN", 0) == ZBT_BAD_REGISTRATION);
  CHECK(REGISTER("MAIN", 1, 2, 0) == ZBT_OK);
  CHECK(REGISTER("MAIN", 1, 2, 0) == ZBT_BAD_REGISTRATION);
}

static void invokes(void) {
  for (int at = 0; at < LARGEST; at++) out[at] = (char)(at * 7 + at / 251);
  CHECK(INVOKE("MAIN", "Native/echo", out, LARGEST, in, LARGEST, 0) == ZBT_OK && length == LARGEST && memcmp(in, out, LARGEST) == 0);
  CHECK(INVOKE("MAIN", "Native/echo", NULL, 0, NULL, 0, 0) == ZBT_OK && length == 0);
  CHECK(INVOKE("MAIN", "Native/echo", out, LARGEST + 1, in, 1, 0) == ZBT_TOO_BIG);
  CHECK(INVOKE("MAIN", "Native/echo", out, 10, in, 9, 0) == ZBT_BUFFER_TOO_SMALL && length == 10);
  CHECK(INVOKE("MAIN", "Native/echo", NULL, 1, in, 1, 0) == ZBT_BAD_PARAMETER);
  CHECK(INVOKE("MAIN", "Native/echo", out, -1, in, 1, 0) == ZBT_BAD_PARAMETER);
  CHECK(INVOKE("MAIN", "Native/echo", out, 1, in, 1, -1) == ZBT_BAD_PARAMETER);
  CHECK(INVOKE("MAIN", "", out, 1, in, 1, 0) == ZBT_BAD_SERVICE_NAME);
  CHECK(INVOKE("OTHER", "Native/echo", out, 1, in, 1, 0) == ZBT_BAD_REGISTRATION);
  CHECK(INVOKE("MAIN", "Native/ecko", out, 1, in, 1, 0) == ZBT_NO_SERVICE && strstr(last_message(), "Did you mean \"echo\""));
  CHECK(INVOKE("MAIN", "Native/constructor", out, 1, in, 1, 0) == ZBT_NO_SERVICE);
  CHECK(INVOKE("MAIN", "Native/throw", out, 1, in, 1, 0) == ZBT_SERVICE_FAILED && strstr(last_message(), "100% wrong"));
  CHECK(INVOKE("MAIN", "Native/number", out, 1, in, 1, 0) == ZBT_SERVICE_FAILED && strstr(last_message(), "ZBT9521E"));
  CHECK(INVOKE("MAIN", "zbatch.job", out, 1, in, 1, 0) == ZBT_SERVICE_FAILED && strstr(last_message(), "it has 1 bytes"));
}

static void invokes_in_steps(void) {
  char first[12], second[12], third[12];
  CHECK(OUTCOME(ZBTA1CNG("MAIN        ", first, IN(0), &rc, &rsn)) == ZBT_OK);
  CHECK(OUTCOME(ZBTA1CNG("MAIN        ", second, IN(0), &rc, &rsn)) == ZBT_OK);
  CHECK(OUTCOME(ZBTA1CNG("MAIN        ", third, IN(1), &rc, &rsn)) == ZBT_POOL_FULL);
  CHECK(UNREGISTER("MAIN", 0) == ZBT_IN_USE);
  CHECK(OUTCOME(ZBTA1RCL(first, IN(0), &length, &rc, &rsn)) == ZBT_WRONG_STATE);
  CHECK(OUTCOME(ZBTA1SRP(first, AT(out), IN(1), &rc, &rsn)) == ZBT_WRONG_STATE);
  CHECK(OUTCOME(ZBTA1SRQ(first, IN(3), "Native/echo", IN(11), AT("x"), IN(1), IN(0), &length, &rc, &rsn)) == ZBT_BAD_REQUEST_TYPE);

  CHECK(OUTCOME(ZBTA1SRQ(first, IN(1), "Native/echo   ", IN(14), AT("steps"), IN(5), IN(1), &length, &rc, &rsn)) == ZBT_OK);
  while (length == -1) CHECK(usleep(1000) == 0 && OUTCOME(ZBTA1RCL(first, IN(1), &length, &rc, &rsn)) == ZBT_OK);
  CHECK(OUTCOME(ZBTA1GET(first, AT(in), IN(4), &rc, &rsn, &length)) == ZBT_BUFFER_TOO_SMALL && length == 5);
  CHECK(OUTCOME(ZBTA1GET(first, AT(in), IN(5), &rc, &rsn, &length)) == ZBT_OK && memcmp(in, "steps", 5) == 0);
  CHECK(OUTCOME(ZBTA1CNR(first, &rc, &rsn)) == ZBT_OK);
  CHECK(OUTCOME(ZBTA1CNR(first, &rc, &rsn)) == ZBT_BAD_HANDLE);

  CHECK(UNREGISTER("MAIN", ZBT_FORCE) == ZBT_OK);
  CHECK(OUTCOME(ZBTA1RCL(second, IN(0), &length, &rc, &rsn)) == ZBT_UNREGISTERED);
  CHECK(OUTCOME(ZBTA1CNR(second, &rc, &rsn)) == ZBT_OK);
}

/* A client that spins gives up just as the answer comes, again and again, and must lose no bell and hear none twice. */
static void *invoke_often(void *mark) {
  char text[400];
  for (int count = 0; count < 300; count++) {
    CHECK(INVOKE("SHARED", "zbatch.me", NULL, 0, text, sizeof text, 0) == ZBT_OK && text[0] == '{' && text[length - 1] == '}');
    if (count % 100 == 0) CHECK(INVOKE("SHARED", "Native/echo", mark, 1, text, 1, 0) == ZBT_OK && text[0] == *(char *)mark);
  }
  return NULL;
}

static void shares_between_threads(void) {
  pthread_t threads[THREADS];
  char marks[THREADS] = {'a', 'b', 'c', 'd'};
  CHECK(REGISTER("SHARED", 2, 2, ZBT_SPIN) == ZBT_OK);
  for (int index = 0; index < THREADS; index++) pthread_create(&threads[index], NULL, invoke_often, &marks[index]);
  for (int index = 0; index < THREADS; index++) pthread_join(threads[index], NULL);
  CHECK(UNREGISTER("SHARED", 0) == ZBT_OK);
}

static void shares_with_a_child(void) {
  char handle[12];
  CHECK(REGISTER("FORKED", 2, 2, 0) == ZBT_OK && OUTCOME(ZBTA1CNG("FORKED      ", handle, IN(0), &rc, &rsn)) == ZBT_OK);
  pid_t child = fork();
  char mark = child ? 'p' : 'c', answer;
  for (int count = 0; count < 20; count++) CHECK(INVOKE("FORKED", "Native/echo", &mark, 1, &answer, 1, 60) == ZBT_OK && answer == mark);
  CHECK(OUTCOME(ZBTA1CNR(handle, &rc, &rsn)) == (child ? ZBT_OK : ZBT_BAD_HANDLE));
  CHECK(UNREGISTER("FORKED", 0) == ZBT_OK);
  if (!child) _exit(0);
  int status;
  CHECK(waitpid(child, &status, 0) == child && status == 0);
}

/* The request record of ZBTJOB.cpy, as C leaves it. */
static void hosts_for_a_job(void) {
  char request[8 + 1 + 128 + 128 + 64 + 15 + 32 * 320] = "SUBMIT", reply[172] = "", handle[12] = "", service[] = "*       ", user[65] = "";
  memcpy(request + 9, "Native", 6);
  memcpy(request + 137, "ask\0left over", 13);
  CHECK(REGISTER("HOST", 1, 2, 0) == ZBT_OK);
  char *first = request + 344, *second = first + 320;
  second[64] = '1';
  CHECK(INVOKE("HOST", "zbatch.job", request, sizeof request, reply, 171, 0) && strstr(last_message(), "(2) has a text and no name"));
  *first = *second = 'n';
  CHECK(INVOKE("HOST", "zbatch.job", request, sizeof request, reply, 171, 0) && strstr(last_message(), "n has two values"));
  *first = '\0';
  CHECK(SERVE("HOST", service, 8, in, 100, handle, 1) == ZBT_TIMED_OUT);
  CHECK(INVOKE("HOST", "zbatch.job", request, sizeof request, reply, 171, 0) == ZBT_OK && memcmp(reply + 39, "4095", 4) == 0);

  CHECK(SERVE("HOST", service, 8, in, 2, handle, 0) == ZBT_BUFFER_TOO_SMALL && length == 8 && strcmp(service, "ANSWER  ") == 0);
  CHECK(OUTCOME(ZBTA1GET(handle, AT(in), IN(8), &rc, &rsn, &length)) == ZBT_OK && memcmp(in, "question", 8) == 0);
  CHECK(SERVE("HOST", service, 8, in, 100, handle, 0) == ZBT_WRONG_STATE);
  CHECK(OUTCOME(ZBTA1WHO(handle, user, IN(0), &rc, &rsn)) == ZBT_BUFFER_TOO_SMALL);
  CHECK(OUTCOME(ZBTA1WHO(handle, user, IN(64), &rc, &rsn)) == ZBT_OK);
  CHECK(OUTCOME(ZBTA1SRP(handle, AT("7 answered"), IN(10), &rc, &rsn)) == ZBT_OK);

  memcpy(request, "STATUS  Y", 9);
  memcpy(request + 329, reply, 15);
  CHECK(INVOKE("HOST", "zbatch.job", request, sizeof request, reply, 171, 0) == ZBT_OK);
  CHECK(memcmp(reply + 30, "COMPLETED00077 answered  ", 25) == 0);
  CHECK(UNREGISTER("HOST", ZBT_FORCE) == ZBT_OK && OUTCOME(ZBTA1CNR(handle, &rc, &rsn)) == ZBT_OK);
  printf("served %s\n", strtok(user, " "));
}

int main(void) {
  registers();
  invokes();
  invokes_in_steps();
  shares_with_a_child();
  shares_between_threads();
  hosts_for_a_job();
  return 0;
}
