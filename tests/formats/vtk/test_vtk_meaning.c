#include "formats/fixtures.h"

#include <string.h>

#define LEGACY                                                                           \
    "# vtk DataFile Version 4.2\n\nASCII\nDATASET POLYDATA\nPOINTS 2 int\n1 2 3 4 5 6\n" \
    "POINT_DATA 2\n"
#define VECTOR(type, name) \
    "<DataArray type='" type "' Name='" name "' NumberOfComponents='3'>1 2 3 4 5 6</DataArray>"
#define MARKS(name, values) "<DataArray type='UInt8' Name='" name "'>" values "</DataArray>"
#define PIECE(active, arrays)                                                              \
    "<Piece NumberOfPoints='2'><Points>" VECTOR("Int16", "") "</Points><PointData " active \
                                                             ">" arrays "</PointData></Piece>"
#define EMPTY "<Piece NumberOfPoints='0'><Points><DataArray type='Float32'/></Points></Piece>"
#define XML(kind, pieces) "<VTKFile type='" kind "'><" kind ">" pieces "</" kind "></VTKFile>"
#define SOURCE(name) "<Piece Source='" name "'/>"

static void assert_role(const table *file, column_role role, const char *name) {
    for (size_t index = 0; index < file->column_count; index++)
        ck_assert_int_eq(file->columns[index].meaning.role == role,
                         strcmp(file->columns[index].name, name) == 0);
    ck_assert_int_eq(table_find_role(file, role) != NULL, name[0] != 0);
}

START_TEST(only_duplicate_and_hidden_points_are_ghosts) {
    const table *file = read_plain(scratch_text(
        "in.vtp", XML("PolyData", PIECE("", MARKS("vtkGhostType", "1 4")) EMPTY PIECE("", "")
                                      PIECE("", MARKS("vtkGhostType", "0 6")))));
    ASSERT_NUMBERS(file, "vtkGhostType", VALUE_U8, 1, 0, 0, 0, 0, 2);
    ASSERT_NUMBERS(file, "x", VALUE_I16, 1, 4, 1, 4, 1, 4);
    assert_role(file, ROLE_GHOST, "vtkGhostType");
}
END_TEST

START_TEST(any_ghost_level_is_a_ghost) {
    const table *file = read_plain(
        scratch_text("in.vtk", LEGACY "FIELD f 1\nvtkGhostLevels 1 2 unsigned_char\n0 4\n"));
    ASSERT_NUMBERS(file, "vtkGhostLevels", VALUE_U8, 0, 4);
    assert_role(file, ROLE_GHOST, "vtkGhostLevels");
}
END_TEST

static const char *const active[][4] = {
    {"in.vtk",
     LEGACY "VECTORS v int\n1 2 3 4 5 6\nNORMALS n int\n1 2 3 4 5 6\nNORMALS m int\n1 2 3 4 5 6\n"
            "COLOR_SCALARS c 3\n0 0 0 1 1 1\n",
     "n", "c"},
    {"in.vtk", LEGACY "SCALARS c unsigned_char 3\n1 2 3 4 5 6\n", "", "c"},
    {"in.vtk", LEGACY "SCALARS s int\n1 2\nSCALARS c unsigned_char 3\n1 2 3 4 5 6\n", "", ""},
    {"in.vtp",
     XML("PolyData", PIECE("Normals='n' Scalars='c'",
                           VECTOR("UInt8", "b") VECTOR("Float32", "n") VECTOR("UInt8", "c"))),
     "n", "c"},
    {"in.vtp", XML("PolyData", PIECE("Scalars='v'", VECTOR("Float32", "v"))), "", ""},
};

START_TEST(active_arrays_keep_their_roles_through_every_writer) {
    static const char *const outputs[] = {"out.vtk", "out.vtu", "out.vtp"};
    const table *file = read_plain(scratch_text(active[_i][0], active[_i][1]));
    assert_role(file, ROLE_NORMAL, active[_i][2]);
    assert_role(file, ROLE_COLOUR, active[_i][3]);
    for (int index = 0; index < LENGTH(outputs); index++) {
        ASSERT_OK(table_write(scratch_path(outputs[index]), file, NULL, &error));
        const table *again = read_plain(scratch_path(outputs[index]));
        assert_role(again, ROLE_NORMAL, active[_i][2]);
        assert_role(again, ROLE_COLOUR, active[_i][3]);
        for (size_t place = 0; place < file->column_count; place++)
            ck_assert_str_eq(again->columns[place].name, file->columns[place].name);
    }
}
END_TEST

START_TEST(parallel_pieces_are_joined_in_order) {
    scratch_text("empty.vtp", XML("PolyData", EMPTY));
    scratch_text("a.vtp", XML("PolyData", PIECE("", VECTOR("Int8", "n"))));
    scratch_text("b.vtp",
                 XML("PolyData", PIECE("", VECTOR("Int8", "n") MARKS("vtkGhostType", "0 1"))));
    const table *file = read_plain(scratch_text(
        "in.pvtp", XML("PPolyData", "<PPointData Normals='n'/><Piece/>" SOURCE("empty.vtp")
                                        SOURCE("a.vtp") SOURCE("b.vtp"))));
    ASSERT_NUMBERS(file, "z", VALUE_I16, 3, 6, 3, 6);
    ASSERT_NUMBERS(file, "vtkGhostType", VALUE_U8, 0, 0, 0, 1);
    assert_role(file, ROLE_GHOST, "vtkGhostType");
    assert_role(file, ROLE_NORMAL, "n");
    file = read_plain(scratch_text("none.pvtp", XML("PPolyData", SOURCE("empty.vtp"))));
    ck_assert_uint_eq(file->rows, 0);
    ck_assert_uint_eq(file->column_count, 3);
}
END_TEST

static const char *const faults[][2] = {
    {XML("PPolyData", SOURCE("lost.vtp")), "lost.vtp: No such file"},
    {XML("PPolyData", SOURCE("in.pvtp")), "is itself a parallel file"},
    {XML("PPolyData", SOURCE(".")), "not a regular file"},
};

START_TEST(a_piece_that_cannot_be_read_is_named) {
    assert_unreadable(scratch_text("in.pvtp", faults[_i][0]), faults[_i][1]);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, only_duplicate_and_hidden_points_are_ghosts);
    tcase_add_test(tests, any_ghost_level_is_a_ghost);
    tcase_add_loop_test(tests, active_arrays_keep_their_roles_through_every_writer, 0,
                        LENGTH(active));
    tcase_add_test(tests, parallel_pieces_are_joined_in_order);
    tcase_add_loop_test(tests, a_piece_that_cannot_be_read_is_named, 0, LENGTH(faults));
}
