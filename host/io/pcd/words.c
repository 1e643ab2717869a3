/* The lines and words of a PCD header and of ASCII data. */
#include "io/pcd/header.h"

static bool is_blank(char letter) {
    return letter == ' ' || letter == '\t';
}

pcd_text pcd_take_line(pcd_reader *reader) {
    pcd_text *rest = &reader->rest;
    while (rest->begin < rest->end) {
        pcd_text line = {rest->begin, rest->begin};
        while (line.end < rest->end && *line.end != '\n' && *line.end != '\r')
            line.end++;
        rest->begin = line.end;
        if (rest->begin < rest->end && *rest->begin == '\r')
            rest->begin++;
        if (rest->begin < rest->end && *rest->begin == '\n')
            rest->begin++;
        reader->line++;
        while (line.begin < line.end && is_blank(*line.begin))
            line.begin++;
        if (line.begin < line.end && *line.begin != '#')
            return line;
    }
    return *rest;
}

pcd_text pcd_take_word(pcd_text *line) {
    while (line->begin < line->end && is_blank(*line->begin))
        line->begin++;
    const char *begin = line->begin;
    while (line->begin < line->end && !is_blank(*line->begin))
        line->begin++;
    return (pcd_text){begin, line->begin};
}

size_t pcd_count_words(pcd_text line) {
    size_t count = 0;
    while (pcd_length(pcd_take_word(&line)))
        count++;
    return count;
}
