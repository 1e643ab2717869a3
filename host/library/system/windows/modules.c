#include "library/system/modules.h"

#include <windows.h>

/* The working folder, which may hold anyone's files, is not searched. */
void *bg_module_open(const char *name) {
    return LoadLibraryExA(name, NULL, LOAD_LIBRARY_SEARCH_DEFAULT_DIRS);
}

bg_function bg_module_function(void *module, const char *name) {
    return (bg_function)GetProcAddress(module, name);
}
