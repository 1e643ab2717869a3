#include "library/opencl/clblast.h"

#ifdef BG_HAS_CLBLAST
#include "library/opencl/loader.h"
#include "library/system/threads.h"

#include <clblast_c.h>

/* CLBlast's caches are the process's, and not safe to use from two threads. */
static bg_lock clblast_lock = BG_NEW_LOCK;

/* CLBlast does not notice loops that are cut off. */
bool bg_opencl_can_multiply(const bg_opencl *opencl) {
    return !opencl->cut_off && bg_can_load_clblast();
}

cl_int bg_opencl_multiply(bg_opencl *opencl, cl_mem left, cl_mem right, size_t rows, size_t down,
                          size_t across, cl_mem result) {
    bg_lock_acquire(&clblast_lock);
    opencl->used_clblast = true;
    cl_int code = CLBlastSgemm(CLBlastLayoutRowMajor, CLBlastTransposeYes, CLBlastTransposeNo, down,
                               across, rows, 1, left, 0, down, right, 0, across, 0, result, 0,
                               across, &opencl->queue, NULL);
    bg_lock_release(&clblast_lock);
    return code;
}

void bg_opencl_release_clblast(const bg_opencl *opencl) {
    if (!opencl->used_clblast)
        return;
    bg_lock_acquire(&clblast_lock);
    CLBlastClearCache();
    bg_lock_release(&clblast_lock);
}
#else
bool bg_opencl_can_multiply(const bg_opencl *opencl) {
    (void)opencl;
    return false;
}

cl_int bg_opencl_multiply(bg_opencl *opencl, cl_mem left, cl_mem right, size_t rows, size_t down,
                          size_t across, cl_mem result) {
    (void)opencl, (void)left, (void)right, (void)rows, (void)down, (void)across, (void)result;
    return CL_INVALID_OPERATION;
}

void bg_opencl_release_clblast(const bg_opencl *opencl) {
    (void)opencl;
}
#endif
