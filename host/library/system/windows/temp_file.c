#include "library/system/temp_file.h"

#include "library/system/windows/paths.h"

#include <errno.h>
#include <io.h>
#include <stdio.h>
#include <stdlib.h>

enum { LARGEST_TRANSFER = 1 << 30 };

const char *bg_temp_folder(const char *otherwise) {
    static const char *const VARIABLES[] = {"TMPDIR", "TEMP", "TMP"};
    (void)otherwise;
    for (size_t index = 0; index < sizeof VARIABLES / sizeof *VARIABLES; index++) {
        const char *folder = getenv(VARIABLES[index]);
        if (folder && *folder)
            return folder;
    }
    return ".";
}

double bg_free_disk(const char *folder) {
    bg_wide_path path = bg_widen(folder);
    ULARGE_INTEGER room;
    if (GetDiskFreeSpaceExW(path.text, &room, NULL, NULL))
        return (double)room.QuadPart;
    bg_fail_by_last_error();
    return -1;
}

int bg_temp_open(const char *folder) {
    char start[BG_LONGEST_WIDE_PATH];
    snprintf(start, sizeof start, "%s/bluegrain", folder);
    bg_wide_path name;
    HANDLE handle = bg_create_unique(start, FILE_FLAG_DELETE_ON_CLOSE, &name);
    if (handle == INVALID_HANDLE_VALUE) {
        bg_fail_by_last_error();
        return -1;
    }
    int file = _open_osfhandle((intptr_t)handle, 0);
    if (file < 0)
        CloseHandle(handle);
    return file;
}

void bg_temp_close(int file) {
    _close(file);
}

static HANDLE handle_of(int file) {
    return (HANDLE)_get_osfhandle(file); /* NOLINT(performance-no-int-to-ptr): it was a pointer */
}

bool bg_temp_transfer(int file, uint64_t offset, char *bytes, size_t size, bool writes) {
    while (size) {
        OVERLAPPED place = {.Offset = (DWORD)offset, .OffsetHigh = (DWORD)(offset >> 32)};
        DWORD part = (DWORD)min(size, LARGEST_TRANSFER), done = 0;
        bool has_worked = writes ? WriteFile(handle_of(file), bytes, part, &done, &place)
                                 : ReadFile(handle_of(file), bytes, part, &done, &place);
        if (!has_worked || !done)
            return bg_fail_by_last_error();
        bytes += done;
        offset += done;
        size -= done;
    }
    return true;
}

/* Mapping does that here. */
bool bg_temp_claim(int file, size_t size) {
    (void)file;
    (void)size;
    return true;
}

void *bg_temp_map(int file, size_t size) {
    HANDLE mapping = CreateFileMappingW(handle_of(file), NULL, PAGE_READWRITE,
                                        (DWORD)((uint64_t)size >> 32), (DWORD)size, NULL);
    void *view = mapping ? MapViewOfFile(mapping, FILE_MAP_WRITE, 0, 0, size) : NULL;
    if (!view)
        bg_fail_by_last_error();
    if (mapping)
        CloseHandle(mapping);
    return view;
}

void bg_temp_unmap(void *view, size_t size) {
    (void)size;
    UnmapViewOfFile(view);
}
