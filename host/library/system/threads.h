/* Threads, locks and conditions. */
#ifndef BG_SYSTEM_THREADS_H
#define BG_SYSTEM_THREADS_H

#include <stdbool.h>
#include <stdint.h>

/* Locks and conditions start as BG_NEW_LOCK and BG_NEW_CONDITION. */
#ifdef _WIN32
typedef void *bg_lock, *bg_condition, *bg_thread_handle;
#define BG_NEW_LOCK 0
#define BG_NEW_CONDITION 0
#else
#include <pthread.h>
typedef pthread_mutex_t bg_lock;
typedef pthread_cond_t bg_condition;
typedef pthread_t bg_thread_handle;
#define BG_NEW_LOCK PTHREAD_MUTEX_INITIALIZER
#define BG_NEW_CONDITION PTHREAD_COND_INITIALIZER
#endif

/* The default is as low as 128 KiB on some systems. */
enum { BG_STACK_BYTES = 8 << 20 };

typedef struct bg_thread {
    bg_thread_handle handle;
    void (*work)(void *argument);
    void *argument;
} bg_thread;

/* The processors that this process may run on. */
uint32_t bg_processor_count(void);

/* If it starts, `self` must stay where it is until it has been joined. */
bool bg_thread_start(bg_thread *self, void (*work)(void *argument), void *argument);
void bg_thread_join(bg_thread *self);
void bg_thread_yield(void);

void bg_lock_acquire(bg_lock *lock);
void bg_lock_release(bg_lock *lock);

/* Lets go of the lock while it waits, and may return for no reason. */
void bg_condition_wait(bg_condition *condition, bg_lock *lock);
void bg_condition_wake_all(bg_condition *condition);
void bg_condition_close(bg_condition *condition);

#endif
