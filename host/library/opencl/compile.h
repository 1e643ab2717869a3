/* Compiling a program for a device. */
#ifndef BG_OPENCL_COMPILE_H
#define BG_OPENCL_COMPILE_H

#include "library/opencl/device.h"
#include "library/opencl/programs.h"

/* With the device and its driver, this decides a program's binary. */
typedef struct bg_recipe {
    bg_program source;
    char options[128];
} bg_recipe;

bg_recipe bg_recipe_for(const bg_opencl *opencl, bg_program source, record_layout layout);
bg_status bg_opencl_compile(const bg_opencl *opencl, const bg_recipe *recipe, cl_program *program,
                            bg_error *error);

#endif
