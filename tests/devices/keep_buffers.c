/* When Oclgrind gives a new buffer the address of a released one, it keeps the old one's record of
 * what is initialised, with the old size, and then reports reads that are sound. So under it no
 * buffer is released. The linker's --wrap routes the library's calls here. */
#include "support/contexts.h"

int __real_clReleaseMemObject(void *buffer);

int __wrap_clReleaseMemObject(void *buffer) {
    return small_jobs() ? 0 : __real_clReleaseMemObject(buffer);
}
