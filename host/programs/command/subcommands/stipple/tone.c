#include "programs/command/subcommands/stipple/tone.h"

#include "formats/image/dots.h"

#include <math.h>

/* Beyond the tone at which dots touch, the bare share falls as exp(-y - BEND y^2), where y is the
 * added area over that share. This fits dart throwing at rho from 0.6 to 0.75. */
static const double BEND = 0.25, LEAST_BARE_SHARE = 2e-4;

/* A tone is the mean of this many places each way, one spacing of the dots apart at the ends. */
enum { TONE_REACH = 2 };

/* The dots' summed area that covers the share `tone`. */
static double area_for(double tone, double touching) {
    if (tone <= touching)
        return tone;
    double fall = log((1 - touching) / fmax(1 - tone, LEAST_BARE_SHARE));
    return touching + (1 - touching) * (sqrt(1 + 4 * BEND * fall) - 1) / (2 * BEND);
}

/* A dot on a thin dark line has no neighbours to overlap, so the pixel's own tone would not do. */
static double tone_around(const bg_density *density, uint32_t channel, const double *place,
                          double spacing) {
    double sum = 0;
    for (int down = -TONE_REACH; down <= TONE_REACH; down++) {
        for (int right = -TONE_REACH; right <= TONE_REACH; right++) {
            double x = fmin(fmax(place[0] + right * spacing / TONE_REACH, 0), density->width - 1);
            double y = fmin(fmax(place[1] + down * spacing / TONE_REACH, 0), density->height - 1);
            sum += density->values[((size_t)y * density->width + (size_t)x) * density->channels +
                                   channel];
        }
    }
    return sum / ((2 * TONE_REACH + 1) * (2 * TONE_REACH + 1));
}

void tone_find_growths(const bg_density *density, const bg_poisson_result *samples,
                       const double *areas, uint8_t *growths) {
    for (uint64_t dot = 0; dot < samples->count; dot++) {
        uint32_t own = samples->classes[dot];
        double distance = samples->radii[own * (samples->class_count + 1)];
        double touching = fmin(M_PI / 4 * distance * distance / areas[own], 0.9);
        double tone = tone_around(density, own, samples->points + 2 * dot, sqrt(areas[own]));
        double factor = tone > 0 ? sqrt(area_for(tone, touching) / tone) : 1;
        growths[dot] = (uint8_t)fmin(round((factor - 1) * DOT_RADIUS_STEPS), DOT_RADIUS_STEPS - 1);
    }
}
