#include "formats/fixtures.h"

#include "formats/registry.h"
#include "formats/values/value.h"
#include "formats/vtk/xml/base64.h"

#include <stdlib.h>
#include <zlib.h>

/* The bits of a mode, which says how a file stores its arrays. */
enum { BIG = 1, WIDE_HEADER = 2, ZLIB = 4, TWO_PIECES = 8, APPENDED = 16, RAW = 32, MODES = 48 };

/* The block size splits values as well as rows. */
enum { ROWS = 3, BLOCK_SIZE = 7, ARRAYS = 3 };

static bool is_appended(int mode) {
    return mode & (APPENDED | RAW);
}

static void put_bytes(FILE *stream, int mode, const void *bytes, size_t size) {
    base64_writer encoder = {.stream = stream};
    if (mode & RAW)
        fwrite(bytes, 1, size, stream);
    else
        base64_write(&encoder, bytes, size);
    base64_flush(&encoder);
}

static size_t store(int mode, uint64_t number, size_t size, unsigned char *out) {
    unsigned char bytes[sizeof number];
    for (size_t index = 0; index < sizeof number; index++)
        bytes[index] =
            (unsigned char)(number >> 8 * (mode & BIG ? sizeof number - 1 - index : index));
    memcpy(out, mode & BIG ? bytes + sizeof number - size : bytes, size);
    return size;
}

static void put_payload(FILE *stream, int mode, const unsigned char *bytes, size_t size) {
    unsigned char header[64], blocks[128];
    size_t width = mode & WIDE_HEADER ? 8 : 4, stored = 0;
    size_t used =
        store(mode, mode & ZLIB ? (size + BLOCK_SIZE - 1) / BLOCK_SIZE : size, width, header);
    if (mode & ZLIB) {
        used += store(mode, BLOCK_SIZE, width, header + used);
        used += store(mode, size % BLOCK_SIZE, width, header + used);
    }
    for (size_t first = 0; mode & ZLIB && first < size; first += BLOCK_SIZE) {
        uLongf length = sizeof blocks - stored;
        size_t step = size - first < BLOCK_SIZE ? size - first : BLOCK_SIZE;
        ck_assert_int_eq(compress(blocks + stored, &length, bytes + first, step), Z_OK);
        used += store(mode, length, width, header + used);
        stored += length;
    }
    put_bytes(stream, mode, header, used);
    put_bytes(stream, mode, mode & ZLIB ? blocks : bytes, mode & ZLIB ? stored : size);
}

/* Array 0 is the points, which count up from 1000 * (piece + 1); array 1 counts likewise. */
static void put_values(FILE *stream, int mode, int piece, int array) {
    unsigned char bytes[ROWS * 3 * 2];
    size_t size = 0;
    for (int index = 0; index < (array ? ROWS : ROWS * 3); index++)
        size += store(mode, (uint64_t)(1000 * (piece + 1)) + (uint64_t)index, array ? 4 : 2,
                      bytes + size);
    if (array == 2)
        put_payload(stream, mode, (const unsigned char *)(piece ? "d\0e\0fg" : "ab\0\0c<"), 7);
    else
        put_payload(stream, mode, bytes, size);
}

static void put_piece(FILE *stream, FILE *appendix, int mode, int piece) {
    static const char *const starts[ARRAYS] = {
        "<Points><DataArray type='Int16' NumberOfComponents='3'",
        "<PointData><DataArray type='UInt32' Name='id'", "<Array type='String' Name='label'"};
    static const char *const ends[ARRAYS] = {"</DataArray></Points>", "</DataArray>",
                                             "</Array></PointData>"};
    fprintf(stream, "<Piece NumberOfPoints='%d'>\n", ROWS);
    for (int array = 0; array < ARRAYS; array++) {
        fprintf(stream, "%s format='%s' offset='%ld '>\n", starts[array],
                is_appended(mode) ? "appended" : "binary", ftell(appendix));
        put_values(is_appended(mode) ? appendix : stream, mode, piece, array);
        fputs(ends[array], stream);
    }
    fputs("</Piece>", stream);
}

/* The caller frees the bytes. */
static char *make_file(int mode, size_t *size) {
    char *bytes, *appended;
    size_t appended_size;
    FILE *stream = open_memstream(&bytes, size),
         *appendix = open_memstream(&appended, &appended_size);
    fprintf(stream, "<VTKFile type='UnstructuredGrid' byte_order='%s' header_type='%s' %s>\n",
            mode & BIG ? "BigEndian" : "LittleEndian", mode & WIDE_HEADER ? "UInt64" : "UInt32",
            mode & ZLIB ? "compressor='vtkZLibDataCompressor'" : "");
    fputs("<UnstructuredGrid><Piece NumberOfPoints='0'/>", stream);
    for (int piece = 0; piece < (mode & TWO_PIECES ? 2 : 1); piece++)
        put_piece(stream, appendix, mode, piece);
    fputs("</UnstructuredGrid>", stream);
    fclose(appendix);
    if (is_appended(mode)) {
        fprintf(stream, "<AppendedData encoding='%s'>\n _", mode & RAW ? "raw" : "base64");
        fwrite(appended, 1, appended_size, stream);
        fputs("\n</AppendedData>", stream);
    }
    fputs("</VTKFile>", stream);
    fclose(stream);
    free(appended);
    return bytes;
}

static const table *read_mode(int mode) {
    size_t size;
    char *bytes = make_file(mode, &size);
    const char *path = scratch_file("in.vtu", bytes, size);
    free(bytes);
    return read_lazy(path);
}

START_TEST(every_binary_mode_gives_the_same_rows) {
    const table *file = read_mode(_i);
    table taken;
    ASSERT_OK(table_take(file, (row_set){(const uint64_t[]){2, 0, 1, 2}, 0, 4}, &taken, &error));
    ASSERT_NUMBERS(&taken, "y", VALUE_I16, 1007, 1001, 1004, 1007);
    ASSERT_NUMBERS(&taken, "id", VALUE_U32, 1002, 1000, 1001, 1002);
    assert_cell(&taken, "label", 0, BYTES("c<"));
    assert_cell(&taken, "label", 2, BYTES(""));
    table_free(&taken);
    bool is_mapped = (_i & (RAW | ZLIB | TWO_PIECES)) == RAW;
    ck_assert(is_mapped == !table_find(file, "id")->fetch);
    if (!(_i & TWO_PIECES))
        return;
    ASSERT_OK(table_take(file, (row_set){.first = 2, .count = 3}, &taken, &error));
    ASSERT_NUMBERS(&taken, "z", VALUE_I16, 1008, 2002, 2005);
    ASSERT_NUMBERS(&taken, "id", VALUE_U32, 1002, 2000, 2001);
    assert_cell(&taken, "label", 2, BYTES("e"));
    table_free(&taken);
}
END_TEST

START_TEST(a_file_cut_at_any_byte_is_refused) {
    size_t size;
    char *bytes = make_file(_i * APPENDED | ZLIB, &size);
    assert_cuts_unreadable("cut.vtu", bytes, size);
    free(bytes);
}
END_TEST

START_TEST(damage_to_compressed_data_never_changes_values) {
    size_t size;
    char *bytes = make_file(RAW | ZLIB, &size);
    for (size_t place = (size_t)(strstr(bytes, " _") - bytes); place < size; place++) {
        table file, taken;
        bytes[place] ^= 0x40;
        const char *path = scratch_file("damaged.vtu", bytes, size);
        bytes[place] ^= 0x40;
        if (table_read(path, NULL, &file, NULL) == BG_OK &&
            table_take(&file, (row_set){.count = ROWS}, &taken, NULL) == BG_OK) {
            ASSERT_NUMBERS(&taken, "id", VALUE_U32, 1000, 1001, 1002);
            table_free(&taken);
        }
        table_free(&file);
    }
    free(bytes);
}
END_TEST

#define POINTS \
    "<Points><DataArray type='Float64' NumberOfComponents='3'>1 2 3 4 5 0.1</DataArray></Points>"
#define PIECE(arrays) \
    "<Piece NumberOfPoints='2'>" POINTS "\n<PointData>" arrays "</PointData></Piece>"
#define POLY_DATA(attributes, pieces) \
    "<VTKFile type='PolyData' " attributes "><PolyData>" pieces "</PolyData></VTKFile>"
#define ARRAY(attributes, values) "<DataArray Name='a' " attributes ">" values "</DataArray>"
#define BINARY(values) PIECE(ARRAY("type='UInt8' format='binary'", values))

START_TEST(ascii_strings_bits_and_wrapped_base64_are_read) {
    const table *file = read_plain(scratch_text(
        "in.vtp",
        POLY_DATA(
            "",
            PIECE(
                "<DataArray type='Int8' Name='a &amp; "
                "b'>\r\n-1\r\n2<InformationKey><Value>9</Value>"
                "</InformationKey></DataArray>"
                "<Array type='String' Name='x' format='ascii'>-61 169 0 0</Array>"
                "<DataArray type='Bit' Name='flag' format='binary'> AQA\r\n AAEA= </DataArray>"))));
    ASSERT_NUMBERS(file, "z", VALUE_F64, 3, 0.1);
    ASSERT_NUMBERS(file, "a & b", VALUE_I8, -1, 2);
    ASSERT_NUMBERS(file, "flag", VALUE_U8, 0, 1);
    assert_cell(file, "x_2", 0, BYTES("\xC3\xA9"));
}
END_TEST

START_TEST(what_is_left_behind_is_noticed) {
    const char *path = scratch_text(
        "in.vtp", POLY_DATA("", "<FieldData><DataArray Name='time'/></FieldData>"
                                "<Piece NumberOfPoints='2' NumberOfLines='1'>" POINTS
                                "<CellData><DataArray Name='length'/></CellData></Piece>" PIECE(
                                    ARRAY("type='Int8'", "1 2"))));
    notice_log said = {""};
    table file;
    ASSERT_OK(table_read(path, &(read_options){.notices = notices_into(&said)}, &file, &error));
    ck_assert_uint_eq(file.column_count, 3);
    assert_contains(said.text, "\"time\" is not read");
    assert_contains(said.text, "\"length\" is not read");
    assert_contains(said.text, "\"a\" is not read");
    assert_contains(said.text, "not the 1 cells");
    table_free(&file);
}
END_TEST

static const char *const faults[][2] = {
    {"<!DOCTYPE a [<!ENTITY b 'c'>]>" POLY_DATA("", ""), "entities are not expanded"},
    {"<VTKFile type='caf\xE9'/>", "not UTF-8"},
    {"<VTKFile type='ImageData'/>", "\"ImageData\""},
    {POLY_DATA("compressor='vtkLZ4DataCompressor'", BINARY("AAAA")), "vtkLZ4DataCompressor; save"},
    {POLY_DATA("", "<Piece NumberOfPoints='2'/>"), "no <Points>"},
    {POLY_DATA("", "<Piece NumberOfPoints='99999999999999'>" POINTS "</Piece>"), "after 6 of"},
    {POLY_DATA("", PIECE(ARRAY("type='Int8'", "1 2 3"))), "line 2: array \"a\" has 3 values"},
    {POLY_DATA("", PIECE(ARRAY("type='Int8'", "1 b"))), "line 2: value 2 of 2"},
    {POLY_DATA("", PIECE(ARRAY("type='String'", "97 0"))), "1 strings for 2 points"},
    {POLY_DATA("", PIECE(ARRAY("type='Int8' format='appended' offset='0'", ""))),
     "no <AppendedData>"},
    {POLY_DATA("", BINARY("AQAAAAc=")), "has 1 bytes"},
    {POLY_DATA("", BINARY("AgAA*AcH")), "not base64"},
    {POLY_DATA("", BINARY("/////wcH")), "cut short"},
    {POLY_DATA("compressor='vtkZLibDataCompressor'", BINARY("AQAAAP////8AAAAAAQAAAA==AA==")),
     "promises more"},
};

START_TEST(faults_are_named) {
    assert_unreadable(scratch_text("bad.vtu", faults[_i][0]), faults[_i][1]);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, every_binary_mode_gives_the_same_rows, 0, MODES);
    tcase_add_loop_test(tests, a_file_cut_at_any_byte_is_refused, 0, 3);
    tcase_add_test(tests, damage_to_compressed_data_never_changes_values);
    tcase_add_test(tests, ascii_strings_bits_and_wrapped_base64_are_read);
    tcase_add_test(tests, what_is_left_behind_is_noticed);
    tcase_add_loop_test(tests, faults_are_named, 0, LENGTH(faults));
}
