#include "library/system/threads.h"

#include <process.h>
#include <windows.h>

_Static_assert(sizeof(SRWLOCK) == sizeof(bg_lock) &&
                   sizeof(CONDITION_VARIABLE) == sizeof(bg_condition),
               "each is one pointer");

/* A process with over 64 processors has no mask. */
uint32_t bg_processor_count(void) {
    DWORD_PTR allowed = 0, all = 0;
    if (GetProcessAffinityMask(GetCurrentProcess(), &allowed, &all) && allowed != all && allowed)
        return (uint32_t)__builtin_popcountll(allowed);
    return max(GetActiveProcessorCount(ALL_PROCESSOR_GROUPS), 1);
}

static unsigned __stdcall enter(void *argument) {
    const bg_thread *self = argument;
    self->work(self->argument);
    return 0;
}

bool bg_thread_start(bg_thread *self, void (*work)(void *argument), void *argument) {
    *self = (bg_thread){.work = work, .argument = argument};
    uintptr_t handle =
        _beginthreadex(NULL, BG_STACK_BYTES, enter, self, STACK_SIZE_PARAM_IS_A_RESERVATION, NULL);
    self->handle = (HANDLE)handle; /* NOLINT(performance-no-int-to-ptr): it was a pointer */
    return handle != 0;
}

void bg_thread_join(bg_thread *self) {
    WaitForSingleObject(self->handle, INFINITE);
    CloseHandle(self->handle);
}

void bg_thread_yield(void) {
    SwitchToThread();
}

void bg_lock_acquire(bg_lock *lock) {
    AcquireSRWLockExclusive((SRWLOCK *)lock);
}

void bg_lock_release(bg_lock *lock) {
    ReleaseSRWLockExclusive((SRWLOCK *)lock);
}

void bg_condition_wait(bg_condition *condition, bg_lock *lock) {
    SleepConditionVariableSRW((CONDITION_VARIABLE *)condition, (SRWLOCK *)lock, INFINITE, 0);
}

void bg_condition_wake_all(bg_condition *condition) {
    WakeAllConditionVariable((CONDITION_VARIABLE *)condition);
}

void bg_condition_close(bg_condition *condition) {
    (void)condition;
}
