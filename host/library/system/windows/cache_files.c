#include "library/system/cache_files.h"

#include "library/system/windows/paths.h"

#include <stdio.h>
#include <stdlib.h>

void bg_find_cache_home(char path[BG_LONGEST_PATH]) {
    const wchar_t *home = _wgetenv(L"LOCALAPPDATA");
    if (!home || !WideCharToMultiByte(CP_UTF8, 0, home, -1, path, BG_LONGEST_PATH, NULL, NULL))
        path[0] = 0;
}

bool bg_prepare_folder(const char *folder) {
    bg_wide_path path = bg_widen(folder);
    for (wchar_t *next = path.text; *next; next++) {
        wchar_t letter = *next;
        if (letter != L'/' && letter != L'\\')
            continue;
        *next = 0;
        CreateDirectoryW(path.text, NULL);
        *next = letter;
    }
    CreateDirectoryW(path.text, NULL);
    return GetFileAttributesW(path.text) != INVALID_FILE_ATTRIBUTES;
}

void *bg_read_cache_file(const char *path, size_t most_bytes, size_t *size) {
    bg_wide_path wide = bg_widen(path);
    HANDLE file = CreateFileW(wide.text, GENERIC_READ | FILE_WRITE_ATTRIBUTES,
                              FILE_SHARE_READ | FILE_SHARE_DELETE, NULL, OPEN_EXISTING, 0, NULL);
    if (file == INVALID_HANDLE_VALUE)
        return NULL;
    LARGE_INTEGER length;
    *size = GetFileSizeEx(file, &length) ? (size_t)length.QuadPart : 0;
    void *bytes = *size && *size <= most_bytes ? malloc(*size) : NULL;
    DWORD done = 0;
    bool is_read = bytes && ReadFile(file, bytes, (DWORD)*size, &done, NULL) && done == *size;
    FILETIME now;
    GetSystemTimeAsFileTime(&now);
    SetFileTime(file, NULL, NULL, &now);
    CloseHandle(file);
    if (is_read)
        return bytes;
    free(bytes);
    return NULL;
}

void bg_write_cache_file(const char *path, const void *bytes, size_t size) {
    bg_wide_path partial, whole = bg_widen(path);
    HANDLE file = bg_create_unique(path, FILE_ATTRIBUTE_NORMAL, &partial);
    if (file == INVALID_HANDLE_VALUE)
        return;
    DWORD done = 0;
    bool is_written = WriteFile(file, bytes, (DWORD)size, &done, NULL) && done == size;
    if (!CloseHandle(file) || !is_written ||
        !MoveFileExW(partial.text, whole.text, MOVEFILE_REPLACE_EXISTING))
        DeleteFileW(partial.text);
}

static double seconds_of(FILETIME time) {
    return 1e-7 * (0x1p32 * time.dwHighDateTime + time.dwLowDateTime);
}

static bg_wide_path path_in(const char *folder, const char *name) {
    char path[BG_LONGEST_PATH + MAX_PATH];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    return bg_widen(path);
}

void bg_remove_unused(const char *folder, bool (*is_own)(const char *name), double seconds) {
    bg_wide_path path = path_in(folder, "*");
    WIN32_FIND_DATAW entry;
    HANDLE listing = FindFirstFileW(path.text, &entry);
    if (listing == INVALID_HANDLE_VALUE)
        return;
    FILETIME now;
    GetSystemTimeAsFileTime(&now);
    do {
        char name[MAX_PATH];
        if (WideCharToMultiByte(CP_UTF8, 0, entry.cFileName, -1, name, sizeof name, NULL, NULL) &&
            is_own(name) && seconds_of(now) - seconds_of(entry.ftLastWriteTime) > seconds) {
            path = path_in(folder, name);
            DeleteFileW(path.text);
        }
    } while (FindNextFileW(listing, &entry));
    FindClose(listing);
}
