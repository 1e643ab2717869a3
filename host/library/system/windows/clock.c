#include "library/system/clock.h"

#include <windows.h>

double bg_clock(void) {
    LARGE_INTEGER ticks, frequency;
    QueryPerformanceCounter(&ticks);
    QueryPerformanceFrequency(&frequency);
    return (double)ticks.QuadPart / (double)frequency.QuadPart;
}

void bg_sleep(unsigned microseconds) {
    Sleep((microseconds + 999) / 1000);
}
