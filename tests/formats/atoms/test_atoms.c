#include "formats/atoms/atoms.h"
#include "formats/fixtures.h"

#define FRAME(step, count) "ITEM: TIMESTEP\n" #step "\nITEM: NUMBER OF ATOMS\n" #count "\n"
#define BOX "ITEM: BOX BOUNDS pp pp pp\n0 10\n-2 2\n1 3\n"

static const table *read_dump(const char *text) {
    return read_plain(scratch_text("dump.lammpstrj", text));
}

static const table *read_xyz(const char *text) {
    return read_plain(scratch_text("atoms.xyz", text));
}

static void assert_box(const table *file, bool periodic, const double sides[6]) {
    const bg_box *box = &file->space.box;
    ck_assert_uint_eq(box->dimensions, 3);
    ck_assert_uint_eq(box->periodic, periodic);
    for (size_t axis = 0; axis < 3; axis++)
        ck_assert(box->low[axis] == sides[2 * axis] && box->high[axis] == sides[2 * axis + 1]);
}

static const char TWO_FRAMES[] = "ITEM: UNITS\nlj\nITEM: TIME\n0.5\n" FRAME(100, 2) BOX
    "ITEM: ATOMS id element x y z\n"
    "1 Cu 1 0 2\n2 O 2.5 1 2\n" FRAME(200, 1) BOX "ITEM: ATOMS id element x y z\n1 Cu 3 0 2\n";

START_TEST(frames_of_a_dump_become_columns) {
    const table *file = read_dump(TWO_FRAMES);
    ASSERT_NUMBERS(file, "x", VALUE_F64, 1, 2.5, 3);
    ASSERT_NUMBERS(file, "id", VALUE_I64, 1, 2, 1);
    ASSERT_NUMBERS(file, "frame", VALUE_I64, 0, 0, 1);
    ASSERT_NUMBERS(file, "timestep", VALUE_I64, 100, 100, 200);
    assert_cell(file, "element", 1, BYTES("O"));
    assert_box(file, true, (double[]){0, 10, -2, 2, 1, 3});
}
END_TEST

START_TEST(scaled_and_unwrapped_positions_become_coordinates) {
    const table *file = read_dump(FRAME(0, 1) BOX "ITEM: ATOMS xs yu zsu\n0.5 7 1.5\n");
    ASSERT_NUMBERS(file, "x", VALUE_F64, 5);
    ASSERT_NUMBERS(file, "y", VALUE_F64, 7);
    ASSERT_NUMBERS(file, "z", VALUE_F64, 4);
    ck_assert_ptr_null(table_find(file, "frame"));
}
END_TEST

/* The edges are (4, 0, 0), (1, 4, 0) and (-2, 1, 4), from (1, 0, 0). */
static const char *const slanted[] = {
    FRAME(0, 1) "ITEM: BOX BOUNDS xy xz yz pp pp pp\n-1 6 1\n0 5 -2\n0 4 1\n"
                "ITEM: ATOMS xs ys zs\n0.5 0.5 0.25\n",
    FRAME(0, 1) "ITEM: BOX BOUNDS abc origin pp pp pp\n4 0 0 1\n1 4 0 0\n-2 1 4 0\n"
                "ITEM: ATOMS xs ys zs\n0.5 0.5 0.25\n"};

START_TEST(triclinic_boxes_place_scaled_atoms) {
    const table *file = read_dump(slanted[_i]);
    ASSERT_NUMBERS(file, "x", VALUE_F64, 3);
    ASSERT_NUMBERS(file, "y", VALUE_F64, 2.25);
    ASSERT_NUMBERS(file, "z", VALUE_F64, 1);
    assert_box(file, false, (double[]){-1, 6, 0, 5, 0, 4});
}
END_TEST

START_TEST(xyz_has_species_and_frames) {
    const table *file = read_xyz("2\n\nCu 0 1 2 0.5\nO 3 4 5 1\n1\nstep 2\nCu 6 7 8 2\n");
    ASSERT_NUMBERS(file, "z", VALUE_F64, 2, 5, 8);
    ASSERT_NUMBERS(file, "column_5", VALUE_F64, 0.5, 1, 2);
    ASSERT_NUMBERS(file, "frame", VALUE_I64, 0, 0, 1);
    assert_cell(file, "species", 1, BYTES("O"));
    ck_assert_uint_eq(file->space.box.dimensions, 0);
}
END_TEST

static const char EXTENDED[] =
    "1\nnote=\"a \\\" pbc=F\" Lattice=\"2 0 0 0 3 0 0 0 4\" "
    "Properties=species:S:1:pos:R:3:forces:R:3:Z:I:1:fixed:L:1\nCu 1 2 3 4 5 6 29 T\n";

START_TEST(extended_xyz_declares_columns_and_cell) {
    const table *file = read_xyz(EXTENDED);
    ASSERT_NUMBERS(file, "y", VALUE_F64, 2);
    ASSERT_NUMBERS(file, "forces", VALUE_F64, 4, 5, 6);
    ASSERT_NUMBERS(file, "atomic_number", VALUE_I64, 29);
    ASSERT_NUMBERS(file, "fixed", VALUE_U8, 1);
    assert_box(file, true, (double[]){0, 2, 0, 3, 0, 4});
    assert_box(read_xyz("1\nLattice=[[2,0,0], [0,3,0], [0,0,4]] pbc=[T, T, F]\nH 0 0 0\n"), false,
               (double[]){0, 2, 0, 3, 0, 4});
}
END_TEST

static const char *const points[] = {"1 2 3\n4 5 6\n7 8 9\n", "2\n1 2 3 4\n5 6 7 8\n",
                                     "1\n\n1 2 3 4\n",        "1\n# scan\n1 2 3 4\n",
                                     "2\nA 1 2 3\nB 4 5 6\n", "1\nname x y z\nA 1 2 3\n"};

START_TEST(lists_of_points_are_no_atoms) {
    span head = {points[_i], points[_i] + strlen(points[_i])};
    ck_assert(!xyz_recognises(head) && !lammps_recognises(head));
}
END_TEST

static const char *const broken[][3] = {
    {"a.lammpstrj", FRAME(0, 9999999999) BOX "ITEM: ATOMS x y\n1 2\n", "but holds 1"},
    {"a.lammpstrj", FRAME(0, 1) BOX "ITEM: ATOMS x y\n1 2\n3 4\n",
     "line 11: \"ITEM:\" is expected"},
    {"a.lammpstrj", FRAME(0, 2) BOX "ITEM: ATOMS x y\n1 2\n3 a\n",
     "line 11: column \"y\" holds \"a\""},
    {"a.lammpstrj", FRAME(0, 1) BOX "ITEM: ATOMS x\n1\n" FRAME(1, 1), "cut short"},
    {"a.lammpstrj", FRAME(0, 1) BOX "ITEM: ATOMS x\n1\n" FRAME(1, 1) BOX "ITEM: ATOMS y\n1\n",
     "other columns"},
    {"a.xyz", "2\n\nH 0 0 0\nH 0 0\n", "line 4: 3 values, but an atom has 4"},
    {"a.xyz", "1\nLattice=\"1 2\"\nH 0 0 0\n", "Lattice needs 9 numbers"},
    {"a.xyz", "1\nProperties=a:R:99999\n0\n", "limit of 4096"}};

START_TEST(faults_are_named_with_their_line) {
    assert_unreadable(scratch_text(broken[_i][0], broken[_i][1]), broken[_i][2]);
}
END_TEST

static void read_cuts(table_reader read, const char *text) {
    for (size_t size = 1; size < strlen(text); size++) {
        table file = {0};
        read(scratch_file("cut", text, size), &(read_options){0}, &file, NULL);
        table_free(&file);
    }
}

START_TEST(a_file_cut_anywhere_is_read_or_refused) {
    read_cuts(lammps_read, TWO_FRAMES);
    read_cuts(xyz_read, EXTENDED);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, frames_of_a_dump_become_columns);
    tcase_add_test(tests, scaled_and_unwrapped_positions_become_coordinates);
    tcase_add_loop_test(tests, triclinic_boxes_place_scaled_atoms, 0, LENGTH(slanted));
    tcase_add_test(tests, xyz_has_species_and_frames);
    tcase_add_test(tests, extended_xyz_declares_columns_and_cell);
    tcase_add_loop_test(tests, lists_of_points_are_no_atoms, 0, LENGTH(points));
    tcase_add_loop_test(tests, faults_are_named_with_their_line, 0, LENGTH(broken));
    tcase_add_test(tests, a_file_cut_anywhere_is_read_or_refused);
}
