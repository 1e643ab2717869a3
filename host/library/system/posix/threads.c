#include "library/system/threads.h"

#include <sched.h>
#include <unistd.h>

uint32_t bg_processor_count(void) {
#ifdef __linux__
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return (uint32_t)CPU_COUNT(&allowed);
#endif
    long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online > 0 ? (uint32_t)online : 1;
}

static void *enter(void *argument) {
    const bg_thread *self = argument;
    self->work(self->argument);
    return NULL;
}

bool bg_thread_start(bg_thread *self, void (*work)(void *argument), void *argument) {
    *self = (bg_thread){.work = work, .argument = argument};
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    pthread_attr_setstacksize(&attributes, BG_STACK_BYTES);
    bool has_started = pthread_create(&self->handle, &attributes, enter, self) == 0;
    pthread_attr_destroy(&attributes);
    return has_started;
}

void bg_thread_join(bg_thread *self) {
    pthread_join(self->handle, NULL);
}

void bg_thread_yield(void) {
    sched_yield();
}

void bg_lock_acquire(bg_lock *lock) {
    pthread_mutex_lock(lock);
}

void bg_lock_release(bg_lock *lock) {
    pthread_mutex_unlock(lock);
}

void bg_condition_wait(bg_condition *condition, bg_lock *lock) {
    pthread_cond_wait(condition, lock);
}

void bg_condition_wake_all(bg_condition *condition) {
    pthread_cond_broadcast(condition);
}

void bg_condition_close(bg_condition *condition) {
    pthread_cond_destroy(condition);
}
