#include "formats/values/words.h"

#include <string.h>

/* Not tolower, which depends on the locale. */
static int lower_case(char letter) {
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

bool span_equals(span one, span other) {
    size_t length = span_length(one);
    return length == span_length(other) && (!length || memcmp(one.begin, other.begin, length) == 0);
}

bool span_is(span text, const char *word) {
    for (; text.begin < text.end && *word; text.begin++, word++)
        if (lower_case(*text.begin) != lower_case(*word))
            return false;
    return text.begin == text.end && !*word;
}

size_t span_count_words(span line) {
    size_t count = 0;
    while (span_length(span_take_word(&line)))
        count++;
    return count;
}
