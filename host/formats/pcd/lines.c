/* The lines of a PCD header and of ASCII data. */
#include "formats/common/document.h"
#include "formats/pcd/header.h"
#include "formats/values/words.h"

span pcd_take_line(pcd_reader *reader) {
    span *rest = &reader->rest;
    while (rest->begin < rest->end) {
        const char *after = next_line(rest->begin, rest->end);
        span line = {rest->begin, after};
        while (line.end > line.begin && is_line_end(line.end[-1]))
            line.end--;
        rest->begin = after;
        reader->line++;
        if (span_find_word(&line) && *line.begin != '#')
            return line;
    }
    return *rest;
}
