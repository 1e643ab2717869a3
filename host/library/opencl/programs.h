/* The library's OpenCL programs. */
#ifndef BG_OPENCL_PROGRAMS_H
#define BG_OPENCL_PROGRAMS_H

/* OpenCL source, embedded from each NAME_program.cl in kernels/. */
typedef const unsigned char *bg_program;
extern const unsigned char bg_program_stratified[], bg_program_classic[], bg_program_poisson[],
    bg_program_farthest[], bg_program_sibson[], bg_program_probe[];

#endif
