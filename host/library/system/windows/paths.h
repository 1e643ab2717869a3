/* Paths and errors, between C and Windows. */
#ifndef BG_SYSTEM_WINDOWS_PATHS_H
#define BG_SYSTEM_WINDOWS_PATHS_H

#include <stdbool.h>
#include <windows.h>

enum { BG_LONGEST_WIDE_PATH = 4096 };

typedef struct bg_wide_path {
    wchar_t text[BG_LONGEST_WIDE_PATH];
} bg_wide_path;

/* From UTF-8; or if it is not that, from the code page that getenv() answers in. Empty if it is too
 * long. */
bg_wide_path bg_widen(const char *path);

/* Makes a file whose name is `start` and a suffix that no other has, and leaves that in `name`. */
HANDLE bg_create_unique(const char *start, DWORD flags, bg_wide_path *name);

/* Sets errno by the last error of Windows, and returns false. */
bool bg_fail_by_last_error(void);

#endif
