/* Stretches of text, and the words in them that white space separates. */
#ifndef BG_FORMATS_VALUES_WORDS_H
#define BG_FORMATS_VALUES_WORDS_H

#include <stdbool.h>
#include <stddef.h>

/* With no terminating zero. */
typedef struct span {
    const char *begin, *end;
} span;

static inline size_t span_length(span text) {
    return (size_t)(text.end - text.begin);
}

static inline bool is_white_space(char letter) {
    return letter == ' ' || (letter >= '\t' && letter <= '\r');
}

/* Moves the beginning to the first word; false if there is none. */
static inline bool span_find_word(span *rest) {
    while (rest->begin < rest->end && is_white_space(*rest->begin))
        rest->begin++;
    return rest->begin < rest->end;
}

/* Removes the first word from `rest`. It is empty if there is none. */
static inline span span_take_word(span *rest) {
    span_find_word(rest);
    span word = {rest->begin, rest->begin};
    while (word.end < rest->end && !is_white_space(*word.end))
        word.end++;
    rest->begin = word.end;
    return word;
}

static inline span span_trim(span text) {
    span_find_word(&text);
    while (text.end > text.begin && is_white_space(text.end[-1]))
        text.end--;
    return text;
}

size_t span_count_words(span line);

bool span_equals(span one, span other);

/* Compares in any letter case. */
bool span_is(span text, const char *word);

/* The two arguments of "%.*s" that quote a word, or the start of a long one. */
#define QUOTED(text) (span_length(text) < 60 ? (int)span_length(text) : 60), (text).begin

#endif
