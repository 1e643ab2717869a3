/* Shared libraries that are loaded at run time, and stay loaded. */
#ifndef BG_SYSTEM_MODULES_H
#define BG_SYSTEM_MODULES_H

typedef void (*bg_function)(void);

/* NULL if it is not there. */
void *bg_module_open(const char *name);
bg_function bg_module_function(void *module, const char *name);

#endif
