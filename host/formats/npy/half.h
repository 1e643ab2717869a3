/* IEEE 754 binary16. Every such value, NaN payloads included, is also a float. */
#ifndef BG_FORMATS_NPY_HALF_H
#define BG_FORMATS_NPY_HALF_H

#include <stdbool.h>
#include <stdint.h>

float half_to_float(uint16_t half);

/* False if no half has exactly this value. */
bool half_from_float(float value, uint16_t *half);

#endif
