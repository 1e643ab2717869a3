/* The sizes of coordinates that stand for no data: netCDF's fill value, and the ends of float32's
 * and float64's ranges. Each has some width, since text rounds it. A device compares the bits. */
#ifndef BG_KERNELS_CORE_NO_DATA_H
#define BG_KERNELS_CORE_NO_DATA_H

#define FILL_VALUE_LOW 9.969e36
#define FILL_VALUE_LOW_BITS 0x479dffd6974e3488UL
#define FILL_VALUE_HIGH 9.97e36
#define FILL_VALUE_HIGH_BITS 0x479e009bce6746beUL
#define FLOAT_END_LOW 3.39e38
#define FLOAT_END_LOW_BITS 0x47efe120cdbd668cUL
#define FLOAT_END_HIGH 3.41e38
#define FLOAT_END_HIGH_BITS 0x47f008a360ae2c67UL
#define DOUBLE_END_LOW 1.797e308
#define DOUBLE_END_LOW_BITS 0x7feffcd7672f2096UL

#endif
