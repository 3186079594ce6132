/* Invokes zbatch.me again and again, and prints the calls a second: round-trips COUNT FLAGS. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "zbatch.h"

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

int main(int argc, char **argv) {
  if (argc != 3) return 2;
  char answer[1024];
  void *area = answer;
  int32_t count = atoi(argv[1]), flags = atoi(argv[2]), zero = 0, one = 1, space = sizeof answer, length = 0, rc, rsn;
  ZBTA1REG("BENCH   ", "ROUND   ", "TRIP    ", "BENCH       ", &one, &one, &flags, &rc, &rsn);
  double start = now();
  for (int32_t done = 0; done < count && rc == 0; done++) {
    ZBTA1INV("BENCH       ", &one, "zbatch.me", &zero, &area, &zero, &area, &space, &zero, &rc, &rsn, &length);
  }
  printf("%.0f %.*s\n", count / (now() - start), (int)length, answer);
  return rc;
}
