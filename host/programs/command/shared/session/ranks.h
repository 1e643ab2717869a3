/* What the processes of bluegrain-mpi do together. A process that is alone is the only rank.
 *
 * All ranks make the same calls, but for one that has failed, which may skip any. Each call starts
 * by asking whether one has, and then fails for all alike. */
#ifndef BG_COMMAND_SESSION_RANKS_H
#define BG_COMMAND_SESSION_RANKS_H

#include "programs/command/shared/session/session.h"

static inline uint32_t rank_count(const session *run) {
    return run->share.team ? run->share.team->member_count : 1;
}

static inline uint32_t own_rank(const session *run) {
    return run->share.team ? run->share.team->rank : 0;
}

/* Comes before each call of the library that they make together. */
bg_status ranks_meet(const session *run, bg_error *error);

bg_status ranks_reduce(const session *run, uint64_t *values, size_t count, bg_reduction how,
                       bg_error *error);

/* The sum of the earlier ranks' values. */
bg_status ranks_before(session *run, uint64_t own, uint64_t *before, bg_error *error);

typedef enum audience { FOR_FIRST, FOR_ALL } audience;

/* Replaces each rank's bytes by everyone's, one rank's after another, which the session owns; or by
 * none, if they are not for it. */
bg_status ranks_gather(session *run, bg_message *bytes, audience whom, bg_error *error);

/* The same for plain tables, which then have only the part of their origin that is compared.
 * `numbers` tells which operand each is from. */
typedef struct table_list {
    table *tables;
    size_t *numbers, count;
} table_list;

bg_status ranks_gather_tables(session *run, table_list *list, audience whom, bg_error *error);

#endif
