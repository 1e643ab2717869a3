/* Writes one JSON document, value by value. `key` is NULL inside an array and for the document. */
#ifndef BG_FORMATS_VALUES_JSON_H
#define BG_FORMATS_VALUES_JSON_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

typedef struct json {
    FILE *stream;
    int depth;
    bool needs_comma;
} json;

/* `bracket` is '{' or '[' to open, and '}' or ']' to close. */
void json_open(json *self, const char *key, char bracket);
void json_close(json *self, char bracket);

/* NULL gives null. Bytes that are not UTF-8 are read as Latin-1. */
void json_text(json *self, const char *key, const char *text);
void json_integer(json *self, const char *key, uint64_t value);
void json_number(json *self, const char *key, double value); /* null unless finite */
void json_flag(json *self, const char *key, bool value);

void json_numbers(json *self, const char *key, const double *values, size_t count, size_t stride);

#endif
