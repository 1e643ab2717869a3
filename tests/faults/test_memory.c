/* Each allocation of each method fails in turn; in a job that makes very many, the first from each
 * call stack. */
#include "support/contexts.h"

#include "faults/queue_jobs.h"
#include "faults/stacks.h"
#include "support/more_jobs.h"

#include <errno.h>
#include <stdatomic.h>

enum { VERY_MANY = 1000 };

static atomic_long countdown, live;
static atomic_bool goes_by_stacks, was_refused[STACK_SLOTS];

static bool is_refused(void) {
    void *frames[8];
    if (goes_by_stacks &&
        (countdown <= 0 ||
         atomic_exchange(was_refused + slot_of_stack(frames, LENGTH(frames)), true)))
        return false;
    return atomic_fetch_sub(&countdown, 1) == 1;
}

static void *counted(void *block) {
    live += block != NULL;
    return block;
}

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);
int __real_posix_memalign(void **block, size_t alignment, size_t size);
void __real_free(void *block);

void *__wrap_malloc(size_t size) {
    return is_refused() ? NULL : counted(__real_malloc(size));
}

void *__wrap_calloc(size_t count, size_t size) {
    return is_refused() ? NULL : counted(__real_calloc(count, size));
}

void *__wrap_realloc(void *block, size_t size) {
    return !block ? __wrap_malloc(size) : is_refused() ? NULL : __real_realloc(block, size);
}

int __wrap_posix_memalign(void **block, size_t alignment, size_t size) {
    int code = is_refused() ? ENOMEM : __real_posix_memalign(block, alignment, size);
    live += !code;
    return code;
}

void __wrap_free(void *block) {
    live -= block != NULL;
    __real_free(block);
}

static workbench expected, actual;

/* Without a `shared` context, making one is part of the job. */
static void fail_each_allocation(const workload *chosen, bg_context *shared) {
    goes_by_stacks = false;
    countdown = 0;
    ASSERT_SUCCEEDS(
        workload_run(chosen, context_for(IN_C), WORKLOAD_LEAST_POINTS, &expected, &error));
    goes_by_stacks = -countdown > VERY_MANY;
    if (shared)
        ASSERT_SUCCEEDS(workload_run(chosen, shared, WORKLOAD_LEAST_POINTS, &actual, &error));
    for (long doomed = 1;; doomed++) {
        bg_error error = {0};
        bg_context *own = NULL;
        long before = live;
        countdown = goes_by_stacks ? 1 : doomed;
        bg_status status = shared ? BG_OK : bg_context_create(NULL, &own, &error);
        if (status == BG_OK)
            status =
                workload_run(chosen, shared ? shared : own, WORKLOAD_LEAST_POINTS, &actual, &error);
        bg_context_destroy(own);
        bool was_reached = atomic_exchange(&countdown, 0) <= 0;
        long leaked = live - before;
        ck_assert_msg(status == BG_OK ? workbenches_agree(&actual, &expected)
                                      : status == BG_ERROR_MEMORY && was_reached,
                      "%s, allocation %ld: status %d, %s", chosen->name, doomed, status,
                      error.message);
        ck_assert_msg(!leaked, "%s, allocation %ld: %ld blocks leak", chosen->name, doomed, leaked);
        if (!was_reached) {
            ck_assert_int_gt(doomed, 2);
            return;
        }
    }
}

START_TEST(in_c) {
    fail_each_allocation(job_at(_i), NULL);
}
END_TEST

START_TEST(on_a_device) {
    fail_each_allocation(job_at(_i), context_for(GPU_SHAPED));
}
END_TEST

START_TEST(on_the_callers_queue) {
    fail_each_allocation(queue_jobs + _i, context_on_a_queue());
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, on_the_callers_queue, 0, QUEUE_JOBS);
    tcase_add_loop_test(tests, in_c, 0, job_count());
    tcase_add_loop_test(tests, on_a_device, 0, device_job_count());
}
