/* A frame is the number of atoms, a comment, and a line for each atom. In extended XYZ, the comment
 * holds pairs of keys and values, which name the columns and give the cell. */
#include "formats/atoms/atoms.h"

#include "formats/atoms/properties.h"
#include "formats/table/axis_names.h"
#include "formats/values/number.h"

enum { LAST_ELEMENT = 118, LONGEST_CELL_TEXT = 1024 };

static span span_of(const char *text) {
    return (span){text, text + strlen(text)};
}

/* Removes a word, or all that quotes or brackets enclose, which are not part of the result. */
static span take_token(span *rest, bool is_key) {
    span_find_word(rest);
    const char *place = rest->begin;
    if (place < rest->end && *place == '"') {
        for (place++; place < rest->end && *place != '"'; place++)
            place += *place == '\\' && place + 1 < rest->end;
        span inside = {rest->begin + 1, place};
        rest->begin = place + (place < rest->end);
        return inside;
    }
    for (int depth = 0; place < rest->end; place++) {
        if (depth <= 0 && (is_white_space(*place) || (is_key && *place == '=')))
            break;
        depth += (*place == '[' || *place == '{') - (*place == ']' || *place == '}');
    }
    span token = {rest->begin, place};
    rest->begin = place;
    return token;
}

/* Its beginning is NULL if the comment lacks the key. */
static span find_value(span comment, const char *wanted) {
    while (span_find_word(&comment)) {
        span key = take_token(&comment, true);
        if (!span_find_word(&comment) || *comment.begin != '=')
            continue;
        comment.begin++;
        span value = take_token(&comment, false);
        if (span_is(key, wanted))
            return value;
    }
    return (span){0};
}

static bool is_number(span word) {
    return number_parse_double(word.begin, span_length(word), &(double){0}) == NUMBER_OK;
}

/* A first word, and then three numbers. */
static bool has_atom_shape(span line) {
    span_take_word(&line);
    for (int axis = 0; axis < 3; axis++)
        if (!is_number(span_take_word(&line)))
            return false;
    return true;
}

/* Whether the second line belongs to a table of points: as their names, or as the first of them. */
static bool starts_table(span second, span third) {
    if (span_count_words(second) != span_count_words(third))
        return false;
    if (has_atom_shape(second))
        return true;
    while (span_find_word(&second))
        if (span_is(span_take_word(&second), "x"))
            return true;
    return false;
}

static bool is_three_decimals(span line) {
    for (int axis = 0; axis < 3; axis++) {
        span word = span_take_word(&line);
        if (!span_length(word) || !memchr(word.begin, '.', span_length(word)))
            return false;
    }
    return !span_find_word(&line);
}

/* With atomic numbers for symbols, a comment in words tells atoms from points. Below an empty one
 * or an energy, the rest of the line must. */
static bool has_numbered_atoms(span comment, span atom) {
    uint64_t element = 0;
    if (!parse_count(span_take_word(&atom), &element) || !element || element > LAST_ELEMENT)
        return false;
    span word = span_take_word(&comment);
    if (!span_length(word) || is_number(word))
        return is_three_decimals(atom);
    return !strchr("#%/", *word.begin);
}

bool xyz_recognises(span head) {
    char room[HEAD_BYTES];
    head = plain_head(head, room);
    span_find_word(&head);
    if (!parse_count(span_take_line(&head), &(uint64_t){0}))
        return false;
    span comment = span_take_line(&head), atom = span_take_line(&head);
    if (find_value(comment, "Properties").begin || find_value(comment, "Lattice").begin)
        return true;
    if (!has_atom_shape(atom) || starts_table(comment, atom))
        return false;
    span rest = atom;
    return !is_number(span_take_word(&rest)) || has_numbered_atoms(comment, atom);
}

/* "1 2 3" and "[1, 2, 3]" become the same words, in `room`. Empty if they do not fit. */
static span without_brackets(span value, char room[LONGEST_CELL_TEXT]) {
    size_t length = span_length(value) <= LONGEST_CELL_TEXT ? span_length(value) : 0;
    for (size_t index = 0; index < length; index++)
        room[index] = (char)(strchr("[]{},", value.begin[index]) ? ' ' : value.begin[index]);
    return (span){room, room + length};
}

static bg_status read_reals(const trajectory *file, span comment, const char *key, size_t count,
                            double *out) {
    char room[LONGEST_CELL_TEXT];
    span value = find_value(comment, key);
    if (value.begin && !parse_reals(without_brackets(value, room), count, out))
        return TRAJECTORY_FAIL(file, comment.begin, "%s needs %zu numbers", key, count);
    return BG_OK;
}

static bg_status read_cell(const trajectory *file, span comment, unit_cell *cell) {
    double edges[9] = {0};
    cell->is_known = find_value(comment, "Lattice").begin != NULL;
    if (!cell->is_known)
        return BG_OK;
    TRY(read_reals(file, comment, "Lattice", 9, edges));
    TRY(read_reals(file, comment, "Origin", 3, cell->origin));
    memcpy(cell->edges, edges, sizeof edges);
    char room[LONGEST_CELL_TEXT];
    span flags = without_brackets(find_value(comment, "pbc"), room), flag = span_of("T");
    for (int axis = 0; axis < 3; axis++) {
        flag = span_find_word(&flags) ? span_take_word(&flags) : flag;
        cell->wraps[axis] = span_is(flag, "T") || span_is(flag, "true") || span_is(flag, "1");
    }
    return BG_OK;
}

/* `declared` gets the first frame's Properties. */
static bg_status read_frame(trajectory *file, span *declared) {
    frame next = {0};
    span count = take_line(file), comment = take_line(file);
    if (!parse_count(count, &next.atoms))
        return TRAJECTORY_FAIL(file, count.begin, "a frame's number of atoms is expected here");
    span properties = find_value(comment, "Properties");
    if (!frame_count(file))
        *declared = properties;
    if (!span_equals(properties, *declared))
        return TRAJECTORY_FAIL(file, comment.begin,
                               "this frame has other columns than the first; split the file here");
    TRY(read_cell(file, comment, &next.cell));
    return add_frame(file, next);
}

static span take_field(span *rest) {
    const char *colon = memchr(rest->begin, ':', span_length(*rest));
    span field = {rest->begin, colon ? colon : rest->end};
    rest->begin = colon ? colon + 1 : rest->end;
    return field;
}

static bool parse_type(span letter, value_type *out) {
    static const struct {
        const char *letter;
        value_type type;
    } TYPES[] = {{"S", VALUE_TEXT}, {"R", VALUE_F64}, {"I", VALUE_I64}, {"L", VALUE_U8}};
    for (size_t index = 0; index < sizeof TYPES / sizeof *TYPES; index++) {
        *out = TYPES[index].type;
        if (span_is(letter, TYPES[index].letter))
            return true;
    }
    return false;
}

/* Positions become x, y and z, and text a column for each word. */
static bg_status declare(const trajectory *file, const char *place, property whole,
                         property_list *list) {
    bool is_position =
        whole.words == 3 && (span_is(whole.name, "pos") || span_is(whole.name, "positions"));
    if (!is_position && whole.type != VALUE_TEXT)
        return add_property(file, place, whole, list);
    for (uint32_t part = 0; part < whole.words; part++) {
        span name = is_position ? span_of(axis_names[part]) : whole.name;
        TRY(add_property(file, place, (property){name, whole.type, 1}, list));
    }
    return BG_OK;
}

/* ASE calls the atomic numbers Z, which would pass for a coordinate. */
static span column_name(span name) {
    return span_equals(name, span_of("Z")) ? span_of("atomic_number") : name;
}

static bg_status list_declared(const trajectory *file, span declared, property_list *list) {
    for (span rest = declared; span_length(rest);) {
        property next = {.name = column_name(take_field(&rest))};
        uint64_t words = 0;
        if (!parse_type(take_field(&rest), &next.type) || !parse_count(take_field(&rest), &words) ||
            !words)
            return TRAJECTORY_FAIL(file, declared.begin,
                                   "Properties needs a name, one of S, R, I and L, and a count for "
                                   "each column, as in species:S:1:pos:R:3");
        next.words = (uint32_t)(words > MAX_ATOM_WORDS ? MAX_ATOM_WORDS + 1 : words);
        TRY(declare(file, declared.begin, next, list));
    }
    return BG_OK;
}

/* The species, the position, and as many more columns as the first atom has. */
static bg_status list_plain(const trajectory *file, table *owner, property_list *list) {
    static const char *const NAMES[] = {"species", "x", "y", "z"};
    const size_t named = sizeof NAMES / sizeof *NAMES;
    span rest = {frame_at(file, 0)->first_line, file->text.end};
    span_find_word(&rest);
    span line = span_take_line(&rest);
    size_t words = span_count_words(line);
    for (size_t index = 0; index < words || index < named; index++) {
        const char *name =
            index < named ? NAMES[index] : table_print(owner, "column_%zu", index + 1);
        if (!name)
            return BG_OUT_OF_MEMORY(file->error);
        TRY(add_property(file, line.begin, (property){span_of(name), VALUE_F64, 1}, list));
    }
    find_text_properties(file, list);
    list->items[0].type = VALUE_TEXT;
    return BG_OK;
}

static bg_status read_xyz(trajectory *file, table *out) {
    span declared = {0};
    property_list *list = table_allocate(out, 1, sizeof *list);
    if (!list)
        return BG_OUT_OF_MEMORY(file->error);
    list->count = list->words = 0;
    find_filled_line(file);
    do {
        TRY(read_frame(file, &declared));
    } while (find_filled_line(file));
    TRY(span_length(declared) ? list_declared(file, declared, list) : list_plain(file, out, list));
    TRY(read_properties(file, list, out));
    out->format = table_print(out, "%s XYZ%s", span_length(declared) ? "extended" : "atom",
                              file->text.gzipped ? ", gzipped" : "");
    out->space.box = box_around_frames(file, 3);
    if (!out->format)
        return BG_OUT_OF_MEMORY(file->error);
    return add_frame_columns(file, false, out);
}

bg_status xyz_read(const char *path, const read_options *options, table *out, bg_error *error) {
    return trajectory_read(path, options, read_xyz, out, error);
}
