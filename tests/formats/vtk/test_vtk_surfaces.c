#include "formats/fixtures.h"
#include "formats/vtk/vtk.h"

#define LEGACY(kind)                                                                              \
    "# vtk DataFile Version 4.2\n\nASCII\nDATASET " kind "\nPOINTS 4 int\n0 0 0 1 0 0 0 1 0 1 1 " \
    "0\n"
#define POLY_DATA LEGACY("POLYDATA")
#define GRID LEGACY("UNSTRUCTURED_GRID")
#define ARRAY(name, values) "<DataArray type='Int32' Name='" name "'>" values "</DataArray>"
#define LIST(corners, ends) ARRAY("connectivity", corners) ARRAY("offsets", ends)
#define PIECE(counts, content)                                                                    \
    "<Piece NumberOfPoints='4' " counts "><Points><DataArray type='Int8' NumberOfComponents='3'>" \
    "0 0 0 1 0 0 0 1 0 1 1 0</DataArray></Points>" content "</Piece>"
#define XML(kind, pieces) "<VTKFile type='" kind "'><" kind ">" pieces "</" kind "></VTKFile>"
#define XML_POLYGON(list) XML("PolyData", PIECE("NumberOfPolys='1'", "<Polys>" list "</Polys>"))
#define XML_GRID(count, cells) \
    XML("UnstructuredGrid", PIECE("NumberOfCells='" count "'", "<Cells>" cells "</Cells>"))
#define TRIANGLE PIECE("NumberOfPolys='1'", "<Polys>" LIST("0 1 2", "3") "</Polys>")

static notice_log said;

/* Gives the faces as text, or else the error. Without `faces` the file is read as points. */
static const char *parse(const char *text, polygons *faces) {
    static bg_error error;
    static char listed[256];
    table vertices = {0};
    read_options options = {.notices = notices_into(&said)};
    mesh_parser *parser = text[0] == '#' ? vtk_legacy_parse : vtk_xml_parse;
    const char *path = scratch_text(text[0] == '#' ? "in.vtk" : "in.vtu", text);
    error = (bg_error){0};
    bg_status status = parser(path, &options, &vertices, faces, &error);
    table_free(&vertices);
    char *next = listed;
    if (faces) {
        const uint32_t *sizes = faces->sizes.bytes, *corners = faces->corners.bytes;
        for (uint64_t face = 0; face < faces->count; face++) {
            for (uint32_t corner = 0; corner < sizes[face]; corner++)
                *next++ = (char)('0' + *corners++);
            *next++ = ';';
        }
        polygons_free(faces);
    }
    *next = 0;
    return status == BG_OK ? listed : error.message;
}

static const char *const surfaces[][2] = {
    {POLY_DATA "TRIANGLE_STRIPS 1 5\n4 0 1 2 3\nPOLYGONS 1 5\n4 0 1 3 2\n", "0132;012;213;"},
    {POLY_DATA "POLYGONS 3 6\nOFFSETS int\n0 3 6\nCONNECTIVITY int\n0 1 2 3 2 1\n", "012;321;"},
    {GRID "CELLS 3 14\n4 0 1 2 3\n4 0 1 2 3\n3 1 2 3\nCELL_TYPES 3\n8 10 5\n", "0132;123;"},
    {POLY_DATA "LINES 1 3\n2 0 1\nPOLYGONS 2 8\n3 0 1 2\n3 3 2 1\nCELL_DATA 3\n"
               "FIELD f 1\nvtkGhostType 1 3 unsigned_char\n0 1 2\n",
     "321;"},
    {XML("PolyData", TRIANGLE "<Piece NumberOfPoints='0'/>" TRIANGLE), "012;456;"},
    {XML("PolyData", PIECE("NumberOfVerts='1' NumberOfStrips='2'",
                           "<Strips>" LIST("0 1 2 0 1 2 3", "3 7") "</Strips><CellData>" ARRAY(
                               "vtkGhostType", "0 32 0") "</CellData>")),
     "012;213;"},
    {XML_GRID("2", LIST("0 0 1 2 3", "1 5") ARRAY("types", "1 8")), "0132;"},
};

START_TEST(faces_keep_their_sense_and_are_advertised) {
    ck_assert_str_eq(parse(surfaces[_i][0], &(polygons){.keep = true}), surfaces[_i][1]);
    ck_assert_str_eq(parse(surfaces[_i][0], NULL), "");
    assert_contains(said.text, "poisson and farthest sample its faces with --surface");
}
END_TEST

static const char *const faults[][2] = {
    {POLY_DATA, "lists no faces"},
    {POLY_DATA "POLYGONS 1 4\n3 0 1 4\n", "cell 0 uses point 4, but there are 4"},
    {POLY_DATA "POLYGONS 1 4\n3 0 1 -1\n", "uses point -1"},
    {POLY_DATA "POLYGONS 2 4\n3 0 1 2\n", "cell 1 does not lie within"},
    {POLY_DATA "POLYGONS 2 3\nOFFSETS int\n1 3\nCONNECTIVITY int\n0 1 2\n", "start with 0"},
    {GRID "CELLS 1 5\n4 0 1 2 3\nCELL_TYPES 1\n10\n", "only 1 volume cells"},
    {GRID "CELLS 1 4\n3 0 1 2\nCELL_TYPES 2\n5 5\n", "CELL_TYPES is for 2 cells"},
    {XML_POLYGON(""), "no array \"offsets\""},
    {XML_POLYGON(LIST("0 1 2", "-3")), "not a count"},
    {XML_POLYGON(LIST("0 1 2", "4")), "cut short"},
    {XML_GRID("1", LIST("0 1 2", "3") "<DataArray Name='types' type='what'/>"), "unknown type"},
    {XML_GRID("1", LIST("0 1 2 3", "4") ARRAY("types", "10")), "Extract Surface"},
};

START_TEST(faulty_cells_stop_only_the_surface) {
    assert_contains(parse(faults[_i][0], &(polygons){.keep = true}), faults[_i][1]);
    ck_assert_str_eq(parse(faults[_i][0], NULL), "");
}
END_TEST

START_TEST(volume_cells_beside_faces_are_noticed) {
    parse(surfaces[2][0], &(polygons){.keep = true});
    assert_contains(said.text, "--surface leaves out 1 volume cells");
}
END_TEST

START_TEST(parallel_pieces_make_one_surface) {
    scratch_text("piece.vtp", XML("PolyData", TRIANGLE));
    const char *file = XML("PPolyData", "<Piece Source='piece.vtp'/><Piece Source='piece.vtp'/>");
    ck_assert_str_eq(parse(file, &(polygons){.keep = true}), "012;456;");
    parse(file, NULL);
    assert_contains(said.text, "in.vtu: only the points are used, not the 2 cells");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, faces_keep_their_sense_and_are_advertised, 0, LENGTH(surfaces));
    tcase_add_loop_test(tests, faulty_cells_stop_only_the_surface, 0, LENGTH(faults));
    tcase_add_test(tests, volume_cells_beside_faces_are_noticed);
    tcase_add_test(tests, parallel_pieces_make_one_surface);
}
