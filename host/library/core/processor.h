/* Compiling a function for wider vectors than the build assumes, and asking whether it may run. */
#ifndef BG_CORE_PROCESSOR_H
#define BG_CORE_PROCESSOR_H

#include <stdbool.h>

#ifdef __x86_64__
typedef enum bg_vectors { BG_SSE2 = 1, BG_AVX2, BG_AVX512 } bg_vectors;

/* The widest that both the processor and the system support. */
bg_vectors bg_widest_vectors(void);

#define BG_WIDE_PROCESSOR __attribute__((target("avx2,bmi2")))
#define BG_ON_WIDE_PROCESSOR (bg_widest_vectors() >= BG_AVX2)
#define BG_ON_WIDEST_PROCESSOR (bg_widest_vectors() == BG_AVX512)
#else
#define BG_WIDE_PROCESSOR
#define BG_ON_WIDE_PROCESSOR true
#endif

#endif
