#include "library/system/windows/paths.h"

#include <errno.h>
#include <stdio.h>

enum { MOST_NAMES = 10000 };

bg_wide_path bg_widen(const char *path) {
    bg_wide_path wide;
    if (!MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, path, -1, wide.text,
                             BG_LONGEST_WIDE_PATH) &&
        !MultiByteToWideChar(CP_ACP, 0, path, -1, wide.text, BG_LONGEST_WIDE_PATH))
        wide.text[0] = 0;
    return wide;
}

HANDLE bg_create_unique(const char *start, DWORD flags, bg_wide_path *name) {
    for (unsigned attempt = 0; attempt < MOST_NAMES; attempt++) {
        char path[2 * BG_LONGEST_WIDE_PATH];
        snprintf(path, sizeof path, "%s.%lx-%x", start, GetCurrentThreadId(), attempt);
        *name = bg_widen(path);
        HANDLE file =
            CreateFileW(name->text, GENERIC_READ | GENERIC_WRITE, 0, NULL, CREATE_NEW, flags, NULL);
        bool is_taken =
            GetLastError() == ERROR_FILE_EXISTS || GetLastError() == ERROR_SHARING_VIOLATION;
        if (file != INVALID_HANDLE_VALUE || !is_taken)
            return file;
    }
    return INVALID_HANDLE_VALUE;
}

bool bg_fail_by_last_error(void) {
    switch (GetLastError()) {
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
    case ERROR_INVALID_NAME:
        errno = ENOENT;
        break;
    case ERROR_ACCESS_DENIED:
    case ERROR_WRITE_PROTECT:
        errno = EACCES;
        break;
    case ERROR_DISK_FULL:
    case ERROR_HANDLE_DISK_FULL:
        errno = ENOSPC;
        break;
    case ERROR_NOT_ENOUGH_MEMORY:
    case ERROR_COMMITMENT_LIMIT:
        errno = ENOMEM;
        break;
    default:
        errno = EIO;
    }
    return false;
}
