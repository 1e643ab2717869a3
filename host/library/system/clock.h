/* A clock that never goes back. */
#ifndef BG_SYSTEM_CLOCK_H
#define BG_SYSTEM_CLOCK_H

/* Seconds from an arbitrary start. */
double bg_clock(void);

/* For at least so long, which is under a second. */
void bg_sleep(unsigned microseconds);

#endif
