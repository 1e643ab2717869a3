/* With BLUEGRAIN_LOAD_OPENCL, the OpenCL loader and CLBlast are looked for at run time. Without the
 * loader, there are no platforms. */
#ifndef BG_OPENCL_LOADER_H
#define BG_OPENCL_LOADER_H

#include <stdbool.h>

/* For a build that has CLBlast's header. */
bool bg_can_load_clblast(void);

#endif
