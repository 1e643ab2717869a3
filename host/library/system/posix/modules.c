#include "library/system/modules.h"

#include <dlfcn.h>

void *bg_module_open(const char *name) {
    return dlopen(name, RTLD_NOW | RTLD_LOCAL);
}

bg_function bg_module_function(void *module, const char *name) {
    return (bg_function)dlsym(module, name);
}
