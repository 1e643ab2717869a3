/* This asks the processor itself, because not every compiler's run-time library has what
 * __builtin_cpu_supports needs. */
#include "library/core/processor.h"

#ifdef __x86_64__
#include <cpuid.h>
#include <stdatomic.h>

/* The registers that the system must save, as bits of XCR0. */
enum { AVX_STATE = 0x06, AVX512_STATE = 0xe6 };

static bool has_all(unsigned bits, unsigned wanted) {
    return (bits & wanted) == wanted;
}

static bg_vectors ask_processor(void) {
    unsigned a, b, c, d, saved;
    if (!__get_cpuid(1, &a, &b, &c, &d) || !has_all(c, bit_OSXSAVE | bit_AVX) ||
        !__get_cpuid_count(7, 0, &a, &b, &c, &d))
        return BG_SSE2;
    __asm__ volatile("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
    if (!has_all(saved, AVX_STATE) || !has_all(b, bit_AVX2 | bit_BMI2))
        return BG_SSE2;
    if (!has_all(saved, AVX512_STATE) || !has_all(b, bit_AVX512F | bit_AVX512BW | bit_AVX512VL))
        return BG_AVX2;
    return BG_AVX512;
}

bg_vectors bg_widest_vectors(void) {
    static _Atomic(bg_vectors) known;
    if (!known)
        known = ask_processor();
    return known;
}
#endif
