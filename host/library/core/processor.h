/* Compiling a function for wider vectors than the build assumes, and asking whether it may run. */
#ifndef BG_CORE_PROCESSOR_H
#define BG_CORE_PROCESSOR_H

#include <stdbool.h>

#ifdef __x86_64__
#define BG_WIDE_PROCESSOR __attribute__((target("avx2,bmi2")))
#define BG_ON_WIDE_PROCESSOR (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2"))
#define BG_ON_WIDEST_PROCESSOR                                                   \
    (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl") && \
     __builtin_cpu_supports("bmi2"))
#else
#define BG_WIDE_PROCESSOR
#define BG_ON_WIDE_PROCESSOR true
#endif

#endif
