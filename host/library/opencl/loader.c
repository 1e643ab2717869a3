/* Stands in for the OpenCL loader and for CLBlast, in builds that must start without them. The
 * first call looks for the real one. */
#include "library/opencl/loader.h"

#include "library/system/modules.h"

#ifdef BG_LOADS_OPENCL
#include <bluegrain_cl.h>
#include <stdatomic.h>

#if defined(_WIN32)
#define OPENCL "OpenCL.dll"
#define CLBLAST "clblast.dll"
#elif defined(__APPLE__)
#define OPENCL "/System/Library/Frameworks/OpenCL.framework/OpenCL"
#define CLBLAST "libclblast.1.dylib"
#else
/* A driver's package need not bring a loader, so the wheel holds a spare one. */
#define OPENCL "libOpenCL.so.1", "libOpenCL-spare.so.1"
#define CLBLAST "libclblast.so.1"
#endif

static const char *const OPENCL_NAMES[] = {OPENCL, NULL}, *const CLBLAST_NAMES[] = {CLBLAST, NULL};

/* In the first of the `files` that opens. Threads that look at once find the same. */
static bg_function find(_Atomic(bg_function) *known, const char *const *files, const char *name) {
    void *module = NULL;
    for (; !*known && !module && *files; files++)
        module = bg_module_open(*files);
    if (module)
        *known = bg_module_function(module, name);
    return *known;
}

#define FORWARD_TO(library, type, missing, name, parameters, arguments)            \
    __typeof__(type) name parameters {                                             \
        static _Atomic(bg_function) known;                                         \
        __typeof__(name) *real = (__typeof__(name) *)find(&known, library, #name); \
        return real ? real arguments : (missing);                                  \
    }
#define FORWARD(name, parameters, arguments) \
    FORWARD_TO(OPENCL_NAMES, cl_int, CL_INVALID_PLATFORM, name, parameters, arguments)
#define FORWARD_MAKING(type, name, parameters, arguments) \
    FORWARD_TO(OPENCL_NAMES, type, fail_making(code), name, parameters, arguments)

static void *fail_making(cl_int *code) {
    if (code)
        *code = CL_INVALID_PLATFORM;
    return NULL;
}

/* clang-format off */
#include "library/opencl/functions.h"

#ifdef BG_HAS_CLBLAST
#include <clblast_c.h>

FORWARD_TO(CLBLAST_NAMES, CLBlastStatusCode, CLBlastNotImplemented, CLBlastClearCache, (void), ())
FORWARD_TO(CLBLAST_NAMES, CLBlastStatusCode, CLBlastNotImplemented, CLBlastSgemm,
        (CLBlastLayout a, CLBlastTranspose b, CLBlastTranspose c, size_t d, size_t e, size_t f,
         float g, cl_mem h, size_t i, size_t j, cl_mem k, size_t l, size_t m, float n, cl_mem o,
         size_t p, size_t q, cl_command_queue *r, cl_event *s),
        (a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s))
#endif
/* clang-format on */

bool bg_can_load_clblast(void) {
    static _Atomic(bg_function) known;
    return find(&known, CLBLAST_NAMES, "CLBlastSgemm") != NULL;
}
#else
bool bg_can_load_clblast(void) {
    return true;
}
#endif
