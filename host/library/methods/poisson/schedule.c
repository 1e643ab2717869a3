#include "library/methods/poisson/schedule.h"

#include "library/core/elementary.h"

/* A box or mesh is full once fewer than this share of at least PROBE_DARTS darts finds room. */
static const double FULL_RATE = 7e-4, PROBE_DARTS = 1e5;

/* Each round throws three times the rows so far, so that a dense clump is met by one or two. */
static void fill_cloud(bg_board *board) {
    double share = 64.0 / board->shape.sources;
    for (uint64_t first = 0; first >> 32 == 0 && bg_job_ok(board->job); share *= 3) {
        bg_job_progress(board->job, (double)first * 0x1p-32);
        bg_volley volley = {
            .room = UINT64_MAX, .first = first, .end = (uint64_t)(fmin(share, 1) * 0x1p32)};
        bg_board_throw(board, &volley);
        first = volley.end;
    }
}

/* The room that is left falls as the number of darts to the power -(1 + 1/d), which tells how many
 * more it takes. A smaller round then checks. Rounds grow by steps, since the darts that meet in
 * one gap are judged against each other. */
void bg_fill_domain(bg_board *board, double expected) {
    if (board->shape.domain == CLOUD_DOMAIN) {
        fill_cloud(board);
        return;
    }
    double thrown = 0, darts = fmax(0.4 * expected, 4),
           exponent = 1 / (1 + 1.0 / board->domain->intrinsic);
    while (bg_job_ok(board->job)) {
        bg_volley volley = {.darts = darts, .room = UINT64_MAX};
        bg_board_throw(board, &volley);
        double rate = board->last.unopposed[0] / volley.darts;
        if (rate < FULL_RATE && volley.darts >= PROBE_DARTS)
            return;
        bg_job_progress(board->job,
                        rate > FULL_RATE ? bg_log(fmin(rate, 1)) / bg_log(FULL_RATE) : 1);
        double needed =
            thrown * bg_pow(rate / (0.85 * FULL_RATE), exponent) - thrown - volley.darts;
        bool is_early = rate > 0.05;
        thrown += volley.darts;
        darts = is_early ? 2 * thrown : fmin(fmax(needed, PROBE_DARTS), 6 * thrown);
    }
}

/* What is known of one class. Rates are shares of its darts, smoothed over small rounds. */
typedef struct progress {
    double darts, accepted, unopposed;
    double thrown; /* in all */
    bool removing;
} progress;

/* The rate of finding room below which a class may remove others: the paper's timeout. */
static const double REMOVAL_RATE = 1.0 / 400;
/* The same where the radii may shrink, which they do only after removal has been tried. */
static const double HASTY_REMOVAL_RATE = 1.0 / 100;
/* Radii shrink, if they may, once the rest of a class would take this many darts for each sample of
 * its target, plus a few; in a cloud, below a rate of acceptance. */
static const double SHRINK_DARTS = 100, SPARE_DARTS = 2e4, CLOUD_SHRINK_RATE = 1.0 / 12;
/* Below this rate of acceptance, rounds that stir alternate with rounds that add. Each then has up
 * to these darts for a sample of the target. */
static const double STIR_RATE = 1.0 / 100, STIR_DARTS = 4, DARTS_BETWEEN_STIRS = 12;
/* Darts before which no run counts as stalled, and after which every run does. */
static const double PATIENT_DARTS = 1e5, PATIENT_DARTS_PER_SAMPLE = 30, LUCKY_DARTS = 8e6,
                    MOST_DARTS_PER_SAMPLE = 2000;
/* The share of its target that a class gains in a round; more if there is only one. */
static const double FILL_STEP = 0.05, LONE_FILL_STEP = 0.35;
/* Radii do not shrink below this many times the rounding of the coordinates. */
enum { LEAST_MARGINS = 16, MAX_ROUNDS = 20000 };

typedef struct campaign {
    bg_board *board;
    const uint64_t *targets;
    progress classes[MAX_CLASSES];
    double shrink, removal_rate;
    double best_fill, judged_fill, judged_darts;
} campaign;

static double fill_of(const campaign *self, uint32_t index) {
    return (double)self->board->counts[index] / (double)self->targets[index];
}

static uint32_t least_filled(const campaign *self) {
    uint32_t least = 0;
    for (uint32_t index = 1; index < self->board->shape.classes; index++)
        least = fill_of(self, index) < fill_of(self, least) ? index : least;
    return least;
}

static double rate_of(double hits, double darts) {
    return (hits + 1) / (darts + 1);
}

static bg_volley plan_volley(const campaign *self, uint32_t index, double goal) {
    const bg_board *board = self->board;
    const progress *own = self->classes + index;
    double target = (double)self->targets[index],
           wanted = ceil(goal * target) - (double)board->counts[index];
    bg_volley volley = {.room = self->targets[index] - board->counts[index]};
    if (wanted <= 0 || !volley.room)
        return volley;
    volley.darts = fmin((goal < 1 ? wanted : 1.3 * wanted + 2) / rate_of(own->accepted, own->darts),
                        40 * target + 4000);
    if (board->shape.domain == CLOUD_DOMAIN) {
        volley.darts = fmin(volley.darts, 3 * own->thrown + 64);
        volley.end = volley.darts >= board->shape.sources ? (uint64_t)1 << 32 : 0;
    }
    for (uint32_t other = 0; own->removing && other < board->shape.classes; other++)
        volley.removable |=
            (uint32_t)(other != index && fill_of(self, other) >= fill_of(self, index)) << other;
    return volley;
}

static void learn(progress *own, double darts, uint32_t accepted, uint32_t unopposed,
                  double removal_rate) {
    if (darts == 0)
        return;
    double memory = accepted >= 16 ? 0 : 0.7;
    own->darts = memory * own->darts + darts;
    own->accepted = memory * own->accepted + accepted;
    own->unopposed = memory * own->unopposed + unopposed;
    own->thrown += darts;
    own->removing = rate_of(own->unopposed, own->darts) < removal_rate;
}

/* The share of a cloud's darts that land on a row that is usable and not yet taken. */
static double free_share(const bg_board *board) {
    double free_rows = (double)board->domain->usable;
    for (uint32_t index = 0; index < board->shape.classes; index++)
        free_rows -= (double)board->counts[index];
    return free_rows / board->shape.sources;
}

/* The emptier a class is when it runs out of room, the more the radii shrink. */
static bool shrink_radii(campaign *self, double fill) {
    bg_board *board = self->board;
    if (board->shape.largest[OWN_CLASS] < LEAST_MARGINS * board->shape.margin)
        return false;
    double gentlest = board->shape.domain == CLOUD_DOMAIN ? 0.96 : 0.985;
    self->shrink *= fmin(fmax(bg_pow(fill, 0.5 / board->domain->intrinsic), 0.5), gentlest);
    bg_board_shrink(board, self->shrink);
    for (progress *own = self->classes; own < self->classes + board->shape.classes; own++) {
        own->darts = fmin(own->darts, 20 * (own->accepted + 1));
        own->removing = false;
    }
    return true;
}

/* Judged each time that the darts have doubled, by the net gain of the least full class. The room
 * that is left falls as a power of the darts, so all later doublings gain about 1.4 D times the
 * last. */
static bool has_stalled(campaign *self, double fill) {
    double darts = 0, samples = 0;
    for (uint32_t index = 0; index < self->board->shape.classes; index++) {
        darts += self->classes[index].thrown;
        samples += (double)self->targets[index];
    }
    self->best_fill = fmax(self->best_fill, fill);
    if (darts < fmax(2 * self->judged_darts, PATIENT_DARTS + PATIENT_DARTS_PER_SAMPLE * samples))
        return false;
    double within_reach =
        3.0 * self->board->domain->intrinsic * (self->best_fill - self->judged_fill);
    bool has_gained = self->best_fill > self->judged_fill;
    self->judged_darts = darts;
    self->judged_fill = self->best_fill;
    /* The last few samples of a small class come by chance, and are worth a longer wait. */
    return (1 - self->best_fill > within_reach &&
            (darts > LUCKY_DARTS || 1 - self->best_fill > 0.02)) ||
           (!has_gained && darts > LUCKY_DARTS) ||
           darts > LUCKY_DARTS + MOST_DARTS_PER_SAMPLE * samples;
}

static double acceptance_of(const campaign *self, uint32_t index) {
    return rate_of(self->classes[index].accepted, self->classes[index].darts);
}

/* Only the classes that are themselves short of room take part. */
static void stir(campaign *self) {
    bg_board *board = self->board;
    bg_volley volleys[MAX_CLASSES] = {{0}};
    for (uint32_t index = 0; index < board->shape.classes; index++)
        if (acceptance_of(self, index) < 2 * STIR_RATE)
            volleys[index] = (bg_volley){.darts = STIR_DARTS * (double)(self->targets[index] + 50),
                                         .room = self->targets[index] - board->counts[index]};
    bg_board_stir(board, volleys);
    for (uint32_t index = 0; index < board->shape.classes; index++)
        self->classes[index].thrown += volleys[index].darts;
}

/* Returns whether the least full class has tried every row of a cloud in vain. */
static bool play_round(campaign *self, uint32_t least) {
    bg_board *board = self->board;
    uint32_t classes = board->shape.classes;
    bool stirs = classes > 1 && board->shape.domain != CLOUD_DOMAIN &&
                 acceptance_of(self, least) < STIR_RATE;
    if (stirs)
        stir(self);
    double goal = fmin(fill_of(self, least) + (classes > 1 ? FILL_STEP : LONE_FILL_STEP), 1);
    bg_volley volleys[MAX_CLASSES] = {{0}};
    for (uint32_t index = 0; index < classes; index++) {
        volleys[index] = plan_volley(self, index, goal);
        if (stirs)
            volleys[index].darts = fmin(volleys[index].darts,
                                        DARTS_BETWEEN_STIRS * (double)(self->targets[index] + 100));
    }
    bg_board_throw(board, volleys);
    for (uint32_t index = 0; index < classes; index++)
        learn(self->classes + index, volleys[index].darts, board->last.accepted[index],
              board->last.unopposed[index], self->removal_rate);
    return volleys[least].end && !board->last.pending;
}

static bool is_slow(const campaign *self, uint32_t index) {
    double rate = acceptance_of(self, index), target = (double)self->targets[index];
    if (self->board->shape.domain == CLOUD_DOMAIN)
        return rate < CLOUD_SHRINK_RATE * free_share(self->board);
    return (1 - fill_of(self, index)) * target / rate > SHRINK_DARTS * target + SPARE_DARTS;
}

/* Where all pairs of classes keep one distance, removal would only tint an image in patches. */
static double choose_removal_rate(const bg_board *board, bool may_shrink) {
    if (board->shape.classes == 1 || board->domain->call->options.equal_between_classes)
        return 0;
    return may_shrink ? HASTY_REMOVAL_RATE : REMOVAL_RATE;
}

bool bg_reach_targets(bg_board *board, const uint64_t *targets, bool may_shrink) {
    campaign self = {board, targets, .shrink = 1,
                     .removal_rate = choose_removal_rate(board, may_shrink)};
    uint32_t least = 0;
    bool is_cloud = board->shape.domain == CLOUD_DOMAIN;
    for (; fill_of(&self, least) < 1 && board->shape.round < MAX_ROUNDS && bg_job_ok(board->job);
         least = least_filled(&self)) {
        bg_job_progress(board->job, fill_of(&self, least));
        bool tried_all = self.classes[least].removing || self.removal_rate == 0;
        bool exhausted = play_round(&self, least);
        if (fill_of(&self, least) >= 1)
            continue;
        if (exhausted && !tried_all && !may_shrink) {
            self.classes[least].removing = true;
            continue;
        }
        bool stalled =
            !(is_cloud && may_shrink) && has_stalled(&self, fill_of(&self, least_filled(&self)));
        bool crowded = exhausted || stalled || is_slow(&self, least);
        if (may_shrink && crowded && (is_cloud || tried_all || stalled) &&
            shrink_radii(&self, fill_of(&self, least)))
            continue;
        if (exhausted || stalled)
            return false;
    }
    return fill_of(&self, least) >= 1;
}
