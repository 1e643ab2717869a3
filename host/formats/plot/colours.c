#include "formats/plot/colours.h"

#include <math.h>

rgb class_colour(uint32_t number) {
    static const uint32_t COLOURS[] = {0xD55E00, 0x0072B2, 0x009E73, 0xE69F00,
                                       0xCC79A7, 0x56B4E9, 0x999933};
    uint32_t bits = number ? COLOURS[(number - 1) % 7] : 0, round = number ? (number - 1) / 7 : 0;
    double shade = pow(0.6, round) / 255;
    return (rgb){(bits >> 16) * shade, (bits >> 8 & 255) * shade, (bits & 255) * shade};
}

rgb value_colour(double share) {
    static const double BY_COSINE[] = {-0.14861, -0.29227, 1.97294},
                        BY_SINE[] = {1.78277, -0.90649, 0};
    double level = 0.06 + 0.86 * share, angle = 2 * M_PI * (0.5 / 3 - 1.5 * level),
           swing = 0.6 * level * (1 - level), channels[3];
    for (int channel = 0; channel < 3; channel++) {
        double value =
            level + swing * (BY_COSINE[channel] * cos(angle) + BY_SINE[channel] * sin(angle));
        channels[channel] = isnan(share) ? 1 : fmin(fmax(value, 0), 1);
    }
    return (rgb){channels[0], channels[1], channels[2]};
}
