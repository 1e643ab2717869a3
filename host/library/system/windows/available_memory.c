#include "library/system/available_memory.h"

#include <windows.h>

#include <psapi.h>

uint64_t bg_physical_memory(void) {
    MEMORYSTATUSEX status = {.dwLength = sizeof status};
    return GlobalMemoryStatusEx(&status) ? status.ullTotalPhys : UINT64_MAX;
}

/* The page file's figure is what the process may still commit, which a container can limit. */
uint64_t bg_available_memory(void) {
    MEMORYSTATUSEX status = {.dwLength = sizeof status};
    if (!GlobalMemoryStatusEx(&status))
        return bg_physical_memory() / 2;
    return min(status.ullAvailPhys, status.ullAvailPageFile);
}

uint64_t bg_resident_memory(void) {
    PROCESS_MEMORY_COUNTERS counters = {0};
    GetProcessMemoryInfo(GetCurrentProcess(), &counters, sizeof counters);
    return counters.WorkingSetSize;
}
