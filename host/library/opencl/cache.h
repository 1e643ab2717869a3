/* Compiled programs on disk. */
#ifndef BG_OPENCL_CACHE_H
#define BG_OPENCL_CACHE_H

#include "library/opencl/compile.h"

/* The folder that `kernel_cache` means, for the caller to free. NULL if memory has run out. */
char *bg_cache_folder(const char *asked);

/* Neither fails: loading gives NULL, and storing does nothing. */
cl_program bg_cache_load(const bg_opencl *opencl, const bg_recipe *recipe);
void bg_cache_store(const bg_opencl *opencl, const bg_recipe *recipe, cl_program program);

#endif
