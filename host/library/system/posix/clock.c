#include "library/system/clock.h"

#include <time.h>

double bg_clock(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void bg_sleep(unsigned microseconds) {
    nanosleep(&(struct timespec){.tv_nsec = 1000L * microseconds}, NULL);
}
